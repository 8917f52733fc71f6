import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { createKernel, DELAY_MODELS, netOfChange, valueOfChange } from '../../src/kernel/index.ts';
import { NetlistBuilder } from '../../src/netlist/builder.ts';
import { defineCell } from '../../src/netlist/cell.ts';
import { cellNames, findCell } from '../../src/netlist/library.ts';
import { inputsOf, NO_CELL } from '../../src/netlist/netlist.ts';
import { areKnown, nextValue, X, Z } from '../../src/netlist/values.ts';
import { SOAK, soakSeeds } from '../outside.ts';
import { planFor, unpack } from './setup.ts';

const SEEDS = 20 * SOAK;

/** Counts rising edges in six bits. Bit 1 of its state remembers the pin, and its output is a bit of the count. */
const COUNTER = defineCell(
  'COUNTER',
  ['A'],
  (pin, state) => {
    const count = ((state >> 2) + (pin && !(state & 2) ? 1 : 0)) & 31;
    return (count << 2) | (pin << 1) | ((count >> 1) & 1);
  },
  { stateBits: 7 },
);
const PARITY = defineCell('PARITY', [...'ABCDEFGHIJKLM'], (pins) => pins.toString(2).replaceAll('0', '').length & 1);
const XOR = defineCell('XOR', ['A', 'B'], (pins) => pins === 1 || pins === 2);
/** A latch that floats while both of its pins are high, and forgets when its first pin falls from x. */
const LATCH = findCell('LATCH');
const FLOATING = {
  ...LATCH,
  fourStates: {
    next: (inputs, before, output) =>
      inputs === 5 ? Z : (before & 3) === X && areKnown(inputs) ? X : nextValue(LATCH, inputs, before, output),
    remembers: true,
    makesUnknowns: true,
  },
};
const CELLS = [...cellNames()].map(findCell).concat(Array(20).fill([COUNTER, PARITY, XOR, XOR, FLOATING]).flat());

/** Without a trace of everything, gates like these take several ticks at a time. */
const WINDOWED = {
  cells: CELLS.filter(({ stateBits, pins }) => stateBits === 1 && pins.length < 5),
  isUntraced: true,
  steps: 8,
};

const SHAPES = {
  glitching: { gates: 60, feedback: 0, delay: (below) => 1 + below(30) },
  feedback: { gates: 60, feedback: 15, delay: (below) => 1 + below(40) },
  'zero-delay': { gates: 40, feedback: 0, delay: (below) => below(3) && below(3) },
  'zero-delay feedback': { gates: 12, feedback: 10, delay: (below) => below(2) * below(9) },
  'far delays': {
    gates: 50,
    feedback: 10,
    delay: (below) => [1 + below(9), 250 + below(300), 1e12 + below(3)][below(3)],
  },
  paths: {
    gates: 50,
    feedback: 10,
    paths: true,
    delay: (below) => [below(3), 1 + below(30), 300 + below(9)][below(3)],
  },
  unknowns: { gates: 40, feedback: 5, unknowns: true, delay: (below) => [below(2), 1 + below(20), 300][below(9) >> 2] },
  'unknowns and paths': { gates: 30, feedback: 5, unknowns: true, paths: true, delay: (below) => below(3) * below(9) },
  arcs: { gates: 50, feedback: 10, arcs: true, delay: (below) => [1 + below(4), 1 + below(30), 300][below(9) >> 2] },
  'unknowns, paths and arcs': {
    gates: 30,
    feedback: 5,
    unknowns: true,
    paths: true,
    arcs: true,
    delay: (below) => below(9),
  },
  windows: { ...WINDOWED, gates: 100, feedback: 10, delay: (below) => 12 + below(30) },
  'windows and short delays': { ...WINDOWED, gates: 60, feedback: 20, delay: (below) => 1 + below(20) },
  'windows in a large wheel': {
    ...WINDOWED,
    gates: 100,
    feedback: 10,
    delay: (below) => (below(40) ? 9 + below(30) : 900),
  },
  'crowded ticks': { gates: 700, feedback: 0, reach: 12, steps: 6, delay: (below) => 2 + below(2) },
};

function dice(seed) {
  const random = seedrandom.alea(seed);
  return (bound) => Math.floor(random() * bound);
}

