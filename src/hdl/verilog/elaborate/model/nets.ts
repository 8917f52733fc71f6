import type { NetlistBuilder } from '../../../../netlist/builder.ts';
import type { Net } from '../../../../netlist/netlist.ts';
import type { Bit } from '../../../processes/expressions/data.ts';

/** The design's bits start after the two constants. */
export const FIRST_BASE = 2;

export const globalBit = (base: number, bit: Bit): number => (bit < 0 ? -1 - bit : base + bit);

/** Which bits of the whole design are one net. A net is made when it is first asked for, after every join. */
export class Nets {
  /** A bit's representative plus one, or 0 for a representative. */
  private readonly links: Int32Array;
  private readonly nets: Int32Array;

  constructor(
    private readonly builder: NetlistBuilder,
    bitCount: number,
  ) {
    this.links = new Int32Array(FIRST_BASE + bitCount);
    this.nets = new Int32Array(FIRST_BASE + bitCount).fill(-1);
  }

  /** False if that would short the two constants. */
  join(a: number, b: number): boolean {
    const first = this.find(a);
    const second = this.find(b);
    if (first === second) return true;
    const higher = Math.max(first, second);
    if (higher >= FIRST_BASE) this.links[higher] = Math.min(first, second) + 1;
    return higher >= FIRST_BASE;
  }

  /** The representative, which is 0 or 1 for a constant. */
  find(bit: number): number {
    const { links } = this;
    let root = bit;
    while (links[root] !== 0) root = links[root] - 1;
    for (let step = bit; step !== root; ) {
      const next = links[step] - 1;
      links[step] = root + 1;
      step = next;
    }
    return root;
  }

  net(base: number, bit: Bit): Net {
    const root = this.find(globalBit(base, bit));
    if (this.nets[root] < 0)
      this.nets[root] = root < FIRST_BASE ? this.builder.constant(root ? 1 : 0) : this.builder.net();
    return this.nets[root];
  }

  /** The nets that have been made for the two constants. */
  constants(): Net[] {
    return [...this.nets.subarray(0, FIRST_BASE)].filter((net) => net >= 0);
  }

  of(base: number, bits: readonly Bit[]): Net[] {
    const nets = new Array<Net>(bits.length);
    for (let i = 0; i < bits.length; i++) nets[i] = this.net(base, bits[i]);
    return nets;
  }

  run(base: number, first: Bit, count: number): Net[] {
    const nets = new Array<Net>(count);
    for (let i = 0; i < count; i++) nets[i] = this.net(base, first + i);
    return nets;
  }
}
