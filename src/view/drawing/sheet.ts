import { type Block, type CircuitData, NONE, type Point, type Role } from './data.ts';
import { gateOutline } from './glyphs.ts';

/** A gate, a block, a whole port, or a terminal where named wires enter or leave the sheet. */
export interface SheetNode {
  kind: 'gate' | 'block' | 'port' | 'terminal';
  /** The net of a gate, or the index of a block or port, or the word of a terminal. */
  ref: number;
  label: string;
  width: number;
  height: number;
  /** Where edges attach. Without these they attach wherever suits the layout. */
  anchors?: Point[];
  /** Whether a terminal is an input, and the net at each of its anchors. */
  isInput?: boolean;
  nets?: number[];
}

interface End {
  node: number;
  anchor?: number;
}

/** One wire, or all the wires of one role between two boxes. */
export interface SheetEdge {
  from: End;
  to: End;
  role: Role;
  nets: number[];
}

/** What one block holds, as a graph to lay out. */
export interface Sheet {
  block: number;
  nodes: SheetNode[];
  edges: SheetEdge[];
}

export const LETTER_WIDTH = 6.8;
export const LINE_HEIGHT = 15;
const MOST_WORDS_SHOWN = 2;
const ROW_HEIGHT = 12;
const LONGEST_LABEL = 30;
/** Room for " = " and a value. */
const VALUE_LETTERS = 13;

export const KIND_NAMES: Record<Block['kind'], string> = {
  group: 'group',
  register: 'register',
  logic: 'logic',
  control: 'tree',
  ram: 'RAM',
  mutex: 'mutex',
};

export const describeBlock = ({ kind, note }: Block): string =>
  kind === 'group' || kind === 'control' ? note : `${KIND_NAMES[kind]}, ${note}`;
/** Of the small picture of one of a group's parts. */
export const partWidth = (kind: Block['kind']): number => Math.round(KIND_NAMES[kind].length * 5.5 + 10);
const lastName = (path: string): string => path.slice(path.lastIndexOf('.') + 1);
export const shortened = (text: string, most = LONGEST_LABEL): string =>
  text.length > most ? `…${text.slice(1 - most)}` : text;
export const wordLabel = (name: string): string => shortened(lastName(name), 14);

/** The words whose values a block or port shows. */
export function wordsShown({ blocks, ports }: CircuitData, { kind, ref }: Pick<SheetNode, 'kind' | 'ref'>): number[] {
  const words = kind === 'block' ? blocks[ref].words : kind === 'port' ? ports[ref].words : [];
  return words.slice(0, MOST_WORDS_SHOWN);
}

function box(circuit: CircuitData, kind: 'block' | 'port', ref: number, name: string, note: string): SheetNode {
  const label = shortened(name);
  const rows = wordsShown(circuit, { kind, ref }).map((word) => wordLabel(circuit.words[word].name).length);
  const letters = Math.max(label.length + 1, 0.82 * note.length, ...rows.map((row) => row + VALUE_LETTERS));
  const parts = (kind === 'block' && circuit.blocks[ref].parts) || [];
  const inside = Math.max(
    letters * LETTER_WIDTH,
    parts.reduce((sum, part) => sum + partWidth(part) + 4, 0),
  );
  const height = (rows.length + 3) * LINE_HEIGHT + (parts.length > 0 ? 20 : 0);
  return { kind, ref, label, width: Math.round(inside + 20), height };
}

/** The child of `block` that holds `inner`, `block` itself, or NONE. */
export function childHolding({ blocks }: CircuitData, block: number, inner: number): number {
  let child = inner;
  while (child !== NONE && child !== block && blocks[child].parent !== block) child = blocks[child].parent;
  return child;
}

/** What a terminal writes beside one of its wires. */
export function railLabel({ words, wordOf, netNames }: CircuitData, net: number): string {
  const rails = words[wordOf[net]]?.rails;
  if (!rails) return shortened(lastName(netNames[net]), 14);
  const rail = rails.findIndex((nets) => nets.includes(net));
  const digit = rails[1].length > 1 ? `[${rails[rail].indexOf(net)}]` : '';
  return rails[0].length > 0 ? `${digit}${digit && ' '}${rail}` : digit;
}

class SheetBuilder {
  readonly nodes: SheetNode[] = [];
  readonly edges = new Map<string, SheetEdge>();
  private readonly indices = new Map<string, number>();
  private readonly hasGates: boolean;

  constructor(
    private readonly circuit: CircuitData,
    private readonly block: number,
  ) {
    const { blocks, blockOf, cellOf, cells, instanceNames, netNames } = circuit;
    for (const [index, child] of blocks.entries()) {
      if (child.parent === block)
        this.add(`block ${index}`, () => box(circuit, 'block', index, child.name, describeBlock(child)));
    }
    for (const [net, home] of blockOf.entries()) {
      if (home !== block || cellOf[net] === NONE) continue;
      const label = shortened(instanceNames[net] || lastName(netNames[net]).replace(/^_n\d+$/, ''), 18);
      this.add(`gate ${net}`, () => ({ kind: 'gate', ref: net, label, ...gateOutline(cells[cellOf[net]], label) }));
    }
    this.hasGates = this.nodes.some(({ kind }) => kind === 'gate');
  }

