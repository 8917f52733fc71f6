import { bitsFor, type Channel, type DesignBuilder, packerOf, type Word, widthOf } from '../../design/index.ts';
import type { WriteToken } from '../engine.ts';
import type { Stored } from './stored.ts';
import { BubblePort, bubblesOf, type LaneWrite, laneShape } from './write-bubbles.ts';

export interface Lookups {
  address: Word[];
  enable: Word[];
  /** Set in every token that is part of an update. */
  bubble: Word;
}

/** Call `meet` once for each step, in order, with its registers. It gives a token its writes, by RAM and then by port. */
export interface WritePorts {
  readonly entering: Channel<Lookups>;
  meet<T extends { bubble: Word }>(
    tokens: Channel<T>,
    rams: readonly Stored[],
    stages: number,
  ): Channel<{ token: T; writes: LaneWrite[][] }>;
}

/** How updates reach the RAMs of a pipeline whose lookups come in lanes. */
export interface WritePath {
  /** The tokens for what the host has changed since the last call. */
  takeTokens(): WriteToken[];
  build(d: DesignBuilder, lookups: { address: number[]; enable: number[] }): WritePorts;
}

/** Bubbles whose words travel beside them, one for each RAM. With no RAMs there is no write path. */
export function wordsInLanes(all: readonly Stored[]): WritePath {
  return {
    takeTokens: () => bubblesOf(all),
    build(d, lookups) {
      const port = new BubblePort(d, lookups, all);
      let registers = 1;
      return {
        entering: port.entering,
        meet(tokens, rams, stages) {
          const lag = { registers };
          registers += stages;
          return rams.reduce(
            (met, lane) =>
              port
                .meet(met, { lane, lag, isBubble: ({ token }) => token.bubble })
                .map(({ token, writes, write }) => ({ token, writes: [...writes, [write]] })),
            tokens.map((token) => ({ token, writes: [] as LaneWrite[][] })),
          );
        },
      };
    },
  };
}

/**
 * Le and Prasanna's write bubble tables. Each RAM has one, with a write for each port under each ID. The host fills
 * them, and then a bubble that carries only its ID looks its writes up, a stage ahead of the RAM.
 */
export class BubbleTables implements WritePath {
  private readonly shapes: ReturnType<typeof laneShape>[][];
  /** What the tables hold, by RAM and then by ID. */
  private readonly held: bigint[][];
  private bubbles = 0;

  constructor(
    private readonly all: readonly Stored[],
    private readonly ids: number,
    private readonly ports: number,
  ) {
    this.shapes = all.map((ram) => new Array(ports).fill(laneShape(ram)));
    this.held = all.map(() => new Array(ids).fill(0n));
  }

  takeTokens(): WriteToken[] {
    const { ports } = this;
    const owed = this.all.map((ram) => ram.takeWrites().map((write) => ({ ...write, enable: 1 })));
    const tokens: WriteToken[] = [];
    for (let first = 0; owed.some(({ length }) => length > first); first += ports) {
      const id = this.bubbles++ % this.ids;
      for (const [table, writes] of owed.entries()) {
        // Zero clears what the last bubble with this ID left behind.
        const entry = writes.length > first ? packerOf(this.shapes[table])(writes.slice(first, first + ports)) : 0n;
        if (entry !== this.held[table][id]) tokens.push({ fields: { bubble: 1, fill: 1, id, table, entry } });
        this.held[table][id] = entry;
      }
      tokens.push({ fields: { bubble: 1, id } });
    }
    return tokens;
  }

  build(d: DesignBuilder, lookups: { address: number[]; enable: number[] }): WritePorts {
    const { all, ids, shapes } = this;
    const sizes = { id: bitsFor(ids - 1), table: bitsFor(all.length - 1), entry: Math.max(...shapes.map(widthOf)) };
    const input = d.input({ ...lookups, bubble: 1, fill: 1, ...sizes });
    // Only the tokens of updates go down this chain of tables.
    let chain = input.filter(({ bubble }) => bubble).map(({ fill, id, table, entry }) => ({ fill, id, table, entry }));
    return {
      entering: input.map(({ address, enable, bubble }) => ({ address, enable, bubble })).buffer(2),
      meet(tokens, rams, stages) {
        const read = chain.stage((carried) => {
          const { fill, id, table, entry } = carried;
          const replies = rams.map((ram) => {
            const at = all.indexOf(ram);
            const memory = d.ram(`${ram.name}_bubbles`, { shape: shapes[at], depth: ids, group: 'bubbleTables' });
            const data = entry.resize(widthOf(shapes[at]));
            return memory.access(id, { when: fill.not().or(table.eq(at)), write: fill, data });
          });
          return { carried, replies };
        });
        chain = read.map(({ carried }) => carried).buffer(stages - 1);
        return tokens.receive(
          read.map(({ replies }) => replies.map(({ word }) => word)),
          ({ bubble }) => bubble,
          (token, writes) => ({ token, writes }),
        );
      },
    };
  }
}
