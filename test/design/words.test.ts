import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  cat,
  constant,
  countOnes,
  decode,
  design,
  firstValid,
  fullAdd,
  leadingZeros,
  mux,
  select,
  selectOneHot,
  toNcl,
  when,
} from '../../src/design/index.ts';
import { cellAt } from '../../src/netlist/netlist.ts';
import { simulate } from '../../src/sim/index.ts';
import { SOAK } from '../outside.ts';
import { inEveryWay, withEachGateSlow } from './harness.ts';

const WIDTH = 9;
const MASK = 2 ** WIDTH - 1;
const ones = (x) => x.toString(2).replaceAll('0', '').length;

/** Each operation on words, beside the same on numbers. */
const OPERATIONS = {
  add: [(a, b) => a.add(b), (a, b) => a + b],
  addConstant: [(a) => a.add(37, 1), (a) => a + 38],
  sub: [(a, b) => a.sub(b), (a, b) => a - b],
  and: [(a, b) => a.and(b), (a, b) => a & b],
  or: [(a, b) => a.or(b.slice(0, 4)), (a, b) => a | (b & 15)],
  xor: [(a, b) => a.xor(b.not()), (a, b) => a ^ ~b],
  lt: [(a, b) => a.lt(b), (a, b) => a < b],
  ge: [(a, b) => a.slice(0, 3).ge(b.slice(0, 3)), (a, b) => (a & 7) >= (b & 7)],
  le: [(a) => a.le(300), (a) => a <= 300],
  eq: [(a, b) => a.slice(0, 2).eq(b.top(2)), (a, b) => (a & 3) === b >> 7],
  parity: [(a) => a.parity(), (a) => ones(a) & 1],
  shl: [(a, b) => a.shl(b.slice(0, 4)), (a, b) => a << (b & 15)],
  shr: [(a, b) => a.shr(b.slice(0, 2)), (a, b) => a >> (b & 3)],
  rotr: [(a) => a.rotr(2), (a) => (a >> 2) | (a << 7)],
  cat: [(a, b) => cat(a.top(3), constant(2, 2), b.top(4)), (a, b) => ((a >> 6) << 6) | 32 | (b >> 5)],
  mux: [(a, b) => mux(a.bit(0), b, a), (a, b) => (a & 1 ? b : a)],
  select: [(a, b) => select(a.top(2), [a, b, constant(5), b.not()]), (a, b) => [a, b, 5, ~b][a >> 7]],
  oneHot: [(a, b) => selectOneHot(decode(a.top(2), 3), [b, a, constant(9)]), (a, b) => [b, a, 9, 0][a >> 7]],
  first: [
    (a, b) => firstValid([a, b, a.not()].map((value, i) => ({ valid: b.bit(i), value }))).value,
    (a, b) => (b & 1 ? a : b & 2 ? b : ~a),
  ],
  zeros: [(a, b) => leadingZeros(a.and(b)), (a, b) => Math.clz32(a & b) - 32 + WIDTH],
  ones: [(a) => countOnes(a), (a) => ones(a)],
  carry: [(a, b) => fullAdd(a, b, a.rotl(1)).carry, (a, b) => (a & b) | ((a | b) & ((a << 1) | (a >> 8)))],
  when: [(a, b) => when(a.bit(1), () => a.add(b)), (a, b) => (a & 2 ? a + b : 0)],
  whenElse: [(a, b) => when(b.bit(0), () => a.xor(b), a), (a, b) => (b & 1 ? a ^ b : a)],
  nested: [
    (a, b) =>
      when(
        a.bit(2),
        () => when(b.bit(3), () => a.sub(b), constant(77)),
        () => a.or(b),
      ),
    (a, b) => (a & 4 ? (b & 8 ? a - b : 77) : a | b),
  ],
};
const NAMES = Object.keys(OPERATIONS);

/** Each step combines two earlier values. The last two leave the circuit. */
function program(steps) {
  const walk = (a, b, apply, cut = (values) => values) => {
    let values = [a, b];
    for (const [name, x, y] of steps)
      values = [...values, apply(name, values.at(-1 - (x % values.length)), values[y % values.length])];
    return cut(values);
  };
  const last = (values) => ({ x: values.at(-1), y: values.at(-2) });
  return {
    circuit: design('random', (d) => {
      const apply = (name, a, b) => OPERATIONS[name][0](a, b).resize(WIDTH);
      d.output(d.input({ a: WIDTH, b: WIDTH }).stage(({ a, b }) => walk(a, b, apply, last)));
    }),
    expected({ a, b }) {
      const { x, y } = walk(a, b, (name, p, q) => Number(OPERATIONS[name][1](p, q)) & MASK, last);
      return { x: BigInt(x), y: BigInt(y) };
    },
  };
}

