import { bitsFor, cat, constant, selectOneHot, type Word, type Words } from '../../design/index.ts';
import { covers } from '../../routes/prefix.ts';
import { NO_ROUTE, type Prefix } from '../../routes/table.ts';
import { hopCode } from '../engine.ts';
import type { HostRam } from '../shared/host-ram.ts';
import { keysBelow } from '../shared/prefix-b-tree.ts';
import { type Stored, stored } from '../shared/stored.ts';
import { onlyLine } from '../shared/ternary.ts';
import type { NodeWord } from './node-ram.ts';

/** Keys stand for the address bits after the first `segmentBits`, up to `longest`. */
export interface KeyFormat {
  width: number;
  segmentBits: number;
  longest: number;
  hopBits: number;
}

const ones = (count: number) => (1n << BigInt(count)) - 1n;

/** The prefix's bits, a zero, and then ones. */
export function liteKey({ address, length }: Prefix, { width, segmentBits, longest }: KeyFormat): bigint {
  const bits = BigInt.asUintN(longest - segmentBits, address >> BigInt(width - longest));
  return (bits << 1n) | ones(longest - length);
}

const nodeShape = (order: number, keyBits: number, hopBits: number, base: number) => ({
  keys: new Array<number>(order - 1).fill(keyBits),
  hops: new Array<number>(order - 1).fill(hopBits),
  base,
});
export type NodeShape = ReturnType<typeof nodeShape>;
export type Node = Words<NodeShape>;

/** An empty slot's key is all ones, and so is a leaf's base. `below` is the depth of the RAM that children are in. */
export function storedNodes(
  host: HostRam<NodeWord>,
  { name, order, depth, below }: { name: string; order: number; depth: number; below: number },
  format: KeyFormat,
): Stored<NodeShape> {
  const keyBits = format.longest - format.segmentBits + 1;
  const shape = nodeShape(order, keyBits, format.hopBits, bitsFor(below));
  return stored({ name, shape, depth }, host, ({ keys, base }) => ({
    keys: shape.keys.map((_, i) => (i < keys.length ? liteKey(keys[i], format) : ones(keyBits))),
    hops: keys.map(({ hop }) => hopCode(hop)),
    base: base ?? ones(shape.base),
  }));
}

/** The model's visit to a node: the hop of the key that covers the address, and the child to go on to. */
export function visitNode({ keys, base }: NodeWord, address: bigint, width: number): { hop: number; child?: number } {
  const branch = keysBelow(keys, address + 1n);
  const hop = branch > 0 && covers(keys[branch - 1], address, width) ? keys[branch - 1].hop : NO_ROUTE;
  return { hop, child: base === undefined ? undefined : base + branch };
}

export const keyBitsOf = (address: Word, { segmentBits, longest }: KeyFormat): Word =>
  address.top(longest).slice(0, longest - segmentBits);

/** Sub-stage 1: the address bits that differ from each key's and that it cares for, which have a zero after them. */
export function maskKeys({ keys }: Node, bits: Word): { differing: Word; isEmpty: Word }[] {
  return keys.map((key) => {
    const allOnes = [key.bit(0)];
    for (const bit of key.split().slice(1)) allOnes.push(bit.and(allOnes[allOnes.length - 1]));
    const free = cat(...allOnes.toReversed());
    return { differing: key.slice(1).xor(bits).and(free.slice(0, bits.width).not()), isEmpty: free.top() };
  });
}

/** Sub-stage 2: a match line for each key, and whether it is below the address. An empty slot is neither. */
export function compareKeys({ keys }: Node, masked: ReturnType<typeof maskKeys>, bits: Word) {
  return {
    matches: cat(...masked.map(({ differing, isEmpty }) => differing.any().or(isEmpty).not()).reverse()),
    areBelow: keys.map((key) => key.slice(1).lt(bits)),
  };
}

/** Sub-stage 3: the hop of the key that matches, and the number of keys below the address. */
export function chooseBranch({ hops }: Node, { matches, areBelow }: ReturnType<typeof compareKeys>) {
  const edges = [constant(1), ...areBelow].map((isBelow, i) => isBelow.and(areBelow[i]?.not() ?? 1));
  return { hop: selectOneHot(matches, hops), branch: onlyLine(edges).index };
}
