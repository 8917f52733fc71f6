import type { Cell } from '../../../netlist/cell.ts';
import { findCell, THRESHOLD_GATES } from '../../../netlist/library.ts';
import type { Position, Sources } from '../sources.ts';
import type { Primitive } from '../syntax.ts';
import { type Bit, type Body, HIGH, LOW } from './body.ts';

/** Applies input words one after another from power-up, and gives the output that the last one leaves. */
type Probe = (...words: number[]) => number;

const MOST_GATES = 40;
const MOST_CONTROL_PINS = 2;

/** The gate that a name such as `th23w2_x1` or `TH22N` promises. What follows the weights varies between libraries. */
function promisedGate(name: string): string | undefined {
  const base = /^(?:ncl_?)?(th(?:24comp|xor0|and0|\d\d(?:w\d+)?))(?![\dw])/i.exec(name)?.[1].toUpperCase();
  return base !== undefined && Object.hasOwn(THRESHOLD_GATES, base) ? base : undefined;
}

function cellProbe({ table, stateBits }: Cell, initial: number): Probe {
  return (...words) => words.reduce((state, word) => table[(word << stateBits) | state], initial) & 1;
}

function* arrangements(pins: number[], count: number): Generator<number[]> {
  if (count === 0) yield [];
  else
    for (const pin of pins)
      for (const rest of arrangements(
        pins.filter((other) => other !== pin),
        count - 1,
      ))
        yield [pin, ...rest];
}

/** Whether some order of the pins, level of the spare pins and sense of the output make `probe` the gate. */
function behavesAs(gate: Cell, probe: Probe, pinCount: number, mayInvert: boolean): boolean {
  const wanted = cellProbe(gate, 0);
  const all = 2 ** gate.pins.length - 1;
  const pins = Array.from({ length: pinCount }, (_, pin) => pin);
  for (const order of arrangements(pins, gate.pins.length)) {
    const spread = (word: number) => order.reduce((sum, pin, i) => sum | (((word >> i) & 1) << pin), 0);
    for (let controls = 0; controls < 2 ** pinCount; controls++) {
      if (controls & spread(all)) continue;
      const after = (from: number, word: number) => probe(controls | spread(from), controls | spread(word));
      const flip = mayInvert ? after(0, 0) : 0;
      let word = 0;
      while (word <= all && [0, all].every((from) => (after(from, word) ^ flip) === wanted(from, word))) word++;
      if (word > all) return true;
    }
  }
  return false;
}

function check(name: string, at: Position, pinCount: number, makeProbe: () => Probe | undefined, sources: Sources) {
  const base = promisedGate(name);
  const gate = base === undefined ? undefined : findCell(base);
  if (!base || !gate || pinCount > gate.pins.length + MOST_CONTROL_PINS) return;
  const probe = makeProbe();
  if (!probe || behavesAs(gate, probe, pinCount, !name.toUpperCase().endsWith(base))) return;
  const remedy = `${base} rises on ${THRESHOLD_GATES[base]} and falls when all inputs are low; yours runs as written`;
  sources.warn(at, `${name} is named like the threshold gate ${base} but does not behave as one`, remedy);
}

export function checkThresholdPrimitive({ name, at, initial }: Primitive, cell: Cell, sources: Sources): void {
  check(name, at, cell.pins.length, () => cellProbe(cell, initial), sources);
}

export function checkThresholdModule(body: Body): void {
  const { name, at } = body.module;
  if (promisedGate(name) === undefined) return;
  const bitsOf = (direction: string) =>
    body.ports
      .filter(({ data }) => data.direction === direction)
      .flatMap(({ data, start }) => body.portBits.slice(start, start + data.shape.width));
  const [inputs, outputs] = [bitsOf('input'), bitsOf('output')];
  if (outputs.length !== 1) return;
  check(name, at, inputs.length, () => bodyProbe(body, inputs, outputs[0]), body.elaboration.sources);
}

interface Step {
  cell?: Cell;
  output: number;
  inputs: number[];
  initial: number;
}

/** The gates of a body and those below it, with joined bits as copies. False if it holds anything but gates. */
function collect(body: Body, base: number, steps: Step[]): boolean {
  const at = (bit: Bit) => (bit === LOW ? 0 : bit === HIGH ? 1 : base + bit);
  const copy = (output: number, input: number) => steps.push({ output, inputs: [input], initial: 0 });
  for (const gate of body.gates) steps.push({ ...gate, output: at(gate.output), inputs: gate.inputs.map(at) });
  for (let i = 0; i < body.joins.length; i += 2) copy(at(body.joins[i]), at(body.joins[i + 1]));
  for (const { early, late } of body.pathGroups) copy(at(late), at(early));
  const others = [body.processes, body.assignments, body.switches, body.pulls, body.mutexes, body.initialisers];
  if (others.some((list) => list.length > 0) || steps.length > MOST_GATES) return false;
  return body.children.every(({ body: inner, firstConnection, offset }) => {
    const connections = body.connections.slice(firstConnection, firstConnection + inner.portBits.length);
    const innerBase = base + body.bitCount + offset;
    for (const { data, start } of inner.ports) {
      for (let i = start; i < start + data.shape.width; i++) {
        if (connections[i] < HIGH) continue;
        if (data.direction === 'input') copy(innerBase + inner.portBits[i], at(connections[i]));
        else copy(at(connections[i]), innerBase + inner.portBits[i]);
      }
    }
    return collect(inner, innerBase, steps);
  });
}

function bodyProbe(body: Body, inputs: Bit[], output: Bit): Probe | undefined {
  const steps: Step[] = [];
  if (body.totalBits > 1000 || !collect(body, 2, steps)) return undefined;
  return (...words) => {
    const levels = new Uint8Array(2 + body.totalBits).fill(1, 1, 2);
    const states = steps.map(({ initial }) => initial);
    for (const word of words) {
      for (const [pin, bit] of inputs.entries()) levels[2 + bit] = (word >> pin) & 1;
      for (let pass = 0, changed = true; changed && pass <= steps.length; pass++) {
        changed = false;
        for (const [i, { cell, output, inputs }] of steps.entries()) {
          const read = inputs.reduce((sum, bit, pin) => sum | (levels[bit] << pin), 0);
          states[i] = cell ? cell.table[(read << cell.stateBits) | states[i]] : read;
          changed ||= levels[output] !== (states[i] & 1);
          levels[output] = states[i] & 1;
        }
      }
    }
    return levels[2 + output];
  };
}
