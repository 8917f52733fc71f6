import { nodeOnPath } from '../shared/bitmap.ts';
import { HostRam } from '../shared/host-ram.ts';

/** One stage of the tree bitmap. Node 0 stands for none. */
export interface TailStage {
  readonly stride: number;
  /** Tail bits that are left after it. */
  readonly after: number;
  readonly bitmaps: HostRam<number>;
  /** By node and digit: a node of the next stage, or in the last the hop's code of a route of full length. */
  readonly children: HostRam<number>;
  /** Codes of hops, by node and position in its bitmap. */
  readonly results: HostRam<number>;
}

const digitOf = ({ stride, after }: TailStage, bits: number) => (bits >> after) % 2 ** stride;

/** The last bits of the search: a tree bitmap under each match that has routes too short for another phase. */
export class Tail {
  /** A node of the first stage, by match ID. */
  readonly roots = new HostRam<number>();
  readonly stages: readonly TailStage[];

  constructor(bits: number) {
    const stride = Math.ceil(bits / 2);
    this.stages = (bits > 1 ? [stride, 0] : [0]).map((after) => ({
      stride,
      after,
      bitmaps: new HostRam(1, 1),
      children: new HostRam(),
      results: new HostRam(),
    }));
  }

  /** The code of the longest route under a match that covers `bits`, or 0. */
  search(id: number, bits: number): number {
    let next = this.roots.words[id] ?? 0;
    let best = 0;
    for (const stage of this.stages) {
      const { stride, bitmaps, children, results } = stage;
      const digit = digitOf(stage, bits);
      for (let depth = 0; depth < stride; depth++) {
        const position = nodeOnPath(digit, stride, depth);
        if (((bitmaps.words[next] ?? 0) >> position) & 1) best = results.words[next * 2 ** stride + position] ?? 0;
      }
      next = children.words[next * 2 ** stride + digit] ?? 0;
    }
    return next || best;
  }

  /** Stores the code of the route of the first `length` of `bits`. A code of 0 removes it. */
  set(id: number, bits: number, length: number, code: number): void {
    this.roots.write(id, this.edit(0, this.roots.words[id] ?? 0, bits, length, code));
  }

  /** Returns what the slot that held `old` is to hold. A node is released only when empty, so a new one is clean. */
  private edit(level: number, old: number, bits: number, length: number, code: number): number {
    const stage = this.stages[level];
    if (!stage) return code;
    const { stride, bitmaps, children, results } = stage;
    const node = old || bitmaps.allocate();
    const first = node * 2 ** stride;
    const digit = digitOf(stage, bits);
    let bitmap = bitmaps.words[node] ?? 0;
    if (length < stride) {
      const position = nodeOnPath(digit, stride, length);
      bitmap = code ? bitmap | (1 << position) : bitmap & ~(1 << position);
      bitmaps.write(node, bitmap);
      if (code) results.write(first + position, code);
    } else {
      const child = children.words[first + digit] ?? 0;
      children.write(first + digit, this.edit(level + 1, child, bits, length - stride, code));
    }
    if (code || bitmap || children.words.slice(first, first + 2 ** stride).some(Boolean)) return node;
    bitmaps.release(node);
    return 0;
  }
}
