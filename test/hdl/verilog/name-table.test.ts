import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NameTable } from '../../../src/hdl/verilog/elaborate/model/name-table.ts';

test('a name table holds what a Map would, in the same order', () => {
  const name = fc.oneof(
    fc.string({ maxLength: 3 }),
    fc.nat(300).map((i) => `n${i}`),
    fc.nat(300).map((i) => `u${i % 7}/q[${i}]`),
  );
  const holds = fc.property(fc.array(name, { maxLength: 600, size: 'max' }), (names) => {
    const [table, map] = [new NameTable(), new Map()];
    for (const [i, each] of names.entries()) {
      if (table.get(each) !== map.get(each) || table.add(each, [i]) === map.has(each)) return false;
      if (!map.has(each)) map.set(each, table.values.at(-1));
    }
    expect(table.names).toEqual([...map.keys()]);
    expect(table.names.map((each) => table.get(each))).toEqual(table.names.map((each) => [names.indexOf(each)]));
  });
  fc.assert(holds, { seed: 1, numRuns: 40 });
});
