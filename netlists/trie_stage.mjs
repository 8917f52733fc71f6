// One stage of a binary trie: it reads the node that a lookup has reached, notes its next hop if it has one, and
// follows the address's top bit. A lookup that has left the trie (node 0) does not touch the RAM.
//   nclsim run netlists/trie_stage.mjs --vectors netlists/trie_stage.csv --vcd waves/trie_stage.vcd
import { design, mux } from 'nclsim';

const contents = [{}, { left: 1, right: 2 }, { hop: 7, right: 3 }, { hop: 9 }];

export default design('trie_stage', (d) => {
  const nodes = d.ram('nodes', { shape: { hop: 4, left: 2, right: 2 }, contents });
  const read = d
    .input({ address: 8, node: 2, best: 4 })
    .stage(({ address, node, best }) => ({ address, best, reply: nodes.read(node, { when: node.any() }) }), 'read');
  d.output(
    read.map(({ address, best, reply: { word } }) => ({
      rest: address.shl(1),
      child: mux(address.top(), word.right, word.left),
      hop: mux(word.hop.any(), word.hop, best),
    })),
  );
});
