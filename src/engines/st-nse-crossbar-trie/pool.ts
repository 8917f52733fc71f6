import { SEGMENT_NODES } from './image.ts';

const run = (count: number, first: number) => (2 ** count - 1) << first;

/** The firmware's books of the trie memory: which bank has each block, and which of its nodes are in tables. */
export class BlockPool {
  /** For each bank, a bit for each of its blocks. */
  private readonly vectors: bigint[];
  /** The OR of those. */
  private taken = 0n;
  /** ALLOC and START, a word for each segment and a bit for each node. */
  private readonly allocated: number[] = [];
  private readonly starts: number[] = [];
  /** For each bank, its segments that are not full. */
  private readonly open: Set<number>[];
  private readonly blockSegments: number;
  /** The most blocks that were ever taken. */
  peak = 0;
  nodesInUse = 0;

  constructor(
    banks: number,
    blockNodes: number,
    private readonly onTake: (block: number, bank: number) => void,
  ) {
    this.vectors = new Array(banks).fill(0n);
    this.open = this.vectors.map(() => new Set());
    this.blockSegments = blockNodes / SEGMENT_NODES;
  }

  get blocksInUse(): number {
    return this.taken.toString(2).replaceAll('0', '').length;
  }

  /** Segments that hold a table. */
  get segmentsInUse(): number {
    return this.allocated.filter((bits) => bits !== 0).length;
  }

  isAllocated(node: number): boolean {
    return ((this.allocated[Math.floor(node / SEGMENT_NODES)] >>> (node % SEGMENT_NODES)) & 1) === 1;
  }

  /** The first place in the bank's blocks where a table fits inside a segment. */
  allocate(bank: number, count: number): number {
    for (const segment of this.open[bank]) {
      for (let first = 0; first + count <= SEGMENT_NODES; first++) {
        if ((this.allocated[segment] & run(count, first)) !== 0) continue;
        this.allocated[segment] |= run(count, first);
        this.starts[segment] |= 1 << first;
        if (this.allocated[segment] === -1) this.open[bank].delete(segment);
        this.nodesInUse += count;
        return segment * SEGMENT_NODES + first;
      }
    }
    this.takeBlock(bank);
    return this.allocate(bank, count);
  }

  /** A table runs up to the next start or the next free node. A block that is left empty returns to the pool. */
  release(bank: number, table: number): void {
    const [segment, first] = [Math.floor(table / SEGMENT_NODES), table % SEGMENT_NODES];
    const continues = this.allocated[segment] & ~this.starts[segment];
    let count = 1;
    while (first + count < SEGMENT_NODES && (continues >>> (first + count)) & 1) count++;
    this.allocated[segment] &= ~run(count, first);
    this.starts[segment] &= ~(1 << first);
    this.nodesInUse -= count;
    this.open[bank].add(segment);
    const block = Math.floor(segment / this.blockSegments);
    if (this.segmentsOf(block).some((other) => this.allocated[other] !== 0)) return;
    for (const other of this.segmentsOf(block)) this.open[bank].delete(other);
    this.setVector(bank, this.vectors[bank] & ~(1n << BigInt(block)));
  }

  private takeBlock(bank: number): void {
    const firstZero = ~this.taken & (this.taken + 1n);
    const block = firstZero.toString(2).length - 1;
    this.setVector(bank, this.vectors[bank] | firstZero);
    this.peak = Math.max(this.peak, block + 1);
    for (const segment of this.segmentsOf(block)) {
      this.allocated[segment] = 0;
      this.starts[segment] = 0;
      this.open[bank].add(segment);
    }
    this.onTake(block, bank);
  }

  private setVector(bank: number, vector: bigint): void {
    this.vectors[bank] = vector;
    this.taken = this.vectors.reduce((all, one) => all | one, 0n);
  }

  private segmentsOf(block: number): number[] {
    return Array.from({ length: this.blockSegments }, (_, i) => block * this.blockSegments + i);
  }
}
