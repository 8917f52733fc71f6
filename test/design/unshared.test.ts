import { expect, test } from 'vitest';
import { design, toNetlist, unshared } from '../../src/design/index.ts';
import { simulate } from '../../src/sim/index.ts';

test.for(['ncl', 'sync'])('unshared logic has gates of its own: %s', (style) => {
  const [shared, apart] = [(build) => build(), unshared].map((place) => {
    const twice = design('twice', (d) =>
      d.output(d.input({ a: 16 }).map(({ a }) => ({ x: place(() => a.parity()), y: place(() => a.parity()) }))),
    );
    const simulation = simulate(toNetlist(twice, { style }));
    expect(simulation.feed([{ a: 7 }]).outputs).toEqual([{ x: 1n, y: 1n }]);
    return simulation.area().gates;
  });
  expect(apart - shared).toBeGreaterThanOrEqual(15);
});
