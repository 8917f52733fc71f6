import { describe, expect, test } from 'vitest';
import { checkNetlist } from '../../src/check/index.ts';
import { buildCircuit } from '../../src/circuits/index.ts';
import { design, placeRegisters, toClocked, toNcl, toNetlist, when } from '../../src/design/index.ts';
import { Hazards } from '../../src/design/optimize/hazards.ts';
import { slowestCycle } from '../../src/design/optimize/model/ratio.ts';
import { simulateModules } from '../../src/levels/module/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { randomTokens } from '../../src/sim/tokens/vectors.ts';
import { range, sum } from '../../src/support/lists.ts';
import { Random } from '../../src/support/random.ts';
import { SOAK, soakSeeds } from '../outside.ts';
import { versionOne as technology } from '../technology/version-1.ts';
import { inEveryWay } from './harness.ts';
import { LOPSIDED, placements, stir } from './lopsided.ts';
import { atRandom } from './random-placement.ts';

const optimize = 'throughput';
const STYLES = ['ncl', 'sync'];
const kindsIn = ({ optimization }) => [...new Set(optimization.added.map(({ kind }) => kind))].sort();

function measure(netlist, options = {}, tokens = randomTokens(netlist.ports, 100, 5)) {
  const simulation = simulate(netlist, { technology });
  const { cycleTime, outputs, findings } = simulation.feed(tokens, options);
  expect(findings).toEqual([]);
  return { cyclePs: cycleTime.meanPs, areaUm2: simulation.area().logicUm2, outputs };
}

describe('beside the best placement by hand', () => {
  const sample = [
    'a fork round RAMs',
    'a loop with four tokens and too little room',
    'a wide bypass round narrow stages',
  ];
  const cases = (SOAK > 1 ? Object.keys(LOPSIDED) : sample).flatMap((name) => STYLES.map((style) => [name, style]));
  test.for(cases)('%s: %s', ([name, style]) => {
    const { build, most, best } = LOPSIDED[name];
    const tried = (SOAK > 1 ? placements(most) : [[], best[style]]).map((counts) =>
      measure(toNetlist(build(counts), { style })),
    );
    const [byHand] = tried.toSorted((a, b) => a.cyclePs - b.cyclePs || a.areaUm2 - b.areaUm2);
    const netlist = toNetlist(build([]), { style, optimize, technology });
    const { cyclePs, areaUm2, outputs } = measure(netlist);
    expect(outputs).toEqual(tried[0].outputs);
    expect(cyclePs).toBeLessThanOrEqual(Math.min(tried[0].cyclePs, 1.1 * byHand.cyclePs));
    // More area than by hand must have bought speed.
    expect(areaUm2 * cyclePs).toBeLessThan(1.5 * byHand.areaUm2 * byHand.cyclePs);
    expect(checkNetlist(netlist, { effort: 'quick', technology }).findings).toEqual([]);
  });
});

