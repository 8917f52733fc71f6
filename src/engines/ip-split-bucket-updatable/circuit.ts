import {
  bitsFor,
  block,
  type Channel,
  type Design,
  type DesignBuilder,
  design,
  mux,
  pack,
  reduceTree,
  unpack,
  type Word,
  type Words,
} from '../../design/index.ts';
import type { Buckets } from '../ip-split-bucket/buckets.ts';
import { findSlots, MATCH_STAGES } from '../ip-split-bucket/circuit.ts';
import { checkBuildable, withCells } from '../shared/cells.ts';
import { decodeMask } from '../shared/rows.ts';
import { matchLine } from '../shared/ternary.ts';
import { answerOf } from './main-engine.ts';

export const NAME = 'ip-split-bucket-updatable';

/** What a token does: look up, write a slot of a main engine or a row of the side engine, or choose the active engine. */
export const KIND = { lookup: 0, main: 1, side: 2, switch: 3 };

/** The registers of an engine: the six stages of IP-Split-Bucket. */
export const ENGINE_STAGES = MATCH_STAGES + 2;

export interface Layout {
  width: number;
  hopBits: number;
  side: number;
}

type Token = Words<Record<'address' | 'kind' | 'engine' | 'slot' | 'rank' | 'nextHop', number>>;
type Match = { rank: Word; hop: Word };

export const rankBitsOf = (width: number): number => bitsFor(width + 1);

const longer = (a: Match, b: Match): Match => mux(a.rank.lt(b.rank), b, a);

/** IP-Split-Bucket with a second RAM for the length. A write rides through the match stages, and so keeps its place. */
function mainEngine(
  d: DesignBuilder,
  tokens: Channel<Token>,
  buckets: Buckets,
  { width, hopBits }: Layout,
): Channel<Match> {
  const answers = Array.from(buckets.owners, (position) => answerOf(buckets.routes[position]));
  const ranks = d.ram('lengths', {
    shape: rankBitsOf(width),
    contents: answers.map(({ rank }) => rank),
    group: 'lengthRam',
  });
  const hops = d.ram('hops', { shape: hopBits, contents: answers.map(({ hop }) => hop), group: 'hopRam' });
  const riderShape = { write: 1, slot: hops.addressWidth, rank: ranks.shape, hop: hopBits };
  const queries = tokens.map(({ address, kind, slot, rank, nextHop }) => ({
    address,
    riders: pack([kind.eq(KIND.main), slot.resize(riderShape.slot), rank, nextHop]),
  }));
  return findSlots(queries, buckets)
    .stage(({ riders, slot: found }) => {
      const { write, slot, rank, hop } = unpack(riderShape, riders);
      const address = write.choose(slot, found);
      return { rank: ranks.access(address, { write, data: rank }), hop: hops.access(address, { write, data: hop }) };
    }, 'fetch')
    .stage(({ rank, hop }) => ({ rank: rank.word, hop: hop.word }), 'answer');
}

/** Writable cells in any order, and a tree that keeps the longest match, spread over as many stages as a main engine has. */
function sideEngine(d: DesignBuilder, tokens: Channel<Token>, { width, hopBits, side }: Layout): Channel<Match> {
  let matches = withCells(d, tokens.buffer(), {
    owner: NAME,
    shape: { value: width, rank: rankBitsOf(width), hop: hopBits },
    contents: Array.from({ length: side }, () => ({})),
    write: ({ kind, slot, address, rank, nextHop }) => ({
      enable: kind.eq(KIND.side),
      row: slot.resize(bitsFor(side - 1)),
      data: { value: address, rank, hop: nextHop },
    }),
  }).stage(
    ({ token, rows }) => ({
      best: rows.map(({ value, rank, hop }): Match => {
        const line = matchLine(token.address, { value, care: decodeMask(rank, width, 1), inUse: rank.any() });
        return { rank: rank.onlyIf(line), hop };
      }),
    }),
    'match',
  );
  for (let stagesLeft = ENGINE_STAGES - 2; stagesLeft > 0; stagesLeft--) {
    matches = matches.stage(({ best }) => {
      const group = 2 ** Math.ceil(bitsFor(best.length - 1) / stagesLeft);
      const groups = Array.from({ length: Math.ceil(best.length / group) }, (_, i) =>
        best.slice(i * group, (i + 1) * group),
      );
      return { best: groups.map((rivals) => reduceTree(rivals, longer)) };
    }, 'longest');
  }
  return matches.map(({ best }) => best[0]);
}

/** `generations` are the main engines, in the order in which they become active. Only one sees each token. */
export function updatableCircuit(generations: readonly Buckets[], layout: Layout): Design {
  const { width, hopBits, side } = layout;
  checkBuildable(
    NAME,
    generations.reduce((sum, { terms }) => sum + terms, 0),
    'wired terms',
  );
  const engineBits = bitsFor(generations.length - 1);
  const slotBits = bitsFor(Math.max(side, ...generations.map(({ terms }) => terms)));
  return design('ip_split_bucket_updatable', (d) => {
    const tokens = d.input({
      address: width,
      kind: 2,
      engine: engineBits,
      slot: slotBits,
      rank: rankBitsOf(width),
      nextHop: hopBits,
    });
    const routed = tokens.scan(
      d.loop({ active: engineBits }, { initial: {}, name: 'control' }),
      ({ active }, token) => ({
        state: { active: token.kind.eq(KIND.switch).choose(token.engine, active) },
        output: { ...token, engine: token.kind.eq(KIND.main).choose(token.engine, active) },
      }),
    );
    const mains = generations.map((buckets, number) =>
      block(`main${number}`, () =>
        mainEngine(
          d,
          routed.filter(({ engine }) => engine.eq(number)),
          buckets,
          layout,
        ),
      ),
    );
    const results = routed
      .map(({ engine }) => engine)
      .buffer(ENGINE_STAGES)
      .merge(
        mains,
        (engine) => engine,
        (_, main) => main,
      )
      .join(
        block('side', () => sideEngine(d, tokens, layout)),
        (main, added) => ({ hop: longer(main, added).hop }),
      );
    d.output(results);
  });
}
