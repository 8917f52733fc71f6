import { describe, expect, test } from 'vitest';
import { bestBands, leafCounts, pushLeaves } from '../../src/engines/dpp-partitioned-trees/partition.ts';
import { BinaryTrie } from '../../src/engines/shared/binary-trie.ts';
import { CompleteBst } from '../../src/engines/shared/complete-bst.ts';
import { WHOLE_SPACE } from '../../src/engines/shared/expansion.ts';
import { compileTable, LookupJob } from '../../src/lookup/index.ts';
import { tableOf } from '../../src/routes/index.ts';
import { prefixBits } from '../../src/routes/prefix.ts';
import { conformance, expectRightEverywhere, randomTable } from './conformance.ts';
import { everyAddress, modelUnderChurn, updatingJob } from './tries.ts';

const engine = 'dpp-partitioned-trees';

conformance(engine, { parameters: { lanes: 1, bands: 3 }, realParameters: { lanes: 1 }, lookups: 20 });
conformance(engine, { parameters: { lanes: 1, bands: 3, tree: '2-3' }, lookups: 12, realLookups: 20 });

describe("the paper's example", () => {
  const PREFIXES = ['*', '000*', '01000*', '01011*', '11010*', '11111*', '010*', '1*', '0*'];
  const table = tableOf(
    8,
    PREFIXES.map((prefix, hop) => [prefix, `${hop}`]),
  );
  const pushed = (low, high) => pushLeaves(new BinaryTrie(table), { low, high }, WHOLE_SPACE);
  const printed = (entries) => entries.map((entry) => `${prefixBits(entry, 8)}:${table.hops[entry.hop]}`).join(' ');

  test('Table 2, and the complete tree of its second group', () => {
    expect(printed(pushed(1, 1))).toBe('0:8 1:7');
    const tree = new CompleteBst(pushed(2, 5));
    expect(tree.levels.map(({ words }) => printed(words))).toEqual([
      '01010:6',
      '01000:2 11010:4',
      '000:1 01001:6 01011:3 11111:5',
    ]);
  });

  test('one band has 14 entries, two have 9 and three have 8', () => {
    const entries = (bands) => compileTable(table, { engine, parameters: { bands, objective: 'entries' } }).nodes;
    expect([1, 2, 3].map(entries)).toEqual([14, 9, 8]);
  });

  test.for(['bst', '2-3'])('every address, in two lanes: %s', (tree) =>
    expectRightEverywhere(new LookupJob(table, everyAddress(8), { engine, parameters: { tree, bands: 2 } })),
  );
});

test('the optimiser agrees with pushing every band and trying every cut', () => {
  for (const seed of [1, 2, 3]) {
    const trie = new BinaryTrie(randomTable(seed, 60, 12));
    const counts = leafCounts(trie);
    const size = (low, high) => pushLeaves(trie, { low, high }, WHOLE_SPACE).length;
    const costs = [];
    for (let a = 1; a <= 12; a++) {
      for (let b = a; b <= 12; b++) expect(counts[a][b]).toBe(size(a, b));
      for (let b = a + 1; b < 12; b++) costs.push(size(1, a) * a + size(a + 1, b) * b + size(b + 1, 12) * 12);
    }
    const costOf = ({ low, high }) => counts[low][high] * high;
    expect(bestBands(12, 3, costOf).reduce((sum, band) => sum + costOf(band), 0)).toBe(Math.min(...costs));
  }
});

test.for([
  { tree: '2-3', bands: 2, 'banks-in-turn': true },
  { tree: '2-3', bands: 1, 'turn-off': false, 'bank-bits': 1 },
  { tree: 'bst', bands: 128, 'bubble-ids': 0, 'external-stages': 1 },
])('updates with %j', (parameters) => {
  expect(modelUnderChurn(engine, parameters, 1)).toEqual([]);
  return expectRightEverywhere(updatingJob(engine, parameters, { width: 8, prefixes: 10, count: 20 }));
});