describe('what is added', () => {
  const line = (...steps) =>
    design('line', (d) => d.output(steps.reduce((channel, step) => channel.stage(step), d.input({ x: 8 }))));
  const heavy = (token) => range(6).reduce(stir, token);

  test.for(STYLES)('nothing, to a pipeline with no logic: %s', (style) => {
    const plain = design('plain', (d) => d.output(d.input({ x: 2 }).buffer(4)));
    const netlist = toNetlist(plain, { style, optimize });
    expect(netlist.optimization.added).toEqual([]);
    expect(netlist.gateCount).toBe(toNetlist(plain, { style }).gateCount);
  });

  test('clocked registers are moved before any is added', () => {
    const lumpy = line(heavy, ...range(8).map(() => (token) => token));
    const netlist = toClocked(lumpy, { optimize, technology });
    const [before, after] = [measure(toClocked(lumpy)), measure(netlist)];
    expect(kindsIn(netlist)).toContain('retimed');
    expect(after.outputs).toEqual(before.outputs);
    expect(after.cyclePs).toBeLessThan(0.45 * before.cyclePs);
    expect(after.areaUm2).toBeLessThan(1.5 * before.areaUm2);
  });

  test('queues cut a ready that ripples through a long pipeline', () => {
    const long = line(
      ...range(40).map(() => ({ x }) => ({ x: x.rotl(1) })),
    );
    const netlist = toClocked(long, { optimize, technology, backPressure: true });
    const [before, after] = [measure(toClocked(long, { backPressure: true })), measure(netlist, { sinkDelayPs: 0 })];
    expect(kindsIn(netlist)).toEqual(['queue']);
    expect(after.cyclePs).toBeLessThan(0.5 * before.cyclePs);
    expect(measure(netlist, { sinkDelayPs: 3000 }).outputs).toEqual(before.outputs);
  });

  test('completion is split where bits do not mix', () => {
    const wide = design('wide', (d) => {
      const swap = ({ a, b }) => ({ a: b, b: a.xor(b) });
      d.output(range(5).reduce((words) => words.stage(swap), d.input({ a: 40, b: 40 })));
    });
    const netlist = toNcl(wide, { optimize, technology });
    const [before, after] = [measure(toNcl(wide)), measure(netlist)];
    expect(kindsIn(netlist)).toContain('split');
    expect(after.outputs).toEqual(before.outputs);
    expect(after.cyclePs).toBeLessThan(0.97 * before.cyclePs);
  });

  test('clocked logic before and after state is cut, and the state stays one cycle', () => {
    const summing = design('summing', (d) => {
      const state = d.loop({ x: 8 }, { initial: { x: 0 }, name: 'state' });
      const step = (held, token) => ({ state: stir({ x: held.x.xor(heavy(token).x) }), output: heavy(held) });
      d.output(d.input({ x: 8 }).scan(state, step));
    });
    const netlist = toClocked(summing, { optimize, technology });
    const [before, after] = [measure(toClocked(summing)), measure(netlist)];
    expect(after.outputs).toEqual(before.outputs);
    expect(after.cyclePs).toBeLessThan(0.6 * before.cyclePs);
    expect(after.cyclePs).toBe(netlist.optimization.after.clockPeriodPs);
  });

  test.for(STYLES)('the report counts the registers that the design gained, and every level runs it: %s', (style) => {
    const written = LOPSIDED['a fork round RAMs'].build([]);
    const options = { style, optimize, technology };
    const { design: placed, netlist } = placeRegisters(written, options);
    const { added, after, limit } = netlist.optimization;
    const bitsOf = ({ links }) => sum(links.map(({ carried }) => carried.length));
    expect(sum(added.map(({ registers }) => registers))).toBe(placed.links.length - written.links.length);
    expect(sum(added.map(({ bits }) => bits))).toBe(bitsOf(placed) - bitsOf(written));
    expect(limit.kind).toBe('ram');
    const gates = measure(netlist);
    const modules = simulateModules(written, options).feed(randomTokens(netlist.ports, 100, 5));
    expect(modules.outputs).toEqual(gates.outputs);
    expect(modules.cycleTime.meanPs / gates.cyclePs).toBeCloseTo(1, 1);
    expect(after.cycleTimePs / gates.cyclePs).toBeCloseTo(1, 1);
  });

  test.for(STYLES)('nothing that slows a circuit which admits one token at a time: %s', (style) => {
    const slow = line(heavy, heavy);
    const netlist = toNetlist(slow, { style, optimize, technology, workload: { maxInFlight: 1 } });
    const paceOf = (gates) => measure(gates, { maxInFlight: 1 }).cyclePs;
    expect(paceOf(netlist)).toBeLessThanOrEqual(paceOf(toNetlist(slow, { style })));
  });

  test.for(STYLES)('a ring that floods is timed with one token at a time: %s', (style) => {
    const countdown = design('countdown', (d) => {
      const again = d.loop({ left: 3, x: 8 }, { name: 'again' });
      const [done, more] = d.arbitrate([again, d.input({ left: 3, x: 8 })]).steer(({ left }) => left.eq(0));
      again.close(more.map(({ left, x }) => ({ left: left.sub(1), ...stir({ x }) })));
      d.output(done.map(({ x }) => ({ x })));
    });
    const netlist = toNetlist(countdown, { style, optimize, technology });
    const [before, after] = [toNetlist(countdown, { style }), netlist].map((each) => measure(each, { maxInFlight: 1 }));
    expect(after.outputs).toEqual(before.outputs);
    expect(after.cyclePs).toBeLessThanOrEqual(before.cyclePs);
  });

  test('room, to a ring that its workload crowds', () => {
    const laps = design('laps', (d) => {
      const again = d.loop({ left: 3, x: 4 }, { name: 'again' });
      const entered = d.arbitrate([again, d.input({ left: 3, x: 4 })]).buffer(4);
      const [done, more] = entered.steer(({ left }) => left.eq(0));
      again.close(more.map(({ left, x }) => ({ left: left.shr(1).resize(3), x })));
      d.output(done.map(({ x }) => ({ x })));
    });
    const tokens = range(60).map((i) => ({ left: 7, x: i % 16 }));
    const netlist = toNcl(laps, { optimize, technology, workload: { tokens: tokens.values(), maxInFlight: 3 } });
    const [before, after] = [toNcl(laps), netlist].map((each) => measure(each, { maxInFlight: 3 }, tokens));
    expect(netlist.optimization.added).toContainEqual(expect.objectContaining({ kind: 'slack', at: 'again' }));
    expect(after.cyclePs).toBeLessThan(0.95 * before.cyclePs);
  });

  test('finished gates and unknown goals are refused', () => {
    expect(() => buildCircuit('sram', {}, { optimize })).toThrow(/already placed/);
    expect(() => toNcl(line(stir), { optimize: 'speed' })).toThrow(/speed/);
  });
});

