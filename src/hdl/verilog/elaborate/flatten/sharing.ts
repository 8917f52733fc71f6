import { type Bit, wordShape } from '../../../processes/expressions/data.ts';
import { fail, type Position } from '../../../sources.ts';
import type { Body } from '../model/body.ts';
import { FIRST_BASE, globalBit, type Nets } from '../model/nets.ts';

/** A bit's marks. Below them is its number of drivers, which is counted up to two. */
const [DRIVERS, VARIABLE, SHARED, SUPPLIED] = [3, 4, 8, 16];

/** An assignment of one bit to another that cannot make them one net. */
export interface Copy {
  target: number;
  source: number;
  at: Position;
}

/**
 * Decides which bits of the whole design are one net, and which nets are shared: resolved from several drivers. Ports
 * always join their two sides. An assignment joins its two sides too, unless something else acts on either.
 */
export class Sharing {
  private readonly marks: Uint8Array;
  /** Triples of a target, its source and where that was written. */
  private readonly copies: number[] = [];
  private readonly supplies: number[] = [];

  constructor(
    private readonly nets: Nets,
    bitCount: number,
  ) {
    this.marks = new Uint8Array(FIRST_BASE + bitCount);
  }

  /** Takes note of an instance. Call it before `connect` for any of its bits. */
  add(body: Body, base: number): void {
    for (const { output } of body.gates) this.drive(base + output);
    for (const { late, isSwitched } of body.pathGroups) if (!isSwitched) this.drive(base + late);
    if (body.guest) for (const bit of body.guest.drivenBits) this.drive(base + bit);
    if (!body.hasOnlyGates) this.addOthers(body, base);
  }

  private addOthers(body: Body, base: number): void {
    const { marks } = this;
    const { at } = body.module;
    const pairs = (list: readonly Bit[], take: (first: number, second: number) => void) => {
      for (let i = 0; i < list.length; i += 2) take(globalBit(base, list[i]), globalBit(base, list[i + 1]));
    };
    const addVariable = (first: Bit, width: number) => marks.fill(VARIABLE, base + first, base + first + width);
    for (const { drivenBit, shape } of body.variables) addVariable(drivenBit, shape.width);
    for (const [{ shape }, words] of body.memoryBits)
      for (const first of words.values()) addVariable(first, wordShape(shape).width);
    for (const { grants } of body.mutexes) for (const bit of grants) this.drive(base + bit);
    for (const { output } of body.switches) this.share(base + output);
    for (const { ends } of body.links) for (const bit of ends) this.share(base + bit);
    for (const { bit } of body.traits) this.share(base + bit);
    pairs(body.joins, (target, source) => this.copy(target, source, at));
    pairs(body.aliases, (first, second) => this.connect(first, second, at));
    pairs(body.supplies, (bit, level) => this.supplies.push(bit, level, at));
  }

  /** Counts a driver. */
  drive(bit: number): void {
    if ((this.marks[bit] & DRIVERS) < 2) this.marks[bit]++;
  }

  share(bit: number): void {
    this.marks[bit] |= SHARED;
  }

  /** The two sides of a port. A variable only drives the other side. */
  connect(a: number, b: number, at: Position): void {
    if (this.marks[a] & VARIABLE) this.copy(b, a, at);
    else if (this.marks[b] & VARIABLE) this.copy(a, b, at);
    else this.join(a, b, at);
  }

  /**
   * Joins the rest. With `resolvesAll`, as in four states, any net may have several drivers. Gives the nets that are
   * shared, by their representative and with the level of their supply if they have one, and the copies that remain.
   */
  finish(resolvesAll: boolean, showsStrengths: boolean): { shared: Map<number, number | undefined>; copies: Copy[] } {
    const { marks, nets, supplies } = this;
    for (let bit = FIRST_BASE; bit < marks.length; bit++) {
      const root = marks[bit] === 0 ? bit : nets.find(bit);
      if (root === bit) continue;
      const drivers = Math.min(2, (marks[root] & DRIVERS) + (marks[bit] & DRIVERS));
      marks[root] = ((marks[root] | marks[bit]) & ~DRIVERS) | drivers;
      marks[bit] = 0;
    }
    const shared = new Map<number, number | undefined>();
    const tied: number[] = [];
    for (let i = 0; i < supplies.length; i += 3) {
      const root = nets.find(supplies[i]);
      if (resolvesAll && (showsStrengths || marks[root] & (SHARED | DRIVERS))) shared.set(root, supplies[i + 1]);
      else tied.push(root, supplies[i + 1], supplies[i + 2]);
      marks[root] |= SUPPLIED;
    }
    for (let root = FIRST_BASE; root < marks.length; root++) {
      const isShared = marks[root] & SHARED || (resolvesAll && (marks[root] & DRIVERS) > 1);
      if (isShared && !(marks[root] & SUPPLIED)) shared.set(root, undefined);
    }
    const copies: Copy[] = [];
    for (let i = 0; i < this.copies.length; i += 3) {
      const [target, source, at] = [this.copies[i], this.copies[i + 1], this.copies[i + 2]];
      const isApart =
        shared.size > 0 && (shared.has(nets.find(target)) || (resolvesAll && shared.has(nets.find(source))));
      if (isApart) copies.push({ target, source, at });
      else tied.push(target, source, at);
    }
    // A join may give a shared net another representative.
    for (let i = 0; i < tied.length; i += 3) this.join(tied[i], tied[i + 1], tied[i + 2]);
    return { shared: new Map([...shared].map(([root, level]) => [nets.find(root), level])), copies };
  }

  private copy(target: number, source: number, at: Position): void {
    this.drive(target);
    this.copies.push(target, source, at);
  }

  private join(a: number, b: number, at: Position): void {
    if (!this.nets.join(a, b)) fail(at, 'cannot tie one net to both 0 and 1');
  }
}
