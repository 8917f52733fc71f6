import type { Bus, Net } from '../../../netlist/netlist.ts';
import { LANES, LaneWords } from '../../lanes.ts';
import { BATCH } from '../assembly/protocol.ts';
import type { Core } from '../core.ts';

/** A plane is four 32-bit parts. */
export const PARTS = BATCH / LANES;

/** Moves words between a bus's planes and `LaneWords`, a part at a time. */
export class BusPlanes {
  /** For each bit, where its rails' planes start among the words of memory. */
  readonly rail0: Int32Array;
  readonly rail1: Int32Array;

  constructor(
    private readonly core: Core,
    readonly bus: Bus,
    wordOf: (net: Net) => number,
    readonly lanes = new LaneWords(bus.rail1.length),
  ) {
    this.rail0 = Int32Array.from(bus.rail0, wordOf);
    this.rail1 = Int32Array.from(bus.rail1, wordOf);
  }

  /** Puts the lanes in `present` on the rails. Those in `kept` stay as they are, and the rest are NULL. */
  drive(part: number, present: number, kept = 0): void {
    const { rail0, rail1 } = this;
    const { words } = this.core;
    const { rows } = this.lanes;
    for (let bit = 0; bit < rail0.length; bit++) {
      words[rail0[bit] + part] = (words[rail0[bit] + part] & kept) | (~rows[bit] & present);
      words[rail1[bit] + part] = (words[rail1[bit] + part] & kept) | (rows[bit] & present);
    }
  }

  read(part: number): void {
    const { rail1 } = this;
    const { words } = this.core;
    const { rows } = this.lanes;
    for (let bit = 0; bit < rail1.length; bit++) rows[bit] = words[rail1[bit] + part];
  }

  /** The lanes in which the first bit is DATA. */
  presentIn(part: number): number {
    return this.core.words[this.rail0[0] + part] | this.core.words[this.rail1[0] + part];
  }
}
