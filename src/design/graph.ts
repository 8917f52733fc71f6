import type { Memory } from '../netlist/macros.ts';
import type { FeedOptions } from '../sim/feed/feed-options.ts';
import type { Tokens } from '../sim/tokens/tokens.ts';
import { type Bit, conditionsOf, type Logic, type Region } from './logic.ts';

/** A named word, least significant bit first. */
export interface Field {
  readonly name: string;
  readonly bits: readonly Bit[];
}

/** One bit that a link holds. Consumers read `bit`, an input node; the producer computes `next`. */
export interface Carried {
  readonly bit: Bit;
  readonly next: Bit;
  /** Its level in the token that is present at reset, if the link has one. */
  readonly initial?: boolean;
}

/** One port of a RAM. It stands beside a link's register: the request goes in with a token, the reply out with it. */
export interface RamAccess {
  /** A dotted path. */
  readonly name: string;
  readonly memory: Memory;
  /** Of the request. A token for which it is shut does not touch the RAM. */
  readonly region: Region;
  readonly address: readonly Bit[];
  readonly write?: { readonly enable: Bit; readonly region: Region; readonly data: readonly Bit[] };
  /** Input nodes, in the region of tokens that read a stored word. Empty for a port that only writes. */
  readonly data: readonly Bit[];
  /** An input node, in the region of tokens that read. Present when the memory has the Null column. */
  readonly isNull?: Bit;
}

type Source =
  | { readonly kind: 'port' }
  /** The stage gives a token to the link whenever it fires with the region open. */
  | { readonly kind: 'stage'; readonly stage: Stage; readonly region: Region }
  /** One bit that says which of two links holds a token. The link's one consumer takes that token with it. */
  | { readonly kind: 'arbiter'; readonly between: readonly [Link, Link]; readonly favoursFirst: boolean };

/** Storage for tokens between stages. Every consumer gets every token. */
export interface Link {
  /** A dotted path. */
  readonly name: string;
  /** Absent only while a loop is open. */
  source?: Source;
  /** Never empty in a finished design: with no data, one constant bit marks the token. */
  carried: Carried[];
  /** The token as its designer named it. Bits may be constant, repeated, or left out of `carried` as unused. */
  readonly fields: readonly Field[];
  readonly accesses: readonly RamAccess[];
  /** Tokens that it must hold in every back end. 0 is a plain pipeline register, which in NCL holds half a token. */
  readonly slots: number;
  readonly closesLoop: boolean;
  readonly startsFull: boolean;
  consumers: Stage[];
}

/**
 * Logic between links. It fires when each input whose region is open holds a token and each output whose region is
 * open has room. Its first input is unconditional, and a condition depends only on the inputs before it.
 */
export interface Stage {
  readonly inputs: readonly { readonly link: Link; readonly region: Region }[];
  outputs: Link[];
}

/** Tokens that show a design at work, with the options that `feed` needs for them. */
export interface Workload extends FeedOptions {
  tokens?: Tokens;
}

/** A circuit as the back ends see it. Links are in the order they were made, so upstream first but for loops. */
export interface Design {
  readonly name: string;
  readonly logic: Logic;
  readonly links: readonly Link[];
  readonly stages: readonly Stage[];
  /** Ports carry exactly the bits of their fields, in order. An output has no consumer in the design. */
  readonly inputs: readonly Link[];
  readonly outputs: readonly Link[];
  /** Words that were given a name for waves. */
  readonly labels: readonly (Field & { readonly block: string })[];
  /** Makes `count` tokens for the optimiser to time the design with, the same each time, where random ones would not do. */
  readonly workload?: (count: number) => Workload;
}

/** A stage goes by the first link that it feeds. */
export function nameOf({ inputs, outputs }: Stage): string {
  return outputs[0]?.name ?? `${inputs[0].link.name}.drop`;
}

/** Memories that have several ports and are written, so that the order of accesses depends on timing. */
export function contestedMemories({ links }: Design): Set<Memory> {
  const accesses = links.flatMap((link) => link.accesses);
  const isShared = (access: RamAccess) => accesses.some((other) => other !== access && other.memory === access.memory);
  return new Set(accesses.filter((access) => access.write && isShared(access)).map(({ memory }) => memory));
}

export function regionOf(link: Link, logic: Logic): Region {
  return link.source?.kind === 'stage' ? link.source.region : logic.root;
}

/** What a link's producer must compute whatever becomes of the carried bits: conditions and RAM requests. */
export function controlBits(link: Link, logic: Logic): Bit[] {
  return [...conditionsOf(regionOf(link, logic)), ...link.accesses.flatMap(requestBits)];
}

/** What a RAM port needs of its link's producer. */
export function requestBits({ region, address, write }: RamAccess): Bit[] {
  return [...conditionsOf(region), ...address, ...(write ? [write.enable, ...write.data] : [])];
}

/** The bits that show when a link's RAM ports have answered. */
export function replyMarks(link: Link): Bit[] {
  return link.accesses.flatMap(({ isNull, data }) => (isNull === undefined ? data.slice(0, 1) : [isNull]));
}

/** Every bit that a stage must compute. */
export function stageRoots({ inputs, outputs }: Stage, logic: Logic): Bit[] {
  return [
    ...inputs.flatMap(({ link, region }) => [...conditionsOf(region), ...replyMarks(link)]),
    ...outputs.flatMap((link) => [...controlBits(link, logic), ...link.carried.map(({ next }) => next)]),
  ];
}

/** Every input node that a link gives its consumers. */
export function offeredBits(link: Link): Bit[] {
  const replies = link.accesses.flatMap(({ isNull, data }) => (isNull === undefined ? data : [isNull, ...data]));
  return [...link.carried.map(({ bit }) => bit), ...replies];
}
