import { lastAddress, prefixOf } from '../../routes/prefix.ts';
import { NO_ROUTE, type Prefix, type Route, type Update } from '../../routes/table.ts';
import { hopCode } from '../engine.ts';
import { Buckets, firstNotBefore } from '../ip-split-bucket/buckets.ts';
import type { Plan } from '../ip-split-bucket/plan.ts';
import { compareLongestFirst, NO_ROW } from '../shared/rows.ts';

/** An engine's answer as it is stored. `rank` is the prefix's length plus one, and 0 for no match. */
export type Answer = { rank: number; hop: number };

export const NO_ANSWER: Answer = { rank: 0, hop: hopCode(NO_ROUTE) };
export const answerOf = ({ length, hop }: Route): Answer =>
  hop === NO_ROUTE ? NO_ANSWER : { rank: length + 1, hop: hopCode(hop) };

/**
 * The host's copy of one wired engine and its two RAMs. Every slot of a prefix holds the longest live prefix of this
 * engine that covers it, which is the prefix itself until it is withdrawn.
 */
export class MainEngine {
  readonly buckets: Buckets;
  /** By slot. */
  private readonly ranks: Uint8Array;
  private readonly hops: Int32Array;
  /** By position: the wired routes with their hops of now. */
  private readonly current: Route[];

  constructor(routes: readonly Route[], plan: Plan) {
    this.buckets = new Buckets(routes, plan);
    const { owners } = this.buckets;
    this.current = [...this.buckets.routes];
    this.ranks = new Uint8Array(owners.length);
    this.hops = new Int32Array(owners.length);
    for (let slot = 0; slot < owners.length; slot++) this.store(slot, answerOf(this.current[owners[slot]]));
  }

  answerAt(slot: number): Answer {
    return { rank: this.ranks[slot], hop: this.hops[slot] };
  }

  liveRoutes(): Route[] {
    return this.current.filter(({ hop }) => hop !== NO_ROUTE);
  }

  /** Undefined for a prefix that has no term, and NO_ROUTE for one that has been withdrawn. */
  hopOf(prefix: Prefix): number | undefined {
    return this.current[this.positionOf(prefix)]?.hop;
  }

  /** Applies an update of a wired prefix, and returns the slots that it changed. */
  apply(update: Update): number[] {
    const position = this.positionOf(update);
    this.current[position] = update;
    return [position, ...this.withdrawnInside(update)].flatMap((affected) => {
      const answer = this.coverOf(this.current[affected]);
      const slots = this.buckets.slotsOf(affected);
      if (this.ranks[slots[0]] === answer.rank && this.hops[slots[0]] === answer.hop) return [];
      for (const slot of slots) this.store(slot, answer);
      return slots;
    });
  }

  private store(slot: number, { rank, hop }: Answer): void {
    this.ranks[slot] = rank;
    this.hops[slot] = hop;
  }

  private coverOf({ address, length }: Prefix): Answer {
    for (let shorter = length; shorter >= 0; shorter--) {
      const hop = this.hopOf(prefixOf(address, shorter, this.buckets.plan.width)) ?? NO_ROUTE;
      if (hop !== NO_ROUTE) return answerOf({ address, length: shorter, hop });
    }
    return NO_ANSWER;
  }

  private *withdrawnInside(prefix: Prefix): Generator<number> {
    const { width } = this.buckets.plan;
    const after = lastAddress(prefix, width) + 1n;
    for (let length = prefix.length + 1; length <= width; length++) {
      const end = this.placeOf({ address: after, length });
      for (let position = this.placeOf({ address: prefix.address, length }); position < end; position++) {
        if (this.current[position].hop === NO_ROUTE) yield position;
      }
    }
  }

  private placeOf(prefix: Prefix): number {
    return firstNotBefore(
      0,
      this.current.length,
      (position) => compareLongestFirst(this.current[position], prefix) < 0,
    );
  }

  private positionOf(prefix: Prefix): number {
    const place = this.placeOf(prefix);
    return place < this.current.length && compareLongestFirst(this.current[place], prefix) === 0 ? place : NO_ROW;
  }
}