const operands = fc.record({ a: fc.nat(MASK), b: fc.nat(MASK) });
const someTokens = (count) => fc.sample(operands, { numRuns: count, seed: 7, unbiased: true });

describe('word logic', () => {
  test.for(NAMES)('%s agrees with arithmetic', (name) => {
    const { circuit, expected } = program([[name, 1, 1]]);
    const tokens = [{ a: 0, b: 0 }, { a: MASK, b: MASK }, { a: 300, b: 300 }, ...someTokens(30)];
    inEveryWay(circuit, tokens, ({ outputs }) => expect(outputs).toEqual(tokens.map(expected)), { seeds: 1 });
  });

  const steps = fc.array(fc.tuple(fc.constantFrom(...NAMES), fc.nat(2), fc.nat(9)), { minLength: 2, maxLength: 8 });

  test('random programs agree with arithmetic', () => {
    const tokens = someTokens(12);
    const property = fc.property(steps, (chosen) => {
      const { circuit, expected } = program(chosen);
      inEveryWay(circuit, tokens, ({ outputs }) => expect(outputs).toEqual(tokens.map(expected)), { seeds: 2 });
    });
    fc.assert(property, { seed: 1, numRuns: 30 * SOAK });
  });

  test.for([
    [
      ['add', 1, 1],
      ['mux', 0, 0],
    ],
    [
      ['nested', 1, 1],
      ['lt', 0, 0],
    ],
    [
      ['shr', 1, 1],
      ['zeros', 0, 1],
    ],
  ])('no gate is an orphan in %j', (chosen) => {
    const { circuit, expected } = program(chosen);
    const tokens = someTokens(6);
    const reference = simulate(toNcl(circuit));
    reference.feed(tokens);
    withEachGateSlow(circuit, tokens, ({ outputs }, { kernel }, gate) => {
      expect(outputs).toEqual(tokens.map(expected));
      // Start-up may add or swallow one pulse. An orphan loses a pulse with every token that uses it.
      const [slow, usual] = [kernel, reference.kernel].map((each) => each.transitionCounts()[gate]);
      expect(slow).toBe(usual);
    });
  });
});

describe('mapping', () => {
  const cellCounts = (netlist, scope) => {
    const counts = {};
    for (let net = 0; net < netlist.netCount; net++) {
      const name = cellAt(netlist, net)?.name;
      if (name && netlist.scopes[netlist.scopeOf[net]].name === scope) counts[name] = (counts[name] ?? 0) + 1;
    }
    return counts;
  };
  const logicOf = (compute) =>
    cellCounts(toNcl(design('t', (d) => d.output(d.input({ a: 8, b: 8, c: 1 }).stage(compute, 'logic')))), 'logic');

  test('a full adder is two TH23 and two TH34W2', () => {
    expect(logicOf(({ a, b, c }) => a.resize(9).add(b, c))).toEqual({ TH23: 16, TH34W2: 16 });
  });

  test('an AND waits for its inputs only where nothing else does', () => {
    expect(logicOf(({ a, b }) => a.and(b))).toEqual({ TH22: 8, THAND0: 8 });
    expect(logicOf(({ a, b }) => cat(a.and(b), a.xor(b)))).toEqual({ TH22: 8, TH12: 8, TH24COMP: 16 });
  });

  test('constants and inversions cost no gate', () => {
    expect(logicOf(({ a, b }) => a.xor(0x5a).and(255).or(b.and(0)).not())).toEqual({});
  });

  test('wide fan-outs are buffered', () => {
    const netlist = toNcl(
      design('t', (d) => d.output(d.input({ a: 200, s: 1 }).stage(({ a, s }) => s.choose(a, a.rotl(1))))),
    );
    const loads = new Uint16Array(netlist.netCount);
    for (const net of netlist.pins) loads[net]++;
    expect(Math.max(...loads)).toBeLessThanOrEqual(32);
  });

  test('a shut region does not switch', () => {
    const circuit = design('t', (d) => {
      d.output(d.input({ a: 16, b: 16, on: 1 }).stage(({ a, b, on }) => when(on, () => a.add(b))));
    });
    const adderActivity = (on) => {
      const simulation = simulate(toNcl(circuit));
      simulation.feed([{ a: 1234, b: 4321, on }]);
      const counts = simulation.kernel.transitionCounts();
      return counts.filter((count, net) => count > 0 && cellAt(simulation.netlist, net)?.name === 'TH34W2').length;
    };
    expect([adderActivity(0), adderActivity(1)]).toEqual([0, 15]);
  });
});
