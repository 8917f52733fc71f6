import {
  cat,
  constant,
  mux,
  type Reply,
  type Shape,
  select,
  selectOneHot,
  type Word,
  type Words,
  when,
} from '../../design/index.ts';
import { range } from '../../support/lists.ts';
import { deepestSet, pathThrough } from '../shared/bitmap.ts';
import { type Place, stagesAt } from '../shared/external.ts';
import type { Stored } from '../shared/stored.ts';
import type { Layout, NodeShape, RowShape, TailLayout, TreeLayout } from './layout.ts';
import { ROW_BITS } from './phases.ts';

/** One lookup on its way. */
export interface Search {
  /** Clear once a match has said that nothing longer follows it. */
  isLive: Word;
  /** The address bits that no match has used, the next one on top. */
  rest: Word;
  id: Word;
  /** The longest route so far: the RAM that has its hop, and the address there. */
  best: { source: Word; index: Word };
  /** The levels of each phase's fixed tree. */
  fixedLevels: Word[];
  /** The levels of the tree that is being searched, or 0 once its key is found. */
  levels: Word;
  /** In a tree or in the tail. */
  node: Word;
  /** Whether this phase has matched. */
  hit: Word;
  hop: Word;
}

/** The last and largest levels of a tree phase. */
const EXTERNAL_LEVELS = 2;

/** Sources of a hop, besides the result RAM of each tail stage, which come between. */
const BY_ID = 0;
const IN_INDEX = 3;
const sourced = (source: number, index: Word): Search['best'] => ({ source: constant(source, 2), index });

/** A search's use of one RAM: the request before a register, and what it makes of the reply after it. */
export interface Read<S extends Shape = Shape> {
  readonly from: Stored<S>;
  readonly group: string;
  /** Whether the paper's prototype has this RAM on another chip. */
  readonly isExternal?: boolean;
  request(search: Search): { address: Word; wanted: Word };
  take(search: Search, reply: Reply<S>): Partial<Search>;
}

/** A step of the pipeline. Its replies are taken in order. `before` is logic ahead of its requests. */
export interface Step {
  readonly name: string;
  readonly reads: readonly Read[];
  before?(search: Search): Partial<Search>;
}

/** The registers of a step, when its external RAMs are at `place`. */
export const stagesOf = ({ reads }: Step, place: Place): number =>
  reads.some(({ isExternal }) => isExternal) ? stagesAt(place) : 1;

const read = <S extends Shape>(access: Read<S>) => access as unknown as Read;

export function startSearch({ emptyId, idBits }: Layout, rest: Word, isLive: Word): Search {
  const [id, none] = [constant(emptyId, idBits), constant(0)];
  const best = mux(isLive, sourced(BY_ID, id), sourced(IN_INDEX, none));
  return { isLive, rest, id, best, fixedLevels: [], levels: none, node: none, hit: none, hop: none };
}

function matched(search: Search, { marker, route, id }: { marker: Word; route: Word; id: Word }): Partial<Search> {
  const hit = marker.or(route);
  return {
    isLive: search.isLive.and(marker.or(route.not())),
    id: hit.choose(id, search.id),
    best: mux(route, sourced(BY_ID, id), search.best),
    hit: search.hit.or(hit),
  };
}

/** A phase that has matched has used up its infix. One that has missed leaves it to the next, which takes half. */
function consume({ hit, rest }: Search, bits: number): Partial<Search> {
  return { rest: hit.choose(rest.shl(bits), rest), hit: constant(0) };
}

function directRead(from: Stored<RowShape>, infixBits: number): Read {
  return read({
    from,
    group: 'directRam',
    request: ({ rest, isLive }) => ({ address: rest.top(infixBits - ROW_BITS), wanted: isLive }),
    take(search, { word }) {
      const id = search.rest.top(infixBits);
      const [marker, route] = [word.markers, word.routes].map((flags) => select(id.slice(0, ROW_BITS), flags.split()));
      const root = mux(marker, word.root, { levels: search.fixedLevels[0], address: constant(0) });
      return { ...matched(search, { marker, route, id }), levels: root.levels, node: root.address };
    },
  });
}

