import { type Markup, markup } from '../../report/markup.ts';
import type { CircuitData, Layout, Point } from './data.ts';
import { drawGate } from './glyphs.ts';
import {
  describeBlock,
  KIND_NAMES,
  LINE_HEIGHT,
  partWidth,
  railLabel,
  type Sheet,
  type SheetEdge,
  type SheetNode,
  wordLabel,
  wordsShown,
} from './sheet.ts';

/** An empty, a half-filled or a full disc, so that a state shows without its colour. */
const badge = ({ x, y }: Point) =>
  markup`<g class="badge" transform="translate(${x} ${y})"><circle r="5.5"/><path d="M0 -5.5A5.5 5.5 0 0 0 0 5.5Z"/></g>`;

function drawBox(circuit: CircuitData, node: SheetNode): Markup {
  const { width, height, label, ref } = node;
  const block = node.kind === 'block' ? circuit.blocks[ref] : undefined;
  const radius = block ? (block.kind === 'logic' ? 16 : 2) : 9;
  const note = block ? describeBlock(block) : `${circuit.ports[ref].direction}put`;
  const rows = wordsShown(circuit, node).map(
    (word, row) =>
      markup`<text class="value" x="12" y="${(row + 3.3) * LINE_HEIGHT}">${wordLabel(circuit.words[word].name)}<tspan data-word="${word}"></tspan></text>`,
  );
  let partX = 12;
  const parts = block?.parts?.map((kind) => {
    const [x, y] = [partX, height - 23];
    partX += partWidth(kind) + 4;
    return markup`<g class="part ${kind}"><rect x="${x}" y="${y}" width="${partWidth(kind)}" height="16" rx="${kind === 'logic' ? 8 : 1}"/><text class="small" x="${x + 5}" y="${y + 11}">${KIND_NAMES[kind]}</text></g>`;
  });
  return markup`<rect class="body" width="${width}" height="${height}" rx="${radius}"/>${parts}
${block?.kind === 'register' && markup`<rect class="bar" width="5" height="${height}"/>`}
${block?.kind === 'ram' && markup`<path class="detail" d="M4 0V${height}M${width - 4} 0V${height}"/>`}
<text class="title" x="12" y="${1.25 * LINE_HEIGHT}">${label}</text>
<text class="small" x="12" y="${2.2 * LINE_HEIGHT}">${note}</text>${rows}`;
}

function drawTerminal(circuit: CircuitData, { width, height, label, isInput, nets = [], anchors = [] }: SheetNode) {
  const [near, far] = isInput ? ['end', 'start'] : ['start', 'end'];
  const [nearX, farX] = isInput ? [width - 4, 7] : [4, width - 7];
  const rails = nets.map((net, i) => {
    const text = railLabel(circuit, net);
    return (
      !label.endsWith(text) &&
      markup`<text class="small" text-anchor="${near}" x="${nearX}" y="${anchors[i].y + 3}">${text}</text>`
    );
  });
  return markup`<rect class="body" width="${width}" height="${height}" rx="6"/>${rails}
<text class="title" text-anchor="${far}" x="${farX}" y="${height / 2 + 4}">${label}</text>`;
}

function drawNode(circuit: CircuitData, node: SheetNode, index: number, { x, y }: Point): Markup {
  const { kind, ref, label, width } = node;
  const cell = kind === 'gate' ? circuit.cells[circuit.cellOf[ref]] : undefined;
  const block = kind === 'block' ? circuit.blocks[ref] : undefined;
  const nets = cell ? [...circuit.pins[ref], ref].map((net) => ({ net, role: circuit.roles[net] })) : [];
  const inside = cell
    ? drawGate(cell, label, width, nets)
    : kind === 'terminal'
      ? drawTerminal(circuit, node)
      : drawBox(circuit, node);
  const name = cell
    ? `${cell.name} driving ${circuit.netNames[ref]}`
    : block
      ? `${block.name}: ${describeBlock(block)}`
      : label;
  return markup`<g class="node ${kind} ${block?.kind}" data-node="${index}" transform="translate(${x} ${y})"><title>${name}</title>${inside}</g>`;
}

function arrowHead([before, tip]: readonly Point[]): Markup {
  const degrees = Math.round((Math.atan2(tip.y - before.y, tip.x - before.x) * 180) / Math.PI);
  return markup`<path class="arrow" transform="translate(${tip.x} ${tip.y}) rotate(${degrees})" d="M0 0L-9 -4.5V4.5Z"/>`;
}

/** A little way along a route, clear of the box that it leaves. */
function nearStart([start, next]: readonly Point[]): Point {
  return { x: start.x + 10 * Math.sign(next.x - start.x), y: start.y + 10 * Math.sign(next.y - start.y) };
}

function drawEdge(
  circuit: CircuitData,
  edge: SheetEdge,
  index: number,
  { points, junctions }: Layout['edges'][number],
) {
  if (points.length < 2) return false;
  const { role, nets, to } = edge;
  const isChannel = role === 'data' && nets.length > 1 && !circuit.isClocked;
  const route = points.map(({ x, y }, i) => `${i ? 'L' : 'M'}${x} ${y}`).join('');
  const title = nets.length > 1 ? `${nets.length} wires` : circuit.netNames[nets[0]];
  const dots = junctions.map(({ x, y }) => markup`<circle class="dot" cx="${x}" cy="${y}" r="2.2"/>`);
  return markup`<g class="wire ${role} ${nets.length > 1 && 'bundle'}" data-edge="${index}"><title>${title}</title><path class="line" d="${route}"/>${dots}${to.anchor === undefined && arrowHead(points.slice(-2))}${isChannel && badge(nearStart(points))}</g>`;
}

/** The contents of an SVG element. Values and states are left for the page to fill in. */
export function drawSheet(circuit: CircuitData, { nodes, edges }: Sheet, layout: Layout): Markup {
  return markup`${edges.map((edge, i) => drawEdge(circuit, edge, i, layout.edges[i]))}
${nodes.map((node, i) => drawNode(circuit, node, i, layout.nodes[i]))}`;
}
