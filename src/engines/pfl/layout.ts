import { InputError } from '../../support/diagnostic.ts';
import type { Level, Levels } from './levels.ts';

const MAX_SLOTS = 2 ** 20;

/** A level with its sizes settled. */
export interface Module {
  readonly level: Level;
  /** The slots of the levels before it, and so where its slice of the next-hop RAM starts. */
  readonly base: number;
  /** The bitmap leaves out the node numbers below this one. */
  readonly firstNode: number;
  readonly word: { bitmap: number; count: number };
}

export interface Layout {
  readonly modules: readonly Module[];
  /** Address bits of a node in the next-hop RAM. */
  readonly nodeBits: number;
  readonly nextHopWords: number;
}

/** Gives each associative level its slots: from a list such as "512,128", or with none as many as `grown` needed. */
export function provideSlots({ all }: Levels, grown: Levels, list: string): void {
  const positions = [...all.keys()].filter((i) => !all[i].isDirect);
  const needed = positions.map((i) => grown.all[i].slots.length);
  const given = list === '' ? needed : list.split(',').map((text) => (/^\s*\d+\s*$/.test(text) ? Number(text) : -1));
  if (given.length !== needed.length || given.some((slots) => slots < 0 || slots > MAX_SLOTS)) {
    throw new InputError(`cannot set slots to ${JSON.stringify(list)}`, {
      remedy: `give a number up to ${MAX_SLOTS} for each of the ${needed.length} associative levels, with commas between`,
    });
  }
  for (const [i, position] of positions.entries()) {
    if (given[i] < needed[i]) {
      throw new InputError(
        `cannot fit the routes because level ${position + 1} has ${given[i]} slots and needs ${needed[i]}`,
        { remedy: `set slots to ${needed.join(',')} or more, or leave it empty` },
      );
    }
    all[position].capacity = given[i];
  }
}

export function layoutOf({ all }: Levels, leavesOnly: boolean): Layout {
  const nodeBits = all[0].stride + (leavesOnly ? 0 : 1);
  let slots = 0;
  const modules = all.map((level) => {
    const firstNode = 2 ** level.depths[0];
    const word = { bitmap: 2 ** (level.stride + 1) - firstNode, count: level.isDirect ? 0 : level.stride + 2 };
    slots += level.capacity;
    return { level, base: slots - level.capacity, firstNode, word };
  });
  return { modules: modules.filter(({ level }) => level.capacity > 0), nodeBits, nextHopWords: slots * 2 ** nodeBits };
}

export function bitmapWords({ level, firstNode }: Module) {
  return Array.from(
    level.slots,
    (subtree) =>
      subtree && {
        bitmap: BigInt(`0b${subtree.bitmap.slice(firstNode).reverse().join('')}`),
        count: level.isDirect ? 0 : subtree.count,
      },
  );
}

export function nextHopWords({ modules, nodeBits }: Layout): number[] {
  const words: number[] = [];
  for (const { level, base } of modules) {
    for (const [slot, subtree] of level.slots.entries()) {
      for (const [node, hop] of subtree?.hops.entries() ?? []) {
        if (hop > 0) words[(base + slot) * 2 ** nodeBits + (node % 2 ** nodeBits)] = hop;
      }
    }
  }
  return words;
}