/** The item whose key is equal, or zeros, and the child to go on to. */
function compare(key: Word, { items, children }: Words<NodeShape>) {
  const inUse = items.map(({ marker, route }) => marker.or(route));
  const isEqual = items.map((item) => item.key.eq(key));
  const { marker, route, id } = selectOneHot(cat(...isEqual.reverse()), items);
  const child = children
    .slice(1)
    .reduce((chosen, next, i) => inUse[i].and(items[i].key.lt(key)).choose(next, chosen), children[0] ?? constant(0));
  return { marker, route, id, child };
}

function treeRead({ levels, infixBits, parentBits }: TreeLayout, height: number): Read {
  return read({
    from: levels[height],
    group: 'treeRam',
    isExternal: height < EXTERNAL_LEVELS,
    request: (search) => ({ address: search.node, wanted: search.isLive.and(search.levels.gt(height)) }),
    take(search, { found, word }) {
      const key = cat(search.id.resize(parentBits), search.rest.top(infixBits));
      const { child, ...match } = when(found, () => compare(key, word));
      return {
        ...matched(search, match),
        levels: search.levels.onlyIf(match.marker.or(match.route).not()),
        node: found.choose(child, search.node),
      };
    },
  });
}

function tailReads({ stride, bitmaps, children }: TailLayout, position: number, isLast: boolean): Read[] {
  const depths = range(stride);
  return [
    read({
      from: bitmaps,
      group: 'tailRam',
      request: ({ node }) => ({ address: node, wanted: node.any() }),
      take({ node, rest, best }, { found, word }) {
        const longest = when(found, () => deepestSet(pathThrough(word, rest.top(stride), depths)));
        return { best: mux(longest.hit, sourced(1 + position, cat(node, longest.node.resize(stride))), best) };
      },
    }),
    read({
      from: children,
      group: 'tailRam',
      isExternal: true,
      request: ({ node, rest }) => ({ address: cat(node, rest.top(stride)), wanted: node.any() }),
      take: ({ rest, best }, { word }) =>
        isLast ? { best: mux(word.any(), sourced(IN_INDEX, word), best) } : { node: word, rest: rest.shl(stride) },
    }),
  ];
}

function resultStep({ results, tail }: Layout): Step {
  return {
    name: 'result',
    before: ({ best }) => ({ hop: best.index.resize(results.shape).onlyIf(best.source.eq(IN_INDEX)) }),
    reads: [results, ...tail.map((stage) => stage.results)].map((from, source) =>
      read({
        from,
        group: 'prefixRam',
        request: ({ best }) => ({ address: best.index, wanted: best.source.eq(source) }),
        take: ({ hop }, { word }) => ({ hop: hop.or(word) }),
      }),
    ),
  };
}

/** The whole search, a stage at a time. */
export function stepsOf(layout: Layout): Step[] {
  const { rows, registers, trees, tailRoots, tail } = layout;
  const directBits = rows ? 2 * trees[0].infixBits : 0;
  const readRegisters = read({
    from: registers,
    group: 'directRam',
    request: ({ isLive }) => ({ address: constant(0), wanted: isLive }),
    take: (_, { word }) => ({ fixedLevels: word }),
  });
  const steps: Step[] = [{ name: 'start', reads: [readRegisters, ...(rows ? [directRead(rows, directBits)] : [])] }];

  // A phase with no stages cannot match, so the infix to use up is that of the last phase that had any.
  let lastBits = directBits;
  for (const [i, tree] of trees.entries()) {
    if (tree.levels.length === 0) continue;
    const used = lastBits;
    const enter = (search: Search) => ({
      ...consume(search, used),
      ...(!tree.isByRow && { levels: search.fixedLevels[i], node: constant(0) }),
    });
    for (const [height, { name }] of [...tree.levels.entries()].reverse()) {
      steps.push({
        name,
        reads: [treeRead(tree, height)],
        before: height === tree.levels.length - 1 ? enter : undefined,
      });
    }
    lastBits = tree.infixBits;
  }

  const readRoot = read({
    from: tailRoots,
    group: 'tailRam',
    request: ({ id, isLive }) => ({ address: id, wanted: isLive }),
    take: (_, { word }) => ({ node: word }),
  });
  return [
    ...steps,
    { name: 'tail_root', reads: [readRoot], before: (search) => consume(search, lastBits) },
    ...tail.map((stage, i) => ({ name: `tail${i + 1}`, reads: tailReads(stage, i, i === tail.length - 1) })),
    resultStep(layout),
  ];
}
