import type { Cell } from '../../../../netlist/cell.ts';
import { type Bit, HIGH } from '../../../processes/expressions/data.ts';
import type { Body } from '../model/body.ts';
import { FIRST_BASE, globalBit } from '../model/nets.ts';

const MOST_GATES = 40;
const MOST_BITS = 1000;

/** A gate, or without a cell a copy. */
interface Step {
  cell?: Cell;
  output: number;
  inputs: number[];
  initial: number;
}

/** The gates of a body and those below it, with joined bits as copies. False if it holds anything but gates. */
function collect(body: Body, base: number, steps: Step[]): boolean {
  const at = (bit: Bit) => globalBit(base, bit);
  const copy = (output: number, input: number) => steps.push({ output, inputs: [input], initial: 0 });
  for (const gate of body.gates) steps.push({ ...gate, output: at(gate.output), inputs: gate.inputs.map(at) });
  const pairs = [...body.joins, ...body.supplies];
  for (let i = 0; i < pairs.length; i += 2) copy(at(pairs[i]), at(pairs[i + 1]));
  for (const { early, late } of body.pathGroups) copy(at(late), at(early));
  const others = [
    body.processes,
    body.assignments,
    body.switches,
    body.traits,
    body.links,
    body.remotes,
    body.mutexes,
    body.initialisers,
  ];
  if (others.some((list) => list.length > 0) || steps.length > MOST_GATES) return false;
  return body.children.every(({ body: inner, firstConnection, offset }) => {
    const innerBase = base + body.bitCount + offset;
    for (const { data, start } of inner.ports) {
      for (let i = start; i < start + data.shape.width; i++) {
        const outer = body.connections[firstConnection + i];
        if (outer < HIGH) continue;
        if (data.direction === 'input') copy(innerBase + inner.portBits[i], at(outer));
        else copy(at(outer), innerBase + inner.portBits[i]);
      }
    }
    return collect(inner, innerBase, steps);
  });
}

/** Applies input words one after another from power-up, and gives the output that the last one leaves. */
export type Probe = (...words: number[]) => number;

/** Runs a library cell without its delays. Nothing if the body is large, or holds more than gates. */
export function bodyProbe(body: Body, inputs: readonly Bit[], output: Bit): Probe | undefined {
  const steps: Step[] = [];
  if (body.totalBits > MOST_BITS || !collect(body, FIRST_BASE, steps)) return undefined;
  // A port that stands for another net is the second of a pair of aliases.
  const netOf = (port: Bit) => body.aliases.find((_, i) => i % 2 === 0 && body.aliases[i + 1] === port) ?? port;
  return (...words) => {
    const levels = new Uint8Array(FIRST_BASE + body.totalBits);
    levels[globalBit(0, HIGH)] = 1;
    const states = steps.map(({ initial }) => initial);
    for (const word of words) {
      for (const [pin, bit] of inputs.entries()) levels[FIRST_BASE + netOf(bit)] = (word >> pin) & 1;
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
    return levels[FIRST_BASE + netOf(output)];
  };
}
