import {
  bitsFor,
  block,
  constant,
  type Design,
  type DesignBuilder,
  design,
  type Ram,
  type Shape,
  select,
  when,
} from '../../design/index.ts';
import { ramFor, type Stored } from '../shared/stored.ts';
import { chooseBranch, compareKeys, type KeyFormat, keyBitsOf, maskKeys, type NodeShape } from './node.ts';

/** One lookup for each stage of the ring. */
export const IN_RING = 5;

/** With one more tag for the token that waits at each port. */
const TAG_BITS = bitsFor(IN_RING + 1);

export type SegmentShape = { roots: number[]; lastLayer: number; hop: number };

/** Writes have a port of their own, and go straight to the second port of their RAM. */
function writePort(d: DesignBuilder, rams: readonly Ram<Shape>[]): void {
  const shape = {
    tag: TAG_BITS,
    ram: bitsFor(rams.length - 1),
    entry: Math.max(...rams.map(({ addressWidth }) => addressWidth)),
    data: Math.max(...rams.map(({ memory }) => memory.width)),
  };
  const written = d.input(shape, 'write').stage(({ tag, ram: target, entry, data }) => {
    const ports = rams.map((ram, i) => ram.write(entry, data.resize(ram.memory.width), { when: target.eq(i) }));
    return { tag, ports };
  }, 'second_ports');
  d.output(
    written.map(({ tag }) => ({ hop: constant(0), tag })),
    'written',
  );
}

/** A lookup goes round once for each node that it reads, so answers overtake one another. */
export function ringCircuit(
  { segments, nodes }: { segments: Stored<SegmentShape>; nodes: Stored<NodeShape> },
  format: KeyFormat,
  writable: boolean,
): Design {
  return design('layered_trees', (d) => {
    const { width, segmentBits } = format;
    const segmentRam = ramFor(d, segments, 'segmentRam');
    const nodeRam = ramFor(d, nodes, 'prefixRam');
    const [layerBits, childBits] = [segments.shape.lastLayer, nodeRam.addressWidth];
    const fresh = d.input({ address: width, tag: TAG_BITS }).map((lookup) => ({
      ...lookup,
      layer: constant(0, layerBits),
      atRoot: constant(1),
      child: constant(0, childBits),
    }));
    // The way back can hold every lookup, so the ring never fills.
    const again = d.loop(
      { address: width, tag: TAG_BITS, layer: layerBits, atRoot: 1, child: childBits },
      { slots: IN_RING, name: 'again' },
    );
    const [finished, unfinished] = d
      .arbitrate([again, fresh], { priority: true })
      .stage((search) => ({ search, segment: segmentRam.read(search.address.top(segmentBits)) }), 'segment')
      .stage(({ search, segment: { word } }) => {
        const node = nodeRam.read(search.atRoot.choose(select(search.layer, word.roots), search.child));
        return { search, node, inLastLayer: search.layer.ge(word.lastLayer), defaultHop: word.hop };
      }, 'node')
      .stage(({ node: { word }, ...token }) => {
        const bits = keyBitsOf(token.search.address, format);
        return { ...token, ...chooseBranch(word, compareKeys(word, maskKeys(word, bits), bits)), base: word.base };
      }, 'compare')
      .steer(({ hop, base, inLastLayer }) => hop.any().or(base.all().and(inLastLayer)));
    again.close(
      unfinished.map(({ search: { address, tag, layer }, base, branch }) =>
        block('next', () => {
          const isLeaf = base.all();
          const child = when(isLeaf.not(), () => base.add(branch).resize(childBits));
          return { address, tag, layer: layer.add(isLeaf).resize(layerBits), atRoot: isLeaf, child };
        }),
      ),
    );
    d.output(
      finished.map(({ search, hop, defaultHop }) => ({ hop: hop.any().choose(hop, defaultHop), tag: search.tag })),
    );
    if (writable) writePort(d, [nodeRam, segmentRam]);
  });
}