function randomNetlist(below, { gates, feedback, delay, unknowns, reach = Infinity, cells = CELLS }) {
  const builder = new NetlistBuilder('random');
  const inputs = Array.from({ length: 6 }, () => builder.net(undefined, below(2)));
  const outputs = builder.nets(gates);
  const anyNet = () => below(inputs.length + gates);
  for (const output of outputs) {
    const cell = cells[below(cells.length)];
    const pins = cell.pins.map(() => (below(100) < feedback ? anyNet() : below(Math.min(output, reach))));
    const initial = below(2 ** cell.stateBits);
    builder.gate(cell, pins, { output, riseTicks: delay(below), fallTicks: delay(below), initial, steady: !below(8) });
  }
  const [rail0, rail1] = [0, 1].map(() => Array.from({ length: 4 }, anyNet));
  builder.bus('x', rail0, rail1);
  builder.bus('again', rail0.slice(2), rail1.slice(2));
  const netlist = builder.build();
  return {
    netlist: unknowns ? { ...netlist, powerUp: netlist.initial.map(() => below(6)) } : netlist,
    inputs,
    outputs,
  };
}

/** Arcs for half of the gates, from their own inputs and from other nets. */
function randomPaths(below, netlist, gates, delay) {
  const anyNet = () => below(netlist.netCount);
  const ticks = () => ({ riseTicks: delay(below), fallTicks: delay(below) });
  const condition = () => (below(3) ? below(5) > 0 : { net: anyNet(), low: condition(), high: condition() });
  const arc = (input) => ({ input, condition: condition(), ...ticks(), floating: below(2) ? ticks() : undefined });
  return gates
    .filter(() => below(2))
    .map((gate) => ({
      gate,
      arcs: [...inputsOf(netlist, gate), anyNet()].filter(() => below(6)).map(arc),
      switched: below(3) ? undefined : [anyNet(), anyNet()],
    }));
}

/** Tables of three arcs and two edges for each small cell, and values for most of its gates. */
function randomArcs(below, { cells, cellOf }, delay) {
  const tables = cells.map(({ table, pins }) => {
    if (pins.length === 0 || pins.length > 5) return undefined;
    const each = (pick) => Uint16Array.from({ length: table.length * pins.length }, pick);
    return {
      arcAt: each(() => below(4) && 2 + 4 * below(3) + below(2)),
      edgeAt: each(() => [0, 7, 8][below(3)]),
      arcsEnd: 7,
    };
  });
  const values = [];
  const start = [0];
  const energy = () => below(64) / 8 - 1;
  const arc = () => [Math.max(1, delay(below)), energy()];
  for (const cell of cellOf) {
    if (tables[cell] && below(8)) values.push(0, ...arc(), ...arc(), ...arc(), energy(), energy());
    start.push(values.length);
  }
  const keepsDelay = Uint8Array.from(cellOf, () => Number(!below(8)));
  return { cells: tables, start: Int32Array.from(start), values: Float32Array.from(values), keepsDelay };
}

/** A kernel's setup with idle nets added, up to `netCount`. */
function padded({ netlist, delays, energyFj, onFault }, netCount) {
  const grown = (array, filler = 0) => {
    const longer = new array.constructor(array.length + netCount - netlist.netCount).fill(filler);
    longer.set(array);
    return longer;
  };
  const { cellOf, pinStart, initial, steady, powerUp } = netlist;
  const { riseTicks, fallTicks, arcs } = delays;
  const arrays = {
    cellOf: grown(cellOf, NO_CELL),
    pinStart: grown(pinStart, pinStart.at(-1)),
    initial: grown(initial),
  };
  return {
    netlist: { ...netlist, ...arrays, netCount, steady: grown(steady), powerUp: powerUp && grown(powerUp) },
    delays: {
      ...delays,
      riseTicks: grown(riseTicks),
      fallTicks: grown(fallTicks),
      arcs: arcs && { ...arcs, start: grown(arcs.start, arcs.start.at(-1)), keepsDelay: grown(arcs.keepsDelay) },
    },
    energyFj: grown(energyFj),
    onFault,
  };
}

