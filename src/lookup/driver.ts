import type { Link } from '../design/graph.ts';
import type { Design } from '../design/index.ts';
import { hopCode, hopOfCode, type WriteToken } from '../engines/engine.ts';
import type { AsyncFeedOptions, TokenInput } from '../sim/index.ts';
import { range } from '../support/lists.ts';
import type { Step } from './script.ts';

/** In place of an answer: the run ended before this lookup came out. */
export const UNANSWERED = -2;

const MOST_TAG_BITS = 16;

export interface Drive {
  /** By input port. Each token is made when it is asked for, with a tag that is free by then. */
  tokens: Record<string, Iterable<TokenInput>>;
  options: AsyncFeedOptions;
  /** Filled in as the circuit answers. */
  answers: Int32Array;
  /** For each token in the script's order, the output that gives these answers. A write has none. */
  outputsFor(answers: Int32Array): (TokenInput | undefined)[];
}

/** What one token carries: a write, or `count` lookups from position `first`. */
interface Parcel {
  readonly write?: WriteToken;
  readonly first: number;
  count: number;
  /** Tokens that must have left before it enters. */
  readonly after: number;
}

const widthIn = ({ fields }: Link, field: string) => fields.find(({ name }) => name === field)?.bits.length;
export const takesLookups = (port: Link) => (widthIn(port, 'address') ?? widthIn(port, 'address_0')) !== undefined;

/** What each lane adds to a field's name: nothing in a design without lanes. */
function laneSuffixes({ inputs }: Design): string[] {
  const lanes = inputs.find(takesLookups)?.fields.filter(({ name }) => /^address_\d+$/.test(name)) ?? [];
  return lanes.length > 0 ? lanes.map((_, lane) => `_${lane}`) : [''];
}

function parcelsOf(steps: readonly Step[], lanes: number): Parcel[] {
  const parcels: Parcel[] = [];
  for (const step of steps) {
    const last = parcels.at(-1);
    const write = 'lookup' in step ? undefined : step;
    const after = write?.alone || last?.write?.alone ? parcels.length : (last?.after ?? 0);
    if (!('lookup' in step)) parcels.push({ write, first: 0, count: 0, after });
    else if (last && !last.write && last.count < lanes) last.count++;
    else parcels.push({ first: step.lookup, count: 1, after });
  }
  return parcels;
}

/** Each port draws on its list. Ports that take lookups share one, so a lookup goes to whichever is free. */
function listsFor({ inputs }: Design, parcels: readonly Parcel[]): Iterator<Parcel, undefined>[] {
  if (inputs.every(takesLookups)) return new Array(inputs.length).fill(parcels.values());
  const lookups = parcels.filter(({ write }) => !write).values();
  const writes = parcels.filter(({ write }) => write).values();
  return inputs.map((port) => (takesLookups(port) ? lookups : writes));
}

/** Turns a script into tokens for an engine's ports, and its outputs back into answers. */
export function driveOf(
  design: Design,
  steps: readonly Step[],
  addresses: readonly bigint[],
  maxInFlight?: number,
): Drive {
  const { inputs, outputs } = design;
  const lanes = laneSuffixes(design).map((lane) => ({
    address: `address${lane}`,
    enable: `enable${lane}`,
    hop: `hop${lane}`,
  }));
  const parcels = parcelsOf(steps, lanes.length);
  const tagBits = widthIn(inputs[0], 'tag');
  const freeTags = tagBits === undefined ? undefined : range(2 ** Math.min(tagBits, MOST_TAG_BITS));
  // One tag belongs to the token that waits at each port.
  const limit = Math.min(maxInFlight ?? Infinity, (freeTags?.length ?? Infinity) - inputs.length);
  const parcelOfTag = new Map<number, Parcel>();
  const dealt = Object.fromEntries(inputs.map(({ name }) => [name, [] as Parcel[]]));
  const answers = new Int32Array(addresses.length).fill(UNANSWERED);

  function* tokens({ name, fields }: Link, list: Iterator<Parcel, undefined>): Generator<TokenInput> {
    const blank = Object.fromEntries(fields.map((field) => [field.name, 0]));
    for (let parcel = list.next().value; parcel; parcel = list.next().value) {
      dealt[name].push(parcel);
      const tag = freeTags?.shift();
      if (tag !== undefined) parcelOfTag.set(tag, parcel);
      // A plain copy is several times quicker than a merge.
      const token: Record<string, bigint | number | undefined> = { ...blank };
      if (parcel.write) Object.assign(token, parcel.write.fields);
      if (tag !== undefined) token.tag = tag;
      for (let lane = 0; lane < parcel.count; lane++) {
        token[lanes[lane].address] = addresses[parcel.first + lane];
        if (lanes[lane].enable in blank) token[lanes[lane].enable] = 1;
      }
      yield token;
    }
  }

  const ordering: AsyncFeedOptions =
    inputs.length > 1 || outputs.length > 1
      ? { expect: parcels.length, after: (_, index, port) => dealt[port][index].after }
      : { barrier: (_, index) => index > 0 && parcels[index].after === index };
  const lists = listsFor(design, parcels);
  return {
    tokens: Object.fromEntries(inputs.map((port, i) => [port.name, tokens(port, lists[i])])),
    answers,
    options: {
      ...ordering,
      tag: freeTags && 'tag',
      maxInFlight: Number.isFinite(limit) ? limit : undefined,
      keepOutputs: false,
      // A tag is given out again once its answer has come, and a port takes a lookup when it is free.
      ...((freeTags || inputs.filter(takesLookups).length > 1) && { readAhead: false }),
      onOutput(token, index) {
        const tag = Number(token.tag);
        const parcel = freeTags ? parcelOfTag.get(tag) : parcels[index];
        if (parcelOfTag.delete(tag)) freeTags?.push(tag);
        if (!parcel) return;
        for (let lane = 0; lane < parcel.count; lane++)
          answers[parcel.first + lane] = hopOfCode(token[lanes[lane].hop] ?? 0);
      },
    },
    outputsFor: (hops) =>
      parcels.map(({ write, first, count }) => {
        const codeIn = (lane: number) => (lane < count ? hopCode(hops[first + lane]) : 0);
        return write ? undefined : Object.fromEntries(lanes.map(({ hop }, lane) => [hop, codeIn(lane)]));
      }),
  };
}
