import { NO_ROUTE, type Update } from '../../routes/table.ts';
import { hopCode, hopOfCode } from '../engine.ts';
import type { BinaryTrie, Slot } from '../shared/binary-trie.ts';
import { bitsAt, expand } from '../shared/expansion.ts';
import { HostRam, noRoom } from '../shared/host-ram.ts';
import { type Mapping, mapSubtries, type Node } from './mapping.ts';

/**
 * Half of a node, picked by the next address bit: a child's number and the stages to it. A distance of 0 marks a leaf,
 * whose two words both hold the code of its hop.
 */
export interface Pointer {
  readonly distance: number;
  readonly value: number;
}

interface Place {
  readonly stage: number;
  readonly index: number;
}

export const MISS: Pointer = { distance: 0, value: hopCode(NO_ROUTE) };

/** The search in software, counting its reads. */
export class Walker {
  private lookups = 0;
  private reads = 0;

  constructor(
    private readonly stages: readonly HostRam<Pointer>[],
    private readonly width: number,
    private readonly stride: number,
  ) {}

  get meanReads(): number {
    return this.reads / (this.lookups || 1);
  }

  /** `pointer` leads to the root, from just before the first stage. */
  lookup(address: bigint, pointer: Pointer): number {
    const { stages, width } = this;
    this.lookups++;
    for (let stage = -1, depth = this.stride; pointer.distance > 0; depth++) {
      stage = (stage + pointer.distance) % stages.length;
      pointer = stages[stage].words[2 * pointer.value + bitsAt(address, width, depth, 1)] ?? MISS;
      this.reads++;
    }
    return hopOfCode(pointer.value);
  }
}

/** What the stages hold. A root's number in the first stage is the value of the first `stride` address bits. */
export class LinearPipeline {
  readonly stages: HostRam<Pointer>[];

  constructor(
    private readonly trie: BinaryTrie,
    readonly stride: number,
    stageCount: number,
    private readonly mapping: Mapping,
  ) {
    this.stages = Array.from({ length: stageCount }, (_, stage) => new HostRam(2, stage === 0 ? 2 ** stride : 0));
    const store = ({ hop, children }: Node, place: Place): Place => {
      const places = children?.map((child) => store(child, this.allocate(child.stage)));
      return this.write(place, hop, places);
    };
    for (const [index, root] of mapSubtries(trie, stride, stageCount, mapping).entries()) {
      store(root, { stage: 0, index });
    }
  }

  apply(update: Update): void {
    const { trie, stride } = this;
    if (update.hop !== NO_ROUTE && update.length >= stride + this.stages.length) throw noRoom('the stages');
    trie.apply(update);
    for (const index of expand(update, trie.width, 0, stride)) {
      const root = { stage: 0, index };
      this.refresh(root, this.childrenOf(root), trie.descend(trie.root, index, stride), stride, update);
    }
  }

  /** Writes the node at `place` anew, and all below it that `changed` touches. `old` are the children that it had. */
  private refresh(place: Place, old: Place[] | undefined, slot: Slot, depth: number, changed: Update): Place {
    const { trie } = this;
    if (trie.isLeaf(slot.node)) {
      for (const child of old ?? []) this.release(child);
      return this.write(place, slot.hop);
    }
    const touched = expand(changed, trie.width, depth, 1);
    const children = [0, 1].map((bit) => {
      const had = old?.[bit];
      if (had && !touched.includes(bit)) return had;
      const below = trie.descend(slot, bit);
      const grows = touched.includes(bit) && changed.hop !== NO_ROUTE;
      const latest = this.stages.length - 1 - (grows ? Math.max(0, changed.length - depth - 1) : 0);
      // A node only ever moves to an earlier stage, so the children that it keeps are still after it.
      const grandchildren = had && this.childrenOf(had);
      const stays = had && had.stage <= latest;
      if (had && !stays) this.stages[had.stage].release(had.index);
      const home = stays ? had : this.allocate(this.stageBetween(place.stage + 1, latest));
      return this.refresh(home, grandchildren, below, depth + 1, changed);
    });
    return this.write(place, slot.hop, children);
  }

  private stageBetween(first: number, last: number): number {
    let best = first;
    for (let stage = first + 1; stage <= last && this.mapping === 'balanced'; stage++) {
      if (this.stages[stage].blocksInUse < this.stages[best].blocksInUse) best = stage;
    }
    return best;
  }

  private allocate(stage: number): Place {
    return { stage, index: this.stages[stage].allocate() };
  }

  private release(place: Place): void {
    for (const child of this.childrenOf(place) ?? []) this.release(child);
    this.stages[place.stage].release(place.index);
  }

  private wordAt({ stage, index }: Place, bit: number): Pointer {
    return this.stages[stage].words[2 * index + bit] ?? MISS;
  }

  private childrenOf(place: Place): Place[] | undefined {
    const words = [0, 1].map((bit) => this.wordAt(place, bit));
    if (words[0].distance === 0) return undefined;
    return words.map(({ distance, value }) => ({ stage: place.stage + distance, index: value }));
  }

  private write(place: Place, hop: number, children?: Place[]): Place {
    const leaf = { distance: 0, value: hopCode(hop) };
    for (const bit of [0, 1]) {
      const word = children ? { distance: children[bit].stage - place.stage, value: children[bit].index } : leaf;
      this.stages[place.stage].write(2 * place.index + bit, word);
    }
    return place;
  }
}