/** Does random things to a kernel, from outside and from its callbacks, and logs all that can be seen of it. */
function exercise(kind, shape, model, seed, netCount) {
  const below = dice(`${model} ${seed}`);
  const { netlist, inputs, outputs } = randomNetlist(below, shape);
  const nets = [...inputs, ...outputs];
  const pick = (items) => items[below(items.length)];
  const some = () => Array.from({ length: below(6) }, () => pick(nets));
  const paths = shape.paths && randomPaths(below, netlist, outputs, shape.delay);
  const arcs = shape.arcs && randomArcs(below, netlist, shape.delay);
  const log = [];
  const note = (...words) => log.push(`${kernel.now} ${words.join(' ')}`);
  const setup = {
    netlist,
    delays: planFor(netlist, { model, seed, gateSpread: 0.2, transitionSpread: 0.3, paths, arcs }),
    energyFj: Float32Array.from(nets, () => below(64) / 8),
    onFault: (fault) => note(fault.kind, fault.time, fault.nets),
  };
  const kernel = createKernel(netCount ? padded(setup, netCount) : setup, kind);

  const traces = [];
  const enders = [];
  let budget = 0;
  const react = (label) => (isData) => {
    note(label, isData, kernel.nextEventTime);
    if (budget-- > 0) pick(actions)();
  };
  const startTrace = (traced) => {
    const changes = [];
    traces.push(changes);
    const withValues = ({ count, times, changes }) =>
      Array.from({ length: count }, (_, i) => [times[i], netOfChange(changes[i]), valueOfChange(changes[i])]);
    const withUnknowns = traces.length % 2 === 1;
    return kernel.trace((batch) => changes.push(...(withUnknowns ? withValues : unpack)(batch)), traced, withUnknowns);
  };
  const drive = () => {
    const delay = shape.delay(below) * below(2);
    for (let i = below(8); i >= 0; i--)
      kernel.driveValue(pick(inputs), below(below(4) ? 2 : 4), below(4) ? delay : shape.delay(below));
  };
  const actions = [
    ...Array(6).fill(drive),
    () => kernel.after(shape.delay(below) * below(2), react(`timer ${log.length}`)),
    () => kernel.whenSettled(react(`settled ${log.length}`)),
    () => enders.push(kernel.watch(some(), react(`watch ${log.length}`))),
    () => enders.push(kernel.watchWavefront(some(), below(4), react(`wavefront ${log.length}`))),
    () => enders.push(startTrace(some())),
    () => pick(enders)?.(),
    () => pick(enders)?.(),
    () => kernel.force(pick(outputs.slice(0, 4)), below(2)),
    () => kernel.release(pick(outputs.slice(0, 4))),
    () => kernel.upset(pick(below(2) ? outputs : outputs.slice(0, 4))),
    () => kernel.stop(),
  ];

  if (!shape.isUntraced) startTrace(undefined);
  // With a watch on everything, each round is compared. Without one, the kernel runs many rounds at a time.
  if (seed % 2 && !shape.isUntraced)
    kernel.watch(nets, () => note('round', nets.map((net) => kernel.value(net)).join('')));
  for (let step = 0; step < (shape.steps ?? 25); step++) {
    budget = 10;
    for (let i = 0; i < 3; i++) pick(actions)();
    const next = kernel.nextEventTime;
    const end = kernel.run((next < Infinity && below(2) ? next : kernel.now) + below(90) - 5);
    note(
      end,
      kernel.nextEventTime,
      kernel.transitions,
      kernel.energyFj,
      kernel.transitionCounts().subarray(0, nets.length),
    );
    note(
      nets.map((net) => kernel.pending(net)),
      kernel.arcEnergiesFj()?.subarray(0, nets.length),
    );
  }
  for (const changes of traces) {
    expect(changes.every(([time], i) => i === 0 || time >= changes[i - 1][0])).toBe(true);
    log.push(changes.sort((a, b) => a[0] - b[0] || a[1] - b[1]).join(' '));
  }
  return { log, transitions: kernel.transitions };
}

test.each(Object.keys(SHAPES))('the kernels agree on random netlists: %s', (name) => {
  let transitions = 0;
  let everything = '';
  for (const model of DELAY_MODELS) {
    for (let seed = 0; seed < SEEDS; seed++) {
      const expected = exercise('reference', SHAPES[name], model, seed);
      const { log } = exercise('wasm', SHAPES[name], model, seed);
      const line = expected.log.findIndex((text, i) => text !== log[i]);
      expect(log[line], `${model}, seed ${seed}, line ${line}`).toBe(expected.log[line]);
      expect(log.length).toBe(expected.log.length);
      transitions += expected.transitions;
      everything += log.join();
    }
  }
  expect(transitions).toBeGreaterThan(2000);
  for (const word of ['cancelled-pulse', 'both-rails', 'wavefront', 'timer', 'settled', 'stopped']) {
    expect(everything.includes(word), word).toBe(true);
  }
});

test.each(['glitching', 'crowded ticks', 'far delays', 'arcs'])(
  'they agree in a netlist whose records are read ahead: %s',
  (name) => {
    for (const model of ['fixed', 'normal']) {
      for (const seed of soakSeeds(2)) {
        const expected = exercise('reference', SHAPES[name], model, seed);
        expect(exercise('wasm', SHAPES[name], model, seed, 150_000), `${model}, seed ${seed}`).toEqual(expected);
      }
    }
  },
);
