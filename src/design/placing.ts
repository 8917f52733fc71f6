import type { GateOptions, NetlistBuilder } from '../netlist/builder.ts';
import type { Net } from '../netlist/netlist.ts';
import type { Field, Link } from './graph.ts';
import { type Bit, FALSE, nodeOf } from './logic.ts';

/** Runs `build` in the scope of a dotted path. */
export function inBlock<T>(builder: NetlistBuilder, path: string, build: () => T): T {
  return builder.within(builder.scopeAt(path), build);
}

/** Splits items into the fewest runs of at most `size`, as even as can be. */
export function evenGroups<T>(items: readonly T[], size: number): T[][] {
  const count = Math.ceil(items.length / size);
  const edge = (group: number) => Math.ceil((group * items.length) / count);
  const groups: T[][] = [];
  for (let group = 0; group < count; group++) groups.push(items.slice(edge(group), edge(group + 1)));
  return groups;
}

/** The most loads that logic drives without a buffer. */
export const MAX_FAN_OUT = 8;

/** A net for each of `count` loads, from a tree of buffers of equal depth in which none drives more than `fanOut`. */
export function fanOutTree(
  builder: NetlistBuilder,
  source: Net,
  count: number,
  fanOut = MAX_FAN_OUT,
  options: GateOptions = {},
): Net[] {
  const loads = new Array<Net>(count).fill(source);
  if (count <= fanOut) return loads;
  const groups = evenGroups(loads, fanOut);
  const feeds = fanOutTree(builder, source, groups.length, Math.min(fanOut, MAX_FAN_OUT), options);
  return groups.flatMap((group, i) => group.fill(builder.gate('BUF', [feeds[i]], options)));
}

/** The active-high reset, and a function that gives a buffered copy of it for each of `count` gates. */
export function resetTree(builder: NetlistBuilder, count: number): () => Net {
  const net = builder.net('rst', 1);
  builder.reset = { net, activeLevel: 1 };
  const taps = builder.within('reset', () => fanOutTree(builder, net, count, 32, { initial: 1, steady: true }));
  let next = 0;
  return () => taps[next++];
}

/**
 * The parts of a field that exist in the netlist, as runs of neighbouring bits. A run keeps the field's name if it
 * holds the whole value, and is else named as in `key_31_8`.
 */
export function namedRuns({ name, bits }: Field, exists: (bit: Bit) => boolean): Field[] {
  const runs: Field[] = [];
  for (let start = 0, end = 0; start < bits.length; start = ++end) {
    while (end < bits.length && exists(bits[end])) end++;
    if (end === start) continue;
    const isWhole = start === 0 && bits.slice(end).every((bit) => bit === FALSE);
    runs.push({ name: isWhole ? name : `${name}_${end - 1}_${start}`, bits: bits.slice(start, end) });
  }
  return runs;
}

/** Names for all that a link carries. Bits of no field, such as the mark of an empty token, go under `_token`. */
export function carriedFields(link: Link): Field[] {
  const carried = new Set(link.carried.map(({ bit }) => nodeOf(bit)));
  const fields = link.fields.flatMap((field) => namedRuns(field, (bit) => carried.has(nodeOf(bit))));
  for (const { bits } of fields) for (const bit of bits) carried.delete(nodeOf(bit));
  return carried.size === 0 ? fields : [...fields, { name: '_token', bits: [...carried].map((node) => 2 * node) }];
}
