import { NO_ROUTE, type Prefix, type Route } from '../../routes/table.ts';
import { InputError } from '../../support/diagnostic.ts';
import type { Figure } from '../engine.ts';
import { andInputs, histogramOf } from '../ip-split/estimate.ts';
import { bitsAt } from '../shared/expansion.ts';
import { longestFirst, NO_ROW, RowIndex } from '../shared/rows.ts';
import { copiesOf, FlatPrefixes, idOf, keyOf } from './field.ts';
import { sharedLuts } from './luts.ts';
import type { Plan } from './plan.ts';
import { matchLuts, selectionLuts, termHistogram } from './search.ts';

const MOST_TERMS = 2 ** 24;

/** The first position from `low` up to `high` that is not before the one sought. */
export function firstNotBefore(low: number, high: number, isBefore: (position: number) => boolean): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * The wired terms, bucket after bucket and longest first within each. A slot is a term's global address. One more slot
 * follows the terms: the default route's, which answers when none of them matches.
 */
export class Buckets {
  /** Longest first. The last is the default route, with NO_ROUTE where the table has none. */
  readonly routes: readonly Route[];
  readonly sizes: readonly number[];
  /** The slot of each bucket's first term, and then the default route's. */
  readonly bases: readonly number[];
  /** By slot, a position in `routes`. */
  readonly owners: Int32Array;
  private readonly flat: FlatPrefixes;
  private readonly indices: RowIndex[] = [];

  constructor(
    routes: readonly Route[],
    readonly plan: Plan,
  ) {
    const sorted = longestFirst(routes);
    if (sorted.at(-1)?.length !== 0) sorted.push({ address: 0n, length: 0, hop: NO_ROUTE });
    this.routes = sorted;
    this.flat = new FlatPrefixes(sorted, plan.width);
    this.sizes = this.flat.bucketSizes(plan.field);
    const bases = [0];
    for (const size of this.sizes) bases.push(bases[bases.length - 1] + size);
    this.bases = bases;
    if (this.terms > MOST_TERMS) {
      const [terms, limit] = [this.terms, MOST_TERMS].map((count) => count.toLocaleString('en-US'));
      throw new InputError(`cannot expand the table into ${terms} terms because the limit is ${limit}`, {
        remedy: 'end the bucket field earlier, or set search-field',
      });
    }
    this.owners = new Int32Array(this.terms + 1).fill(sorted.length - 1);
    const next = [...bases];
    for (const [position, { length }] of sorted.entries()) {
      const first = this.flat.firstBucket(position, plan.field);
      for (let copy = copiesOf(length, plan.field); copy-- > 0; ) this.owners[next[first + copy]++] = position;
    }
  }

  /** N + E, less a default route. It is also the default route's slot. */
  get terms(): number {
    return this.bases[this.sizes.length];
  }

  /** What a bucket's terms compare, in their order. */
  keysOf(bucket: number): Prefix[] {
    const owners = this.owners.subarray(this.bases[bucket], this.bases[bucket + 1]);
    return Array.from(owners, (position) => keyOf(this.routes[position], this.plan.width, this.plan.field));
  }

  /** Buckets share a term when their prefixes differ only inside the field. */
  distinctKeys(): Prefix[] {
    const { width, field } = this.plan;
    const keys = this.routes.slice(0, -1).map((route) => keyOf(route, width, field));
    return [...new Map(keys.map((key) => [idOf(key), key])).values()];
  }

  slotFor(address: bigint): number {
    const { width, field } = this.plan;
    const bucket = bitsAt(address, width, field.start, field.bits);
    this.indices[bucket] ??= new RowIndex(width - field.bits, this.keysOf(bucket));
    const local = this.indices[bucket].firstMatch(keyOf({ address, length: width }, width, field).address);
    return local === NO_ROW ? this.terms : this.bases[bucket] + local;
  }

  /** The slots of every copy of a route. */
  slotsOf(position: number): number[] {
    const { bases, owners, plan } = this;
    const { length } = this.routes[position];
    if (length === 0) return [this.terms];
    const first = this.flat.firstBucket(position, plan.field);
    return Array.from({ length: copiesOf(length, plan.field) }, (_, copy) =>
      firstNotBefore(bases[first + copy], bases[first + copy + 1], (slot) => owners[slot] < position),
    );
  }

  figures(): Record<string, Figure> {
    const { width, field, decoders } = this.plan;
    const lengths = histogramOf(this.routes, width);
    const terms = termHistogram(lengths, field);
    const prefixes = this.routes.length - 1;
    const largest = Math.max(...this.sizes);
    const distinct = this.distinctKeys();
    const end = field.start + field.bits;
    const literal = lengths.reduce(
      (sum, count, length) => sum + (length > 0 && length < end ? count * (2 ** (end - length) - 1) : 0),
      0,
    );
    return {
      bucketStart: { label: 'first bit of the bucket field (BIs)', value: field.start + 1 },
      bucketBits: { label: 'bucket field (n)', value: field.bits, unit: 'bits' },
      ...Object.fromEntries(
        decoders.map((size, i) => [`decoder${i + 1}`, { label: `decoder ${i + 1}`, value: size, unit: 'bits' }]),
      ),
      expansions: { label: 'terms added by expansion (E)', value: this.terms - prefixes },
      literalExpansions: { label: 'E if the bits before the field were expanded too', value: literal },
      largestBucket: { label: 'largest bucket (m)', value: largest },
      largestUnexpanded: { label: 'm without expansion', value: Math.max(...this.flat.bucketSizes(field, false)) },
      imbalance: { label: 'm over N / 2^n', value: (largest * this.sizes.length) / Math.max(1, prefixes) },
      meanAndSize: { label: 'inputs of an AND', value: andInputs(terms, decoders) / Math.max(1, this.terms) },
      distinctTerms: { label: 'distinct terms', value: distinct.length },
      luts: { label: 'estimated LUTs', value: sharedLuts(distinct, width - field.bits, decoders, this.sizes) },
      searchCost: {
        label: '  with nothing shared, as the searches count',
        value: matchLuts(terms, decoders) + selectionLuts(this.sizes),
      },
    };
  }
}
