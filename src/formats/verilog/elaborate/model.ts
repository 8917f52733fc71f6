import type { Cell } from '../../../netlist/cell.ts';
import { type Bit, type Body, HIGH } from './body.ts';
import { FIRST_BASE, globalBit } from './nets.ts';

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
  for (let i = 0; i < body.joins.length; i += 2) copy(at(body.joins[i]), at(body.joins[i + 1]));
  for (const { early, late } of body.pathGroups) copy(at(late), at(early));
  const others = [body.processes, body.assignments, body.switches, body.pulls, body.mutexes, body.initialisers];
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

/** The level of every bit, and then the state of every step. */
export type ModelState = Uint8Array;

/** A library cell without its delays, for learning what it does while the design is still being read. */
export class CellModel {
  private constructor(
    private readonly steps: readonly Step[],
    private readonly bitCount: number,
  ) {}

  /** Nothing if the body is large, or holds more than gates. */
  static of(body: Body): CellModel | undefined {
    const steps: Step[] = [];
    const isPlain = body.totalBits <= MOST_BITS && collect(body, FIRST_BASE, steps);
    return isPlain ? new CellModel(steps, FIRST_BASE + body.totalBits) : undefined;
  }

  powerUp(): ModelState {
    const state = new Uint8Array(this.bitCount + this.steps.length);
    state[globalBit(0, HIGH)] = 1;
    for (const [i, { initial }] of this.steps.entries()) state[this.bitCount + i] = initial;
    return state;
  }

  level(state: ModelState, bit: Bit): number {
    return state[globalBit(FIRST_BASE, bit)];
  }

  /** Where the cell comes to rest once each of `bits` has the level of its place in `word`. */
  after(before: ModelState, bits: readonly Bit[], word: number): ModelState {
    const { steps, bitCount } = this;
    const state = before.slice();
    for (const [pin, bit] of bits.entries()) state[FIRST_BASE + bit] = (word >> pin) & 1;
    for (let pass = 0, changed = true; changed && pass <= steps.length; pass++) {
      changed = false;
      for (const [i, { cell, output, inputs }] of steps.entries()) {
        const read = inputs.reduce((sum, bit, pin) => sum | (state[bit] << pin), 0);
        const next = cell ? cell.table[(read << cell.stateBits) | state[bitCount + i]] : read;
        changed ||= state[output] !== (next & 1);
        state[bitCount + i] = next;
        state[output] = next & 1;
      }
    }
    return state;
  }
}
