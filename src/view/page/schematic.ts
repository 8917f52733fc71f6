import type { ELK as Elk } from 'elkjs/lib/elk-api.js';
import { markup } from '../../report/markup.ts';
import { type CircuitData, type Layout, NONE } from '../drawing/data.ts';
import { drawSheet } from '../drawing/draw.ts';
import { layOut } from '../drawing/layout.ts';
import { childHolding, type Sheet, type SheetNode, sheetOf, shortened } from '../drawing/sheet.ts';
import { readWord, stateOf } from '../drawing/states.ts';
import { Camera } from './camera.ts';
import { byId, make } from './dom.ts';

declare global {
  var ELK: (new () => Elk) | undefined;
}

/** How hot a node is drawn, from 0 to 1, and the figure to write under it. */
export type Heat = { share: number; text: string } | undefined;

/** The layout engine is large, so it is compiled only when a box is first opened. */
function layoutEngine(): Elk {
  if (!globalThis.ELK) document.head.append(make('script', byId('elk').textContent));
  if (!globalThis.ELK) throw new Error('The layout engine did not load');
  return new globalThis.ELK();
}

/** The open sheet on the screen. */
export class Schematic {
  readonly camera: Camera;
  sheet: Sheet = { block: NONE, nodes: [], edges: [] };
  private readonly drawing = byId<SVGGElement>('sheet');
  private readonly layouts: Map<number, Layout>;
  private nodes: SVGGElement[] = [];
  private wires: { element: SVGElement; nets: readonly number[] }[] = [];
  private words: SVGElement[] = [];

  constructor(
    private readonly circuit: CircuitData,
    firstLayout: Layout,
    private readonly on: { choose(node: SheetNode): void; open(node: SheetNode): void },
  ) {
    this.camera = new Camera(byId<SVGSVGElement>('canvas'), this.drawing);
    this.layouts = new Map([[0, firstLayout]]);
  }

  async open(block: number): Promise<void> {
    if (block === this.sheet.block) return;
    const sheet = sheetOf(this.circuit, block);
    const layout = this.layouts.get(block) ?? (await layOut(sheet, layoutEngine()));
    this.layouts.set(block, layout);
    this.sheet = sheet;
    this.drawing.innerHTML = drawSheet(this.circuit, sheet, layout).text;
    const all = <T extends SVGElement>(selector: string) => [...this.drawing.querySelectorAll<T>(selector)];
    this.nodes = all<SVGGElement>('.node');
    this.words = all('[data-word]');
    this.wires = all('.wire').map((element) => {
      const { edge, net } = element.dataset;
      return { element, nets: edge === undefined ? [Number(net)] : sheet.edges[Number(edge)].nets };
    });
    for (const [index, element] of this.nodes.entries()) this.listen(element, sheet.nodes[index]);
    this.camera.start(layout);
  }

  /** Shows the nets at these values. */
  paint(values: Uint8Array): void {
    const { circuit } = this;
    for (const { element, nets } of this.wires) {
      const state = stateOf(circuit, nets, values);
      if (element.dataset.state !== state) element.dataset.state = state;
    }
    for (const element of this.words) {
      const { state, text } = readWord(circuit.words[Number(element.dataset.word)], values);
      const shown = ` ${shortened(text, 12)}`;
      if (element.textContent !== shown) [element.textContent, element.dataset.state] = [shown, state];
    }
  }

  /** The node that drives a net, or holds what does, or NONE. */
  nodeOf(net: number): number {
    const { block, nodes } = this.sheet;
    const child = childHolding(this.circuit, block, this.circuit.blockOf[net]);
    return nodes.findIndex(({ kind, ref, nets }) => {
      if (child === block) return kind === 'gate' && ref === net;
      if (child !== NONE) return kind === 'block' && ref === child;
      return kind === 'port' ? this.circuit.ports[ref].nets.includes(net) : nets?.includes(net);
    });
  }

  focus(node: number): void {
    this.nodes[node]?.focus({ preventScroll: true });
    if (this.nodes[node]) this.camera.reveal(this.nodes[node]);
  }

  /** Colours the nodes, and marks a chain of nets. With `hasCulprit`, its first stands out. */
  decorate(heatOf: (node: SheetNode) => Heat, chain: readonly number[], hasCulprit: boolean): void {
    for (const old of this.drawing.querySelectorAll('.tag, .halo')) old.remove();
    const marked = chain.map((net) => this.nodeOf(net));
    for (const [index, element] of this.nodes.entries()) {
      const node = this.sheet.nodes[index];
      const heat = heatOf(node);
      const isCulprit = hasCulprit && marked[0] === index;
      element.classList.toggle('heated', heat !== undefined);
      element.classList.toggle('marked', marked.includes(index));
      element.classList.toggle('culprit', isCulprit);
      element.style.setProperty('--share', String(heat?.share ?? 0));
      const tag = heat?.text ?? (isCulprit && 'culprit');
      if (tag)
        element.insertAdjacentHTML(
          'beforeend',
          markup`<text class="tag" x="12" y="${node.height + 11}">${tag}</text>`.text,
        );
    }
    const [onChain, passed] = [new Set(chain), new Set(marked)];
    for (const [index, { nets, to }] of this.sheet.edges.entries()) {
      if (!passed.has(to.node) || !nets.some((net) => onChain.has(net))) continue;
      const route = this.drawing.querySelector(`[data-edge="${index}"] .line`)?.getAttribute('d') ?? '';
      this.drawing.insertAdjacentHTML('afterbegin', markup`<path class="halo" d="${route}"/>`.text);
    }
  }

  private listen(element: SVGGElement, node: SheetNode): void {
    element.setAttribute('tabindex', '0');
    element.setAttribute('role', 'button');
    element.addEventListener('focus', () => {
      for (const other of this.nodes) other.classList.toggle('chosen', other === element);
      if (element.matches(':focus-visible')) this.camera.reveal(element);
      this.on.choose(node);
    });
    element.addEventListener('dblclick', () => this.on.open(node));
    element.addEventListener('keydown', ({ key }) => key === 'Enter' && this.on.open(node));
  }
}
