import type { Cell } from '../../../../netlist/cell.ts';
import { findCell, THRESHOLD_GATES } from '../../../../netlist/library.ts';
import type { Position, Sources } from '../../../sources.ts';
import type { Primitive } from '../../syntax.ts';
import type { Body } from '../model/body.ts';
import { bodyProbe, type Probe } from './probe.ts';

const MOST_CONTROL_PINS = 2;

/**
 * The gate that a name such as `th23w2_x1` or `TH22N` promises. What follows the weights varies between libraries, but
 * an `m` there, as in `th22m` or `th12nm`, marks a gate of multi-threshold NCL, which sleeps and has no hysteresis.
 */
function promisedGate(name: string): string | undefined {
  const base = /^(?:ncl_?)?(th(?:24comp|xor0|and0|\d\d(?:w\d+)?))(?![\dw]|_?[ndbsr]{0,2}m)/i
    .exec(name)?.[1]
    .toUpperCase();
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

export function checkThresholdPrimitive({ name, at, initial = 0 }: Primitive, cell: Cell, sources: Sources): void {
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
