import { bitsFor, block, constant, type Design, design, when, widthOf } from '../../design/index.ts';
import { NO_ROUTE, type RoutingTable } from '../../routes/table.ts';
import { digitAt, digitsOf } from '../ectrie/decompose.ts';
import { type CompiledTable, type Engine, hopCode, hopOfCode } from '../engine.ts';
import { hopBitsOf } from '../shared/stored.ts';

/** One RAM word. Children are addresses in the next level, and 0 is none. */
type TrieNode = { left: number; right: number; hop: number };

/** The nodes of each depth. Address 0 of each is unused, and the root is at address 1 of the first. */
type Levels = readonly (readonly TrieNode[])[];

const ROOT = 1;
const newNode = (): TrieNode => ({ left: 0, right: 0, hop: hopCode(NO_ROUTE) });

function buildLevels({ width, routes }: RoutingTable): Levels {
  const levels = [[newNode(), newNode()]];
  for (const { address, length, hop } of routes) {
    const digits = digitsOf(address, width);
    let node = levels[0][ROOT];
    for (let depth = 0; depth < length; depth++) {
      levels[depth + 1] ??= [newNode()];
      const below = levels[depth + 1];
      const side = digitAt(digits, depth) ? 'right' : 'left';
      node[side] ||= below.push(newNode()) - 1;
      node = below[node[side]];
    }
    node.hop = hopCode(hop);
  }
  return levels;
}

function shapeOf(levels: Levels, depth: number, hopBits: number) {
  const pointerBits = bitsFor((levels[depth + 1]?.length ?? 1) - 1);
  return { left: pointerBits, right: pointerBits, hop: hopBits };
}

/** A RAM for each depth. It is read only while the path lasts. */
function trieCircuit(levels: Levels, width: number, hopBits: number): Design {
  return design('binary_trie', (d) => {
    let searches = d
      .input({ address: width })
      .map(({ address }) => ({ address, node: constant(ROOT), hop: constant(hopCode(NO_ROUTE), hopBits) }));
    for (const [depth, contents] of levels.entries()) {
      const name = `stage${depth}`;
      const replies = searches.stage(({ address, node, hop }) => {
        const ram = d.ram('nodes', { shape: shapeOf(levels, depth, hopBits), contents, group: 'nodeRam' });
        return { address, hop, nodes: ram.read(node, { when: node.any() }) };
      }, name);
      searches = replies.map(({ address, hop, nodes: { found, word } }) =>
        block(name, () => {
          const step = () => ({
            node: address.top().choose(word.right, word.left),
            hop: word.hop.any().choose(word.hop, hop),
          });
          return { address: address.shl(1), ...when(found, step, { node: constant(0, word.left.width), hop }) };
        }),
      );
    }
    d.output(searches.map(({ hop }) => ({ hop })));
  });
}

/** `pathLengths` counts the model's lookups by the levels that they visit. */
export function compileBinaryTrie(table: RoutingTable): CompiledTable & { readonly pathLengths: number[] } {
  const levels = buildLevels(table);
  const hopBits = hopBitsOf(table);
  const nodes = levels.reduce((sum, level) => sum + level.length - 1, 0);
  const pathLengths = new Array<number>(levels.length + 1).fill(0);
  const total = (weight: (length: number) => number) =>
    pathLengths.reduce((sum, lookups, length) => sum + lookups * weight(length), 0);
  return {
    nodes,
    stages: levels.length,
    memoryBits: levels.reduce((sum, level, depth) => sum + level.length * widthOf(shapeOf(levels, depth, hopBits)), 0),
    pathLengths,
    lookup(address) {
      const digits = digitsOf(address, table.width);
      let best = hopCode(NO_ROUTE);
      let depth = 0;
      for (let at = ROOT; at !== 0; depth++) {
        const { left, right, hop } = levels[depth][at];
        best = hop || best;
        at = digitAt(digits, depth) ? right : left;
      }
      pathLengths[depth]++;
      return hopOfCode(best);
    },
    figures: () => ({
      density: { label: 'nodes with a prefix', value: table.routes.length / nodes, unit: 'share' },
      accesses: { label: 'RAM accesses a lookup', value: total((length) => length) / total(() => 1) },
    }),
    design: () => trieCircuit(levels, table.width, hopBits),
  };
}

export const binaryTrie: Engine = {
  name: 'binary-trie',
  about: 'Plain binary trie, one stage an address bit: the baseline for ectrie',
  source: 'P. Dabholkar, "A Null Convention Logic based platform for high speed low energy IP packet forwarding", 2018',
  maxWidth: 128,
  takesUpdates: false,
  parameters: {},
  compile: compileBinaryTrie,
};
