import type { ELK, ElkExtendedEdge, ElkNode } from 'elkjs/lib/elk-api.js';
import type { Layout, Point } from './data.ts';
import type { Sheet, SheetEdge, SheetNode } from './sheet.ts';

/** A pipeline of more boxes than this is folded into rows. */
const MOST_IN_ONE_ROW = 12;
/** With more edges than this, the search for few crossings is cut short. */
const MANY_EDGES = 150;

/** An acknowledgement between boxes is laid out as if it went with the data, so that it makes no cycle. */
const isTurned = ({ role, from, to }: SheetEdge, { nodes }: Sheet) =>
  role === 'ack' && [from, to].every(({ node }) => nodes[node].kind === 'block' || nodes[node].kind === 'port');

function elkNode({ kind, width, height, anchors, isInput }: SheetNode, index: number): ElkNode {
  const layoutOptions: Record<string, string> = {};
  if (anchors) layoutOptions['elk.portConstraints'] = 'FIXED_POS';
  if (kind === 'terminal') layoutOptions['elk.layered.layering.layerConstraint'] = isInput ? 'FIRST' : 'LAST';
  const ports = anchors?.map(({ x, y }, anchor) => ({
    id: `n${index}.${anchor}`,
    x,
    y,
    width: 0,
    height: 0,
    layoutOptions: { 'elk.port.side': x === 0 ? 'WEST' : 'EAST' },
  }));
  return { id: `n${index}`, width, height, ports, layoutOptions };
}

function elkEdge(edge: SheetEdge, index: number, sheet: Sheet): ElkExtendedEdge {
  const ids = [edge.from, edge.to].map(({ node, anchor }) =>
    anchor === undefined ? `n${node}` : `n${node}.${anchor}`,
  );
  const [source, target] = isTurned(edge, sheet) ? ids.toReversed() : ids;
  const priority = edge.role === 'data' ? '10' : '0';
  const layoutOptions = { 'elk.layered.priority.direction': priority, 'elk.layered.priority.straightness': priority };
  return { id: `e${index}`, sources: [source], targets: [target], layoutOptions };
}

function optionsFor({ nodes, edges }: Sheet): Record<string, string> {
  const hasGates = nodes.some(({ kind }) => kind === 'gate');
  const isFolded = nodes.length > MOST_IN_ONE_ROW && nodes.every(({ kind }) => kind === 'block' || kind === 'port');
  return {
    'elk.algorithm': 'layered',
    'elk.direction': 'RIGHT',
    'elk.edgeRouting': 'ORTHOGONAL',
    'elk.aspectRatio': '1.7',
    'elk.spacing.nodeNode': hasGates ? '14' : '20',
    'elk.spacing.edgeEdge': hasGates ? '7' : '11',
    'elk.layered.spacing.edgeEdgeBetweenLayers': hasGates ? '7' : '9',
    'elk.layered.spacing.nodeNodeBetweenLayers': hasGates ? '22' : '40',
    'elk.layered.spacing.edgeNodeBetweenLayers': hasGates ? '10' : '18',
    'elk.layered.thoroughness': edges.length > MANY_EDGES ? '2' : '20',
    'elk.layered.cycleBreaking.strategy': hasGates ? 'GREEDY' : 'DEPTH_FIRST',
    ...(hasGates && edges.length <= MANY_EDGES && { 'elk.layered.nodePlacement.strategy': 'NETWORK_SIMPLEX' }),
    'elk.separateConnectedComponents': 'false',
    ...(isFolded && { 'elk.layered.wrapping.strategy': 'MULTI_EDGE' }),
  };
}

const rounded = ({ x = 0, y = 0 }: Partial<Point>): Point => ({ x: Math.round(2 * x) / 2, y: Math.round(2 * y) / 2 });

/** Places a sheet's nodes and routes its edges, from left to right. */
export async function layOut(sheet: Sheet, elk: ELK): Promise<Layout> {
  const graph: ElkNode = await elk.layout({
    id: 'sheet',
    layoutOptions: optionsFor(sheet),
    children: sheet.nodes.map(elkNode),
    edges: sheet.edges.map((edge, index) => elkEdge(edge, index, sheet)),
  });
  const edges = (graph.edges ?? []).map(({ sections = [], junctionPoints = [] }, index) => {
    const points = sections.flatMap(({ startPoint, bendPoints = [], endPoint }) => [
      startPoint,
      ...bendPoints,
      endPoint,
    ]);
    if (isTurned(sheet.edges[index], sheet)) points.reverse();
    return { points: points.map(rounded), junctions: junctionPoints.map(rounded) };
  });
  const [width, height] = [graph.width, graph.height].map((length = 0) => Math.ceil(length));
  return { width, height, nodes: (graph.children ?? []).map(rounded), edges };
}
