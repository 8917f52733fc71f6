import {
  block,
  cat,
  constant,
  type Design,
  design,
  firstValid,
  leadingZeros,
  type Reply,
  type Word,
  type Words,
  when,
} from '../../design/index.ts';
import { hopCode } from '../engine.ts';
import { childShape, type Layout, prefixShape, type StageLimits } from './layout.ts';
import { type CompactTrie, ROOT } from './trie.ts';

/** An address without its leading run. */
interface Key {
  msb: Word;
  /** The run's length less one. It stops counting just past the longest in the table. */
  leading: Word;
  /** The bits not yet used, the next one on top. */
  rest: Word;
}

interface Search {
  key: Key;
  /** The node to visit in this stage, or 0 once the path has ended. */
  node: Word;
  hop: Word;
}

/** How many of the bits after the top one equal it, up to `limit`. */
function repeatsOfTop(word: Word, limit: number): Word {
  const count = Math.min(limit, word.width - 1);
  return leadingZeros(word.shl(1).top(count).xor(word.top().repeat(count)));
}

function stripKey(address: Word, maxLeading: number): Key {
  const leading = repeatsOfTop(address, maxLeading);
  return { msb: address.top(), leading, rest: address.shl(1).shl(leading) };
}

/** The last of a node's entries that the key matches. */
function matchEntries(key: Key, entries: Words<Layout['entry']>[], limits: StageLimits): { valid: Word; value: Word } {
  const run = limits.maxTrailing > 0 ? repeatsOfTop(cat(key.rest.top(), key.rest), limits.maxTrailing) : constant(0);
  const candidates = entries.map(({ msb, lsb, leading, trailing, hop }) => {
    let matches = key.leading.eq(leading).and(lsb.eq(key.rest.top())).and(run.ge(trailing));
    if (limits.hasSingleRuns) matches = trailing.any().choose(matches, key.leading.ge(leading));
    return { valid: matches.and(msb.eq(key.msb)).and(hop.any()), value: hop };
  });
  return firstValid(candidates.reverse());
}

interface Visit {
  key: Key;
  hop: Word;
  child: Reply<ReturnType<typeof childShape>>;
  prefixes: Reply<ReturnType<typeof prefixShape>>;
}

function advance({ key, hop, child, prefixes }: Visit, limits: StageLimits): Search {
  const match = block('match', () => when(prefixes.found, () => matchEntries(key, prefixes.word, limits)));
  const best = block('match', () => match.valid.named('hit').choose(match.value, hop));
  return block('select', () => {
    const { node, moves } = when(child.found, () => {
      const { left, right, epsilon, inUse } = child.word;
      const moves = inUse.and(epsilon.not());
      return { node: moves.and(key.rest.top()).choose(right, left), moves };
    });
    return { key: { ...key, rest: moves.choose(key.rest.shl(1), key.rest) }, node, hop: best };
  });
}

/** The key stripper, then for each depth a child RAM and a prefix RAM, read side by side, and their logic. */
export function trieCircuit(trie: CompactTrie, layout: Layout, nullColumn: boolean): Design {
  return design('ectrie', (d) => {
    let search = d
      .input({ address: trie.width })
      .stage(({ address }) => stripKey(address, layout.maxLeading), 'stripper')
      .map((key): Search => ({ key, node: constant(ROOT), hop: constant(hopCode(trie.defaultHop), layout.entry.hop) }));

    for (const [depth, nodes] of trie.stages.entries()) {
      const limits = layout.stages[depth];
      const name = `stage${depth}`;
      const visit = search.stage(({ key, node, hop }) => {
        const childRam = d.ram('child', {
          shape: childShape(limits),
          contents: nodes.map((held) => held && { ...held, inUse: true }),
          group: 'childRam',
        });
        const prefixRam = d.ram('prefixes', {
          shape: prefixShape(layout),
          contents: nodes.map((held) =>
            held?.entries.map((entry) => ({ ...entry, leading: entry.leading - 1, hop: hopCode(entry.hop) })),
          ),
          nullColumn,
          group: 'prefixRam',
        });
        const onPath = { when: node.any() };
        return { key, hop, child: childRam.read(node, onPath), prefixes: prefixRam.read(node, onPath) };
      }, name);
      search = visit.map((token) => block(name, () => advance(token, limits)));
    }
    d.output(search.map(({ hop }) => ({ hop })));
  });
}
