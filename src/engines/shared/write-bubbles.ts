import {
  type Access,
  bitsFor,
  type Channel,
  constant,
  type DesignBuilder,
  type Ram,
  type Shape,
  type Word,
  type Words,
  widthOf,
} from '../../design/index.ts';
import type { Parameter } from '../../support/parameters.ts';
import type { Figure, WriteToken } from '../engine.ts';
import type { Stored, Write } from './stored.ts';

/** The part of a bubble that holds its write for one RAM. */
export type Lane = Pick<Stored, 'name' | 'shape' | 'depth'>;

const laneShape = ({ shape, depth }: Lane) => ({ enable: 1, address: bitsFor(depth - 1), data: widthOf(shape) });

/** All zero for a lookup, and for a bubble with nothing to write here. */
export type LaneWrite = Words<ReturnType<typeof laneShape>>;

export const BUBBLE_TABLE: Parameter<number> = {
  about: 'write bubbles whose words can wait beside a stage; a longer burst holds up the input',
  default: 2,
  min: 1,
  max: 256,
};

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

export interface BubbleOptions {
  width: number;
  /** None for a circuit with no write path. */
  lanes: readonly Lane[];
  /** See BUBBLE_TABLE. */
  tableSlots: number;
  /** Bits that say which of several pipelines a bubble is for. */
  routeBits?: number;
}

export interface Entering {
  address: Word;
  bubble: Word;
  route: Word;
}

/**
 * The input port of a pipeline that is updated by write bubbles (Basu and Narlikar). A bubble travels among the lookups
 * as one bit, while its words wait in a small table beside each stage. It keeps its place at every RAM, so a lookup
 * sees all of an update or none of it.
 */
export class BubblePort {
  readonly entering: Channel<Entering>;
  private readonly bubbles: Channel<Entering & Record<string, Word | LaneWrite>> | undefined;

  constructor(
    d: DesignBuilder,
    private readonly options: BubbleOptions,
  ) {
    const { width, lanes, routeBits = 0 } = options;
    if (lanes.length === 0) {
      const lookups = d.input({ address: width });
      this.entering = lookups.map(({ address }) => ({ address, bubble: constant(0), route: constant(0, routeBits) }));
      return;
    }
    const writes = Object.fromEntries(lanes.map((lane) => [lane.name, laneShape(lane)]));
    const input = d.input({ address: width, bubble: 1, route: routeBits, ...writes });
    this.entering = input.stage(({ address, bubble, route }) => ({ address, bubble, route }), 'entry');
    this.bubbles = input.filter(({ bubble }) => bubble);
  }

  /**
   * Gives each token for which `isBubble` holds its write for the lane. Every bubble must come by, or with `route`
   * every bubble of that route.
   */
  meet<T>(
    channel: Channel<T>,
    lane: Lane,
    isBubble: (token: T) => Word,
    route?: number,
  ): Channel<T & { write: LaneWrite }> {
    if (!this.bubbles) return withoutWrite(channel);
    const table = (route === undefined ? this.bubbles : this.bubbles.filter((bubble) => bubble.route.eq(route)))
      .map((bubble) => bubble[lane.name] as LaneWrite)
      .fifo(this.options.tableSlots, `${lane.name}_table`);
    return channel.receive(table, isBubble, (token, write) => ({ ...token, write }));
  }
}

export function withoutWrite<T>(channel: Channel<T>): Channel<T & { write: LaneWrite }> {
  const write = { enable: constant(0), address: constant(0, 0), data: constant(0, 0) };
  return channel.map((token) => ({ ...token, write }));
}

/** One port that takes a bubble's write, or else reads if `wanted`. */
export function readOrWrite<S extends Shape>(ram: Ram<S>, address: Word, wanted: Word, write: LaneWrite): Access<S> {
  const { enable, data } = write;
  return ram.access(enable.choose(write.address, address), { when: wanted.or(enable), write: enable, data });
}