describe('the ports of a written RAM', () => {
  const shared = design('shared', (d) => {
    const ram = d.ram('words', { shape: 8, depth: 4 });
    const ahead = d.input({ x: 8 }).stage(stir, 'ahead');
    const read = ahead.stage(({ x }) => ({ x, old: ram.read(x) }), 'read');
    const between = read.stage(({ x, old }) => ({ x: x.add(old.word) }), 'between');
    const written = between.stage(({ x }) => ({ x, port: ram.write(x, x) }), 'written');
    d.output(written.stage(({ x }) => stir({ x }), 'behind').map(stir));
  });

  test('keep every register between them, while the stages before and after are free', () => {
    const hazards = new Hazards(shared);
    const frozen = shared.stages.filter((stage) => !hazards.mayCut(stage)).map(({ outputs }) => outputs[0].name);
    expect(frozen).toEqual(['between', 'written']);
    expect(shared.links.filter((link) => hazards.mayQueue(link)).map(({ name }) => name)).not.toContain('read');
  });

  test('are named as the limit', () => {
    const { added, limit } = toNcl(shared, { optimize }).optimization;
    expect(added.filter(({ at }) => at === 'between')).toEqual([]);
    expect(limit.kind).toBe('order');
  });
});

test.for(soakSeeds(3))('registers at random places change no token, seed %i', (seed) => {
  const busy = design('busy', (d) => {
    const contents = range(8).map((i) => (i % 3 ? 37 * i : 0) % 256);
    const ram = d.ram('words', { shape: 8, contents, nullColumn: true });
    const start = d.input({ x: 8, write: 1, way: 1 }).stage(({ x, write, way }) => {
      return { x, way, reply: ram.access(x, { when: x.top(2).any(), write, data: x.rotl(3).onlyIf(way) }) };
    });
    const found = start.map(({ x, way, reply }) => {
      const odd = (word) =>
        when(
          word.bit(0),
          () => word.add(x),
          () => stir({ x: word }).x,
        );
      return {
        way,
        x: when(
          reply.found,
          () => odd(reply.word.xor(x)),
          () => x,
        ),
      };
    });
    const [one, zero] = found.steer(({ way }) => way);
    const branches = [zero.stage(stir).stage(stir), one.stage(({ x }) => ({ x: x.add(3) }))];
    const merged = start.merge(
      branches,
      ({ way }) => way,
      ({ x }, token) => ({ x: x.add(token.x) }),
    );
    const state = d.loop({ x: 8 }, { initial: { x: 5 } });
    d.output(
      merged.buffer().scan(state, (held, { x }) => ({ state: { x: held.x.add(stir({ x }).x) }, output: stir(held) })),
    );
  });
  const netlist = toNcl(busy);
  const tokens = randomTokens(netlist.ports, 40, seed);
  const { outputs } = simulate(netlist).feed(tokens);
  for (const style of STYLES) {
    const placed = atRandom(busy, style, seed);
    expect(placed.links.length).toBeGreaterThan(busy.links.length);
    inEveryWay(placed, tokens, (result) => expect(result.outputs).toEqual(outputs), { seeds: 1 });
  }
});

test('the slowest cycle is the one that a search of all cycles finds', () => {
  for (const seed of soakSeeds(100)) {
    const random = new Random(seed, 'graph');
    const arcs = range(2 + random.int(14)).map(() => {
      const [from, to] = [random.int(7), random.int(7)];
      return { from, to, delay: random.int(50), tokens: (random.int(3) + Number(to <= from)) / 2 };
    });
    const ratioOf = (cycle) => sum(cycle.map(({ delay }) => delay)) / sum(cycle.map(({ tokens }) => tokens));
    const ratiosAfter = (path) => {
      const { to } = path.at(-1);
      if (to === path[0].from) return [ratioOf(path)];
      if (path.some(({ from }) => from === to)) return [];
      return arcs.filter(({ from }) => from === to).flatMap((arc) => ratiosAfter([...path, arc]));
    };
    const { ratio, arcs: cycle } = slowestCycle(arcs);
    expect(ratio).toBeCloseTo(Math.max(0, ...arcs.flatMap((arc) => ratiosAfter([arc]))), 6);
    if (ratio > 0) expect(ratioOf(cycle)).toBeCloseTo(ratio, 6);
  }
});
