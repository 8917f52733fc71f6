import { range } from '../../support/lists.ts';
import { type HopTable, type Image, type Parent, SEGMENT_ENTRIES, type Write } from './image.ts';

export const PARENT_SEARCHES = ['pointers', 'scan'] as const;
export type ParentSearch = (typeof PARENT_SEARCHES)[number];

/** What the manager of the next-hop memory needs from the rest of the firmware. */
export interface Services {
  readonly image: Image;
  write(write: Write): void;
  /** Counts pipeline slots in which the CPU reads. */
  read(slots: number): void;
  /** Has the pipeline test every entry of a block for a pointer into the segment that starts at `first`. */
  scan(block: number, first: number): void;
  isAllocated(node: number): boolean;
  /** The first entry of a segment that was never used. */
  newSegment(): number;
}

interface Segment {
  readonly first: number;
  /** The trie block that holds the parents of all its tables. */
  block: number;
  used: number;
  /** By each table's first entry. Kept only where parents are found by pointers. */
  readonly parents: Map<number, Parent>;
}

/** Both words of every node in a block, in the order of a scan. */
export const entriesOf = (block: number, blockNodes: number): Parent[] =>
  range(2 * blockNodes).map((i) => ({ store: i % 2 ? 'end' : 'child', address: block * blockNodes + (i >> 1) }));

/** Next-hop tables, packed without holes into segments. */
export class NextHops {
  entriesInUse = 0;
  private readonly segments = new Map<number, Segment>();
  private readonly spares: Segment[] = [];
  /** For each trie block, its segments that are not full. */
  private readonly open: Set<Segment>[] = [];

  constructor(
    private readonly services: Services,
    private readonly search: ParentSearch,
  ) {}

  get segmentsInUse(): number {
    return this.segments.size - this.spares.length;
  }

  /** Writes a table that nothing points to yet. */
  store(parent: Parent, hops: readonly number[]): number {
    const block = this.services.image.blockOf(parent.address);
    return this.append(this.segmentWithRoom(block, hops.length), parent, hops);
  }

  load({ base, count }: HopTable): number[] {
    this.services.read(count);
    return Array.from({ length: count }, (_, i) => this.services.image.hop(base + i));
  }

  /** Notes that a table's parent has moved within its block. */
  reparent(base: number, parent: Parent): void {
    if (this.search === 'pointers') this.segmentAt(base).parents.set(base, parent);
  }

  /** Frees tables that no node points to any more, and closes the holes. */
  release(tables: readonly HopTable[]): void {
    const holed = new Set<Segment>();
    for (const { base, count } of tables.toSorted((a, b) => b.base - a.base)) {
      const segment = this.segmentAt(base);
      segment.parents.delete(base);
      this.entriesInUse -= count;
      if (base + count < segment.first + segment.used) holed.add(segment);
      else this.resize(segment, segment.used - count);
    }
    for (const segment of holed) this.compact(segment);
  }

  /** Each table is whole in the spare segment before its parent points there. The old segment becomes the spare. */
  private compact(old: Segment): void {
    const { image, write } = this.services;
    const parents = this.search === 'pointers' ? [...old.parents.values()] : this.scanForParents(old);
    const spare = this.spareFor(old.block);
    for (const parent of parents) {
      const hops = this.load(image.hopTable(parent));
      this.entriesInUse -= hops.length;
      write(image.repointed(parent, this.append(spare, parent, hops)));
    }
    old.parents.clear();
    this.resize(old, 0);
  }

  private scanForParents(segment: Segment): Parent[] {
    const { image, scan, isAllocated } = this.services;
    scan(segment.block, segment.first);
    return entriesOf(segment.block, image.blockNodes).filter((entry) => {
      const { base, count } = image.hopTable(entry);
      return isAllocated(entry.address) && count > 0 && this.segmentAt(base) === segment;
    });
  }

  private append(segment: Segment, parent: Parent, hops: readonly number[]): number {
    const { image, write } = this.services;
    const base = segment.first + segment.used;
    for (const [i, value] of hops.entries()) write({ ...image.hopPlace(base + i), value });
    this.resize(segment, segment.used + hops.length);
    this.entriesInUse += hops.length;
    this.reparent(base, parent);
    return base;
  }

  private resize(segment: Segment, used: number): void {
    this.open[segment.block] ??= new Set();
    segment.used = used;
    if (used > 0 && used < SEGMENT_ENTRIES) this.open[segment.block].add(segment);
    else this.open[segment.block].delete(segment);
    if (used === 0) this.spares.push(segment);
  }

  private segmentWithRoom(block: number, count: number): Segment {
    for (const segment of this.open[block] ?? []) if (segment.used + count <= SEGMENT_ENTRIES) return segment;
    return this.spareFor(block);
  }

  private spareFor(block: number): Segment {
    const segment = this.spares.pop() ?? { first: this.services.newSegment(), block, used: 0, parents: new Map() };
    segment.block = block;
    this.segments.set(segment.first, segment);
    return segment;
  }

  private segmentAt(entry: number): Segment {
    return this.segments.get(entry - (entry % SEGMENT_ENTRIES)) as Segment;
  }
}