  /** The end of an edge at a gate's pin, or at the block that holds `home`. Nothing if that is off the sheet. */
  endAt(home: number, gate: number, anchor: number): End | undefined {
    const child = childHolding(this.circuit, this.block, home);
    const node = this.indices.get(child === this.block ? `gate ${gate}` : `block ${child}`);
    return node === undefined ? undefined : { node, anchor: child === this.block ? anchor : undefined };
  }

  /** Draws a net to one of its readers. `readerHome` is the block that holds the reader. */
  connect(net: number, reader: End | undefined, readerHome: number): void {
    const { blockOf, pins, roles } = this.circuit;
    const driver = this.endAt(blockOf[net], net, pins[net].length);
    if (driver?.node === reader?.node && driver?.anchor === undefined) return;
    // Between boxes, constants and the enables of clock gates would cross the whole sheet.
    const isControl = (home: number) => this.circuit.blocks[home]?.kind === 'control';
    if (!this.hasGates && (isControl(blockOf[net]) || isControl(readerHome))) return;
    const from = driver ?? this.outside(net, true, blockOf[net]);
    const to = reader ?? this.outside(net, false, readerHome);
    const isWire = from.anchor !== undefined || to.anchor !== undefined;
    const key = [from.node, to.node, to.anchor, isWire ? net : roles[net]].join();
    const edge = this.edges.get(key) ?? { from, to, role: roles[net], nets: [] };
    if (!edge.nets.includes(net)) edge.nets.push(net);
    this.edges.set(key, edge);
  }

  /** Sizes the terminals, now that their wires are known, with the rails of each bit side by side. */
  finishTerminals(): void {
    const { circuit } = this;
    const rank = (net: number) => {
      const rails = circuit.words[circuit.wordOf[net]]?.rails ?? [];
      const rail = rails.findIndex((nets) => nets.includes(net));
      return rail < 0 ? net : rails[rail].indexOf(net) * rails.length + rail;
    };
    for (const node of this.nodes) {
      if (!node.nets) continue;
      const ordered = node.nets.toSorted((a, b) => rank(a) - rank(b));
      const letters = Math.max(...ordered.map((net) => railLabel(circuit, net).length));
      node.width = Math.round((node.label.length + letters) * LETTER_WIDTH + 22);
      node.height = ordered.length * ROW_HEIGHT + 10;
      const x = node.isInput ? node.width : 0;
      node.anchors = node.nets.map((net) => ({ x, y: 5 + ROW_HEIGHT * (ordered.indexOf(net) + 0.5) }));
    }
  }

  private add(key: string, make: () => SheetNode): number {
    if (!this.indices.has(key)) this.indices.set(key, this.nodes.push(make()) - 1);
    return this.indices.get(key) ?? NONE;
  }

  /** Where a net crosses the sheet's border, from or to a gate in the block `other`. */
  private outside(net: number, isInput: boolean, other: number): End {
    const { circuit } = this;
    const { ports, words, wordOf, netNames, blocks } = circuit;
    const port = this.hasGates || other !== NONE ? NONE : ports.findIndex(({ nets }) => nets.includes(net));
    if (port !== NONE)
      return {
        node: this.add(`port ${port}`, () =>
          box(circuit, 'port', port, ports[port].name, `${ports[port].direction}put`),
        ),
      };
    const isNamed = other === NONE || (this.hasGates && !/_n\d+$/.test(netNames[net]));
    const ref = isNamed ? wordOf[net] : NONE;
    const name = isNamed ? (words[ref]?.name ?? netNames[net]) : blocks[childHolding(circuit, 0, other)].name;
    const label = shortened(name, 22);
    const node = this.add(`${isInput} ${name}`, () => ({
      kind: 'terminal',
      ref,
      label,
      isInput,
      width: label.length * LETTER_WIDTH + 22,
      height: 2 * LINE_HEIGHT,
      nets: this.hasGates ? [] : undefined,
    }));
    const { nets } = this.nodes[node];
    if (nets && !nets.includes(net)) nets.push(net);
    return { node, anchor: nets?.indexOf(net) };
  }
}

/** The gates and boxes directly in a block, and the wires between them. Resets and clocks go only to their own trees. */
export function sheetOf(circuit: CircuitData, block: number): Sheet {
  const { pins, roles, blockOf, blocks, outputs } = circuit;
  const builder = new SheetBuilder(circuit, block);
  for (const [gate, inputs] of pins.entries()) {
    for (const [pin, net] of inputs.entries()) {
      const isDrawn = roles[net] !== 'control' || (roles[gate] === 'control' && blockOf[gate] === block);
      if (isDrawn && blockOf[gate] !== NONE)
        builder.connect(net, builder.endAt(blockOf[gate], gate, pin), blockOf[gate]);
    }
  }
  for (const [index, { reads = [] }] of blocks.entries()) {
    for (const net of reads) if (roles[net] !== 'control') builder.connect(net, builder.endAt(index, NONE, 0), index);
  }
  for (const net of outputs) builder.connect(net, undefined, NONE);
  builder.finishTerminals();
  return { block, nodes: builder.nodes, edges: [...builder.edges.values()] };
}
