import {
  type Access,
  bitsFor,
  block,
  type Channel,
  constant,
  type DesignBuilder,
  type Ram,
  type Shape,
  type Word,
  type Words,
  widthOf,
} from '../../design/index.ts';
import type { Figure, WriteToken } from '../engine.ts';
import type { Stored, Write } from './stored.ts';

/** The part of a bubble that holds its write for one RAM. */
export type Lane = Pick<Stored, 'name' | 'shape' | 'depth'>;

export const laneShape = ({ shape, depth }: Lane) => ({ enable: 1, address: bitsFor(depth - 1), data: widthOf(shape) });

/** All zero for a lookup, and for a bubble with nothing to write here. */
export type LaneWrite = Words<ReturnType<typeof laneShape>>;

/** Packs writes into as few bubbles as there can be, with at most one word for each lane in each. */
export function bubblesOf(lanes: readonly { name: string; takeWrites(): Write[] }[], route = 0): WriteToken[] {
  const bubbles: Record<string, bigint | number>[] = [];
  for (const { name, takeWrites } of lanes) {
    for (const [i, { address, data }] of takeWrites().entries()) {
      bubbles[i] ??= { bubble: 1, route };
      Object.assign(bubbles[i], { [`${name}_enable`]: 1, [`${name}_address`]: address, [`${name}_data`]: data });
    }
  }
  return bubbles.map((fields) => ({ fields }));
}

/** Counts the tokens that updates cost. */
export class UpdateCost {
  private updates = 0;
  private tokens = 0;
  private most = 0;

  count(tokens: WriteToken[]): WriteToken[] {
    this.updates++;
    this.tokens += tokens.length;
    this.most = Math.max(this.most, tokens.length);
    return tokens;
  }

  figures(): Record<string, Figure> {
    if (this.updates === 0) return {};
    return {
      tokensPerUpdate: { label: 'write tokens an update', value: this.tokens / this.updates },
      mostTokens: { label: 'write tokens of the dearest update', value: this.most },
    };
  }
}

/** How far one branch must trail another: by so many registers, or where that varies by up to so many tokens. */
export type Lag = { registers: number } | { tokens: number };

export const lagged = <T>(channel: Channel<T>, lag: Lag): Channel<T> =>
  'tokens' in lag ? channel.fifo(lag.tokens) : channel.buffer(lag.registers);

export interface Meeting<T> {
  lane: Lane;
  /** From the input to the channel. The port's own register counts. */
  lag: Lag;
  isBubble(token: T): Word;
  /** Only the bubbles of this route come by. Without it, all must. Picking them out adds a register to `lag`. */
  route?: number;
}

type Entering<L> = Words<L> & { bubble: Word; route: Word };

/**
 * The input port of a pipeline that is updated by write bubbles (Basu and Narlikar). A bubble travels among the lookups
 * as one bit, and its words in lanes beside them, which lookups leave idle. It keeps its place at every RAM, so a lookup
 * sees all of an update or none of it.
 */
export class BubblePort<L extends Record<string, Shape> = { address: number }> {
  /** Straight from the input if there are no lanes, and so no write path. */
  readonly entering: Channel<Entering<L>>;
  private readonly bubbles: Channel<{ route: Word; writes: Record<string, LaneWrite> }> | undefined;
  private readonly delayed = new Map<Lane, Channel<{ route: Word; write: LaneWrite }>>();

  /** `routeBits` say which of several pipelines a bubble is for. */
  constructor(d: DesignBuilder, lookup: L, lanes: readonly Lane[], routeBits = 0) {
    const control = lanes.length > 0 ? { bubble: 1, route: routeBits } : {};
    const writes = Object.fromEntries(lanes.map((lane) => [lane.name, laneShape(lane)]));
    const input = d.input({ ...lookup, ...control, ...writes }) as Channel<Record<string, unknown>>;
    const tokens = input.map((token) => {
      const kept = Object.fromEntries(Object.keys({ ...lookup, ...control }).map((key) => [key, token[key]]));
      return { bubble: constant(0), route: constant(0, routeBits), ...kept } as Entering<L>;
    });
    this.entering = tokens.buffer(lanes.length > 0 ? 1 : 0);
    if (lanes.length === 0) return;
    this.bubbles = input
      .filter(({ bubble }) => bubble as Word)
      .map((token) => ({ route: token.route as Word, writes: token as Record<string, LaneWrite> }));
  }

  /** Gives each bubble on the channel its write for the lane. */
  meet<T>(channel: Channel<T>, { lane, lag, isBubble, route }: Meeting<NoInfer<T>>): Channel<T & { write: LaneWrite }> {
    if (!this.bubbles) return withoutWrite(channel);
    const mine = this.bubbles.map(({ route, writes }) => ({ route, write: writes[lane.name] }));
    const all = this.delayed.get(lane) ?? block(`${lane.name}_lane`, () => lagged(mine, lag));
    this.delayed.set(lane, all);
    const writes = route === undefined ? all : all.filter((bubble) => bubble.route.eq(route));
    return channel.receive(writes, isBubble, (token, { write }) => ({ ...token, write }));
  }
}

export const noWrite = (): LaneWrite => ({ enable: constant(0), address: constant(0, 0), data: constant(0, 0) });

export function withoutWrite<T>(channel: Channel<T>): Channel<T & { write: LaneWrite }> {
  return channel.map((token) => ({ ...token, write: noWrite() }));
}

/** What one port is asked: to take a bubble's write, or else to read if `wanted`. */
export function readOrWriteRequest(address: Word, wanted: Word, { enable, data, ...write }: LaneWrite) {
  return { address: enable.choose(write.address, address), when: wanted.or(enable), write: enable, data };
}

/** That port, of a RAM on the chip. */
export function readOrWrite<S extends Shape>(ram: Ram<S>, address: Word, wanted: Word, write: LaneWrite): Access<S> {
  const request = readOrWriteRequest(address, wanted, write);
  return ram.access(request.address, request);
}
