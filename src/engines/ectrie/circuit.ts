import { crc32Step } from '../../circuits/crc32.ts';
import {
  type Access,
  block,
  type Channel,
  constant,
  type Design,
  type DesignBuilder,
  design,
  type Ram,
  type Shape,
  type Word,
  type Words,
} from '../../design/index.ts';
import { hopCode } from '../engine.ts';
import type { Filters } from './filter.ts';
import { childPacker, childShape, type Layout, prefixPacker, prefixShape } from './layout.ts';
import { bestHop, firstCrc, follow, type Key, keyBefore, stripKey } from './logic.ts';
import { type CompactTrie, ROOT } from './trie.ts';
import { DEFAULT_ROUTE, LOOKUP, ramNumber, writeShape } from './writes.ts';

export interface CircuitPlan {
  readonly trie: CompactTrie;
  readonly layout: Layout;
  readonly filters: Filters;
  readonly nullColumn: boolean;
  /** Whether a register stands between each stage's logic and the next RAMs. */
  readonly ramsStandAlone: boolean;
  readonly hasWritePath: boolean;
}

type Write = Words<ReturnType<typeof writeShape>>;

interface Search {
  key: Key;
  /** The node to visit in this stage, or 0 once the path has ended. A write has no path. */
  node: Word;
  hop: Word;
  /** Of the filter's key at that node. */
  crc?: Word;
  /** The visit to the stage before, if that has a filter. Its prefix RAM is read only now that the answer is known. */
  late?: { passes: Word; node: Word; next: Word; moves: Word };
  write?: Write;
}

/** A read, which gives way to the token's write when that names this RAM. */
function access<S extends Shape>(ram: Ram<S>, number: number, address: Word, reads: Word, write?: Write): Access<S> {
  if (!write) return ram.read(address, { when: reads });
  const writes = write.ram.eq(number);
  const data = write.data.resize(ram.memory.width);
  return ram.access(writes.choose(write.at, address), { when: reads.or(writes), write: writes, data });
}

function stageRams(d: DesignBuilder, { trie, layout, filters, nullColumn }: CircuitPlan, stage: number) {
  const [limits, nodes, filter] = [layout.stages[stage], trie.stages[stage] ?? [], filters[stage]];
  const depth = limits.words;
  return block(`stage${stage}`, () => ({
    child: d.ram('child', {
      shape: childShape(limits),
      contents: nodes.map(childPacker(limits)),
      depth,
      group: 'childRam',
    }),
    prefixes: d.ram('prefixes', {
      shape: prefixShape(layout),
      contents: nodes.map(prefixPacker(layout)),
      depth,
      nullColumn,
      group: 'prefixRam',
    }),
    filter:
      filter &&
      d.ram('filter', {
        shape: 1,
        contents: Array.from(filter.counts, (count) => (count > 0 ? 1n : 0n)),
        group: 'bloomRam',
      }),
  }));
}

type StageRams = ReturnType<typeof stageRams>;

/** The input port and the key stripper. With a write path, the default route is a RAM of one word beside it. */
function stripper(d: DesignBuilder, { trie, layout, filters, hasWritePath }: CircuitPlan): Channel<Search> {
  const defaultHop = hopCode(trie.defaultHop);
  if (!hasWritePath) {
    return d
      .input({ address: trie.width })
      .stage(({ address }) => stripKey(address, layout.maxLeading), 'stripper')
      .map((key) => ({ key, node: constant(ROOT), hop: constant(defaultHop, layout.entry.hop) }));
  }
  return d
    .input({ address: trie.width, ...writeShape(layout, filters) })
    .stage(({ address, ...write }) => {
      const ram = d.ram('default', { shape: layout.entry.hop, contents: [defaultHop], group: 'prefixRam' });
      const fallback = access(ram, DEFAULT_ROUTE, constant(0), write.ram.eq(LOOKUP), write);
      return { key: stripKey(address, layout.maxLeading), fallback, write };
    }, 'stripper')
    .map(({ key, fallback, write }) => ({ key, node: fallback.found, hop: fallback.word, write }));
}

function readLate({ late, write }: Search, rams: readonly StageRams[], stage: number) {
  if (!late) return undefined;
  const prefixes = access(rams[stage].prefixes, ramNumber(stage, 'prefixes'), late.node, late.passes, write);
  return { prefixes, next: late.next, moves: late.moves };
}

function visit(searches: Channel<Search>, rams: readonly StageRams[], layout: Layout, stage: number): Channel<Search> {
  const { child, prefixes, filter } = rams[stage];
  const name = `stage${stage}`;
  const replies = searches.stage((search) => {
    const { key, node, hop, crc, write } = search;
    const onPath = node.any();
    const probe = filter &&
      crc && {
        node,
        high: access(filter, ramNumber(stage, 'filter'), crc.top(filter.addressWidth), onPath, write),
        low: filter.read(crc, { when: onPath }),
      };
    return {
      ...{ key, hop, crc, write, probe },
      child: access(child, ramNumber(stage, 'child'), node, onPath, write),
      prefixes: probe ? undefined : access(prefixes, ramNumber(stage, 'prefixes'), node, onPath, write),
      late: readLate(search, rams, stage - 1),
    };
  }, name);
  return replies.map(({ key, hop: known, crc, write, probe, child, prefixes, late }) =>
    block(name, () => {
      let hop = known;
      if (late) hop = bestHop(hop, late.prefixes, () => keyBefore(key, late), layout.stages[stage - 1]);
      if (prefixes) hop = bestHop(hop, prefixes, () => key, layout.stages[stage]);
      const { key: rest, node, moves } = follow(key, child);
      return {
        ...{ key: rest, node, hop, write },
        crc: crc && block('crc', () => moves.choose(crc32Step(crc, key.rest.shl(1).top()), crc)),
        late: probe && {
          passes: probe.high.word.and(probe.low.word).named('passes'),
          ...{ node: probe.node, next: key.rest.top(), moves },
        },
      };
    }),
  );
}

/** The key stripper, then for each depth its RAMs, read side by side, and their logic. */
export function trieCircuit(plan: CircuitPlan): Design {
  const { layout, filters } = plan;
  return design('ectrie', (d) => {
    const rams = layout.stages.map((_, stage) => stageRams(d, plan, stage));
    const lastFiltered = filters.findLastIndex((filter) => filter !== undefined);
    let searches = stripper(d, plan);
    if (lastFiltered >= 0) {
      searches = searches.map((search) => ({ ...search, crc: block('stripper', () => firstCrc(search.key, layout)) }));
    }
    for (const stage of rams.keys()) {
      searches = visit(searches, rams, layout, stage);
      if (stage === lastFiltered) searches = searches.map(({ crc: _, ...search }) => search);
      if (plan.ramsStandAlone && stage < rams.length - 1)
        searches = searches.stage((search) => search, `after${stage}`);
    }
    const last = rams.length - 1;
    if (lastFiltered < last) return d.output(searches.map(({ hop }) => ({ hop })));
    const name = `stage${rams.length}`;
    const hops = searches
      .stage((search) => ({ key: search.key, hop: search.hop, late: readLate(search, rams, last) }), name)
      .map(({ key, hop, late }) => ({
        hop: late
          ? block(name, () => bestHop(hop, late.prefixes, () => keyBefore(key, late), layout.stages[last]))
          : hop,
      }));
    d.output(hops);
  });
}
