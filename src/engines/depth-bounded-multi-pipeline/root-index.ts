import { prefixOf } from '../../routes/prefix.ts';
import type { Prefix } from '../../routes/table.ts';
import { bitsAt } from '../shared/expansion.ts';
import { HostRam } from '../shared/host-ram.ts';
import type { Root } from './partition.ts';

/** Where a lookup starts. A distance of 1 is the first stage, and 0 means that no route can match. */
export interface Start {
  readonly pipeline: number;
  readonly distance: number;
  readonly address: number;
  /** Address bits that the root has used up. */
  readonly depth: number;
}

function startOf({ node, length }: Root): Start {
  return {
    pipeline: node?.pipeline ?? 0,
    distance: (node?.stage ?? -1) + 1,
    address: node?.address ?? 0,
    depth: length,
  };
}

/** The two-part index: SRAM_A for the roots of the initial stride, and a TCAM with SRAM_B for the deeper ones. */
export class RootIndex {
  readonly topStarts: HostRam<Start>;
  /** A row that has fallen out of use holds null. */
  readonly rows = new HostRam<Prefix | null>();
  readonly deepStarts = new HostRam<Start>();
  /** As in the TCAM: longest first. */
  readonly deep: Root[] = [];
  /** The longest root that it has ever held. */
  longest = 0;
  private readonly positions = new Map<number, number>();

  constructor(
    private readonly width: number,
    private readonly stride: number,
    readonly top: readonly Root[],
    deep: readonly Root[],
  ) {
    this.topStarts = new HostRam(1, top.length);
    for (const root of top) this.store(root);
    for (const root of deep.toSorted((a, b) => b.length - a.length)) this.put(this.rows.allocate(), root);
  }

  /** The TCAM's answer: the row of the longest deep root that covers a prefix. */
  rowOf({ address, length }: Prefix): number | undefined {
    for (let depth = Math.min(length, this.longest); depth > this.stride; depth--) {
      const position = this.positions.get(this.keyOf(prefixOf(address, depth, this.width)));
      if (position !== undefined) return position;
    }
    return undefined;
  }

  topOf(address: bigint): number {
    return bitsAt(address, this.width, 0, this.stride);
  }

  /** Notes where a root's node now is. */
  store(root: Root): void {
    const position = this.positions.get(this.keyOf(root));
    if (position === undefined) this.topStarts.write(this.topOf(root.address), startOf(root));
    else this.deepStarts.write(position, startOf(root));
  }

  /** Makes room by moving one row of each shorter length down. */
  add(root: Root): void {
    let hole = this.rows.allocate();
    while (hole > 0 && this.deep[hole - 1].length < root.length) {
      const first = this.deep.findIndex(({ length }) => length === this.deep[hole - 1].length);
      this.put(hole, this.deep[first]);
      hole = first;
    }
    this.put(hole, root);
  }

  /** Closes the gap by moving one row of each length up. */
  remove(root: Root): void {
    const { deep } = this;
    for (let hole = deep.indexOf(root); hole < deep.length - 1; ) {
      const last = deep.findLastIndex(({ length }) => length === deep[hole + 1].length);
      this.put(hole, deep[last]);
      hole = last;
    }
    this.positions.delete(this.keyOf(root));
    deep.pop();
    this.rows.write(deep.length, null);
    this.rows.release(deep.length);
  }

  private put(position: number, root: Root): void {
    this.deep[position] = root;
    this.positions.set(this.keyOf(root), position);
    this.longest = Math.max(this.longest, root.length);
    this.rows.write(position, { address: root.address, length: root.length });
    this.store(root);
  }

  private keyOf({ address, length }: Prefix): number {
    return 2 ** length + bitsAt(address, this.width, 0, length);
  }
}
