import { expect, test } from 'vitest';
import { loadWorkload } from '../../src/cli/flags/engine.ts';
import { foldHops, NO_ROUTE, tableOf } from '../../src/routes/index.ts';

const table = tableOf(8, [
  ['0*', 'a'],
  ['1*', 'b'],
  ['10*', 'c'],
  ['11*', 'a'],
  ['111*', 'd'],
]);

test('labels are dealt out in turn, and a table with few enough keeps its own', () => {
  const { routes, hops } = foldHops(table, 3);
  expect(routes.map(({ hop }) => hops[hop])).toEqual(['hop0', 'hop1', 'hop2', 'hop0', 'hop0']);
  expect(foldHops(table, 4)).toBe(table);
  expect(() => foldHops(table, 0)).toThrow('next hops');
});

test('--hops folds updates with their table, and a withdrawal stays one', async () => {
  const [whole, folded] = await Promise.all(
    [undefined, 1].map((hops) => loadWorkload({ prefixes: 50, updates: '40', hops })),
  );
  expect(folded.table.hops).toEqual(['hop0']);
  expect(folded.updates.map(({ hop }) => hop)).toEqual(whole.updates.map(({ hop }) => (hop === NO_ROUTE ? hop : 0)));
});
