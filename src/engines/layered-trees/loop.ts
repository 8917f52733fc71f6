import { bitsFor, widthOf } from '../../design/index.ts';
import { NO_ROUTE } from '../../routes/table.ts';
import { hopCode } from '../engine.ts';
import { bitsAt } from '../shared/expansion.ts';
import { HostRam, noRoom } from '../shared/host-ram.ts';
import { stored } from '../shared/stored.ts';
import type { Form } from './form.ts';
import type { LayeredTable } from './host.ts';
import { storedNodes, visitNode } from './node.ts';
import { EMPTY_ROOT } from './node-ram.ts';
import { IN_RING, ringCircuit } from './ring.ts';

interface Segment {
  readonly roots: readonly number[];
  readonly hop: number;
}

const EMPTY_SEGMENT: Segment = { roots: [EMPTY_ROOT], hop: NO_ROUTE };

function segmentOf({ groups: [{ layers }], defaults }: LayeredTable, segment: number): Segment {
  const roots = layers.map((layer) => layer.roots.words[segment] ?? EMPTY_ROOT).filter((root) => root !== EMPTY_ROOT);
  return { roots: roots.length > 0 ? roots : [EMPTY_ROOT], hop: defaults.words[segment] ?? NO_ROUTE };
}

function walk({ nodes, plan }: LayeredTable, segment: Segment, address: bigint): { hop: number; reads: number } {
  let reads = 0;
  for (const root of segment.roots) {
    for (let at: number | undefined = root; at !== undefined; ) {
      const { hop, child } = visitNode(nodes.host.words[at] ?? { keys: [] }, address, plan.width);
      reads++;
      if (hop !== NO_ROUTE) return { hop, reads };
      at = child;
    }
  }
  return { hop: segment.hop, reads };
}

/** The reads of a lookup that misses in every layer of the deepest segment. */
function worstReads({ groups: [group] }: LayeredTable): number {
  const segments = [...(group.layers.at(0)?.trees.keys() ?? [])];
  const levels = segments.map((segment) => group.treesOf(segment).reduce((sum, { height }) => sum + height, 0));
  return levels.reduce((most, count) => Math.max(most, count), 1);
}

/** One segment table and one RAM of nodes, in a ring. */
export function loopForm(
  host: LayeredTable,
  grown: LayeredTable,
  { hopBits, order, isFenced }: { hopBits: number; order: number; isFenced: boolean },
): Form {
  const { width, segmentBits, bands } = host.plan;
  const format = { width, segmentBits, longest: bands[0].high, hopBits };
  const { depth } = grown.nodes.host;
  const layers = Math.max(1, grown.groups[0].layers.length);
  const table = new HostRam<Segment>();
  for (let segment = 0; segment < 2 ** segmentBits; segment++) table.write(segment, segmentOf(host, segment));
  host.defaults.takeChanges();
  const shape = {
    roots: new Array<number>(layers).fill(bitsFor(depth - 1)),
    lastLayer: bitsFor(layers - 1),
    hop: hopBits,
  };
  const segments = stored({ name: 'segments', shape, depth: 2 ** segmentBits }, table, ({ roots, hop }) => ({
    roots,
    lastLayer: roots.length - 1,
    hop: hopCode(hop),
  }));
  const nodes = storedNodes(host.nodes.host, { name: 'nodes', order, depth, below: depth }, format);
  const worst = worstReads(host);
  let [lookups, allReads, updates, nodeWrites] = [0, 0, 0, 0];
  return {
    rams: [nodes, segments],
    stages: IN_RING,
    maxInFlight: IN_RING,
    lookup(address) {
      const { hop, reads } = walk(host, table.words[bitsAt(address, width, 0, segmentBits)] ?? EMPTY_SEGMENT, address);
      lookups++;
      allReads += reads;
      return hop;
    },
    figures: () => ({
      nodeBits: { label: 'node', value: widthOf(nodes.shape), unit: 'bits' },
      segmentBits: { label: 'word of the segment table', value: widthOf(shape), unit: 'bits' },
      nodeReads: { label: 'node reads a lookup', value: allReads / lookups },
      worstNodeReads: { label: 'node reads at worst', value: worst },
      accesses: { label: 'RAM accesses a lookup', value: (2 * allReads) / lookups },
      ...(updates > 0 && { nodeWrites: { label: 'nodes written an update', value: nodeWrites / updates } }),
    }),
    takeWrites(address) {
      if (host.groups[0].layers.length > layers) throw noRoom('the layers');
      const changed = [bitsAt(address, width, 0, segmentBits), ...host.defaults.takeChanges().map(([at]) => at)];
      for (const segment of changed) table.write(segment, segmentOf(host, segment));
      const writes = [nodes, segments].flatMap((source, ram) =>
        source.takeWrites().map(({ address: entry, data }) => ({ ram, entry, data })),
      );
      updates++;
      nodeWrites += writes.filter(({ ram }) => ram === 0).length;
      // The fence: the first write waits for earlier lookups, and later ones wait for a repeat of the last, which cannot
      // leave until the write before it is done.
      if (isFenced) writes.push(...writes.slice(-1));
      return writes.map((fields, i) => ({ fields, alone: isFenced && (i === 0 || i === writes.length - 1) }));
    },
    design: (writable) => ringCircuit({ segments, nodes }, format, writable),
  };
}
