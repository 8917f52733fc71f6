import { expect, test } from 'vitest';
import { checkNetlist } from '../../src/check/index.ts';
import { design, toNcl } from '../../src/design/index.ts';
import { matchesOf } from '../../src/design/ncl/matches.ts';
import { THRESHOLD_GATES } from '../../src/netlist/library.ts';
import { pathOf } from '../../src/netlist/names.ts';
import { cellAt } from '../../src/netlist/netlist.ts';
import { measureArea, simulate } from '../../src/sim/index.ts';
import { Random } from '../../src/support/random.ts';

/** One stage of logic between two registers. */
const staged = (shape, compute) =>
  design('t', (d) => d.output(d.input(shape).buffer().stage(compute, 'logic').buffer()));

const logicOf = (netlist) =>
  [...netlist.cellOf.keys()].flatMap((net) =>
    pathOf(netlist, netlist.scopeOf[net]) === 'logic' ? (cellAt(netlist, net)?.name ?? []) : [],
  );

test('the function of each of the 27 gates has a match', () => {
  for (const set of Object.values(THRESHOLD_GATES)) {
    const holds = (row) => set.split('+').some((term) => [...term].every((pin) => (row >> 'ABCD'.indexOf(pin)) & 1));
    const table = Array.from({ length: 16 }, (_, row) => Number(holds(row)) << row).reduce((a, b) => a | b);
    expect(matchesOf(table, 4).length, set).toBeGreaterThan(0);
  }
});

test('gates span several operations, and are relaxed where a register has been waited for', () => {
  const shape = { a: 1, b: 1, c: 1, d: 1 };
  const cells = (compute) => logicOf(toNcl(staged(shape, (bits) => ({ y: compute(bits) })))).sort();
  expect(cells(({ a, b, c, d }) => a.and(b).or(c.and(d)))).toEqual(['TH24COMP', 'THXOR0']);
  expect(cells(({ a, b, c, d }) => a.and(b.not()).and(c).and(d))).toEqual(['TH14', 'TH44']);
  expect(cells(({ a, b, c }) => a.and(b).or(c.and(a.xor(b))))).toEqual(['TH23', 'TH23']);
  expect(cells(({ a, b, c }) => a.and(b).named('kept').and(c))).toHaveLength(4);
});

test.for([1, 2, 3, 4, 5, 6])('random logic %i agrees with its minterms, is smaller, and leaves no orphans', (seed) => {
  const random = new Random(seed);
  const circuit = staged({ x: 5 }, ({ x }) => {
    const bits = x.split();
    const pick = () => (random.chance(0.5) ? random.pick(bits) : random.pick(bits.slice(-4)).not());
    const steps = [
      (a, b) => a.and(b),
      (a, b) => a.or(b),
      (a, b) => a.xor(b),
      (a, b) => a.choose(b, pick()),
      (a, b) => a.add(b, pick()),
    ];
    for (let i = 0; i < 70; i++) bits.push(random.pick(steps)(pick(), pick()));
    return bits.slice(-8);
  });
  const tokens = Array.from({ length: 32 }, (_, x) => ({ x }));
  const [mapped, dims] = ['relaxed', 'dims'].map((mapping) => toNcl(circuit, { mapping }));
  expect(simulate(mapped).feed(tokens).outputs).toEqual(simulate(dims).feed(tokens).outputs);
  expect(measureArea(mapped).transistors).toBeLessThan(0.8 * measureArea(dims).transistors);
  for (const netlist of [mapped, dims]) expect(checkNetlist(netlist, { effort: 'quick', tokens }).findings).toEqual([]);
});
