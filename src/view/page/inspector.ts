import { missingPins, pinsIn } from '../../check/circuit/cells.ts';
import { formatTime } from '../../support/time.ts';
import { type CircuitData, NONE, type PaceData } from '../drawing/data.ts';
import type { SheetNode } from '../drawing/sheet.ts';
import { describeBlock } from '../drawing/sheet.ts';
import { readWord } from '../drawing/states.ts';
import type { Timeline } from '../drawing/timeline.ts';
import { byId, fill, formatEnergy, formatShare, link, make } from './dom.ts';
import type { Wave } from './waves.ts';

const MOST_WAYS = 3;
const MOST_WORDS = 24;

export interface Actions {
  goToNet(net: number): void;
  open(node: SheetNode): void;
  watch(): void;
}

export function waveOfNet({ netNames, roles }: CircuitData, net: number): Wave {
  return { name: netNames[net], rails: [[], [net]], role: roles[net] === 'ack' ? 'ack' : 'data' };
}

/** The signals that a node gives. */
export function wavesOf(
  circuit: CircuitData,
  { kind, ref, nets = [] }: Pick<SheetNode, 'kind' | 'ref' | 'nets'>,
): Wave[] {
  const { words, blocks, ports, roles } = circuit;
  const ofWords = (indices: readonly number[]) => indices.map((word) => ({ ...words[word], role: 'data' }));
  if (kind === 'gate') return [waveOfNet(circuit, ref)];
  if (kind === 'block') return ofWords(blocks[ref].words);
  if (kind === 'terminal') return ref === NONE ? nets.map((net) => waveOfNet(circuit, net)) : ofWords([ref]);
  const inWords = new Set(ports[ref].words.flatMap((word) => words[word].rails.flat()));
  const handshake = ports[ref].nets.filter((net) => !inWords.has(net) && (roles[net] === 'ack' || circuit.isClocked));
  return [...ofWords(ports[ref].words), ...handshake.slice(0, 2).map((net) => waveOfNet(circuit, net))];
}

/** Why a gate's output stands still, from the levels on its pins. */
function awaited({ cells, cellOf, pins, roles, netNames }: CircuitData, gate: number, values: Uint8Array): string {
  const [data, inputs] = [cells[cellOf[gate]], pins[gate]];
  if (inputs.some((net) => values[net] > 1)) return 'an input that is unknown';
  if (data.stateBits > 1 && data.clockPin !== undefined) return `an edge of ${netNames[inputs[data.clockPin]]}`;
  const maskOf = (holds: (net: number) => boolean) =>
    inputs.reduce((mask, net, pin) => mask | (Number(holds(net)) << pin), 0);
  const cell = { ...data, table: Uint8Array.from(data.table) };
  const [levels, toLevel] = [maskOf((net) => values[net] === 1), values[gate] === 1 ? 0 : 1];
  const withoutReset = missingPins(
    cell,
    levels,
    toLevel,
    maskOf((net) => roles[net] === 'control'),
  );
  const ways = withoutReset.length > 0 ? withoutReset : missingPins(cell, levels, toLevel);
  if (ways.length === 0) return 'nothing: it can never change';
  if (ways[0] === 0) return `nothing: it is about to ${toLevel ? 'rise' : 'fall'}`;
  const change = (pin: number) => `${netNames[inputs[pin]]} to ${values[inputs[pin]] ? 'fall' : 'rise'}`;
  const listed = ways.slice(0, MOST_WAYS).map((way) => pinsIn(way).map(change).join(' and '));
  return [...listed, ...(ways.length > MOST_WAYS ? ['…'] : [])].join(', or ');
}

/** The panel about the chosen gate or box. */
export class Inspector {
  /** The entries that change with time. */
  private live: { element: HTMLElement; read(timeline: Timeline): string }[] = [];

  constructor(
    private readonly circuit: CircuitData,
    private readonly pace: PaceData | undefined,
    private readonly actions: Actions,
  ) {}

  show(node: SheetNode): void {
    const { circuit, actions } = this;
    this.live = [];
    const block = node.kind === 'block' ? circuit.blocks[node.ref] : undefined;
    const waves = wavesOf(circuit, node);
    const values = waves
      .slice(0, MOST_WORDS)
      .flatMap((wave) => this.entry(wave.name, ({ values }) => readWord(wave, values).text));
    const isGate = node.kind === 'gate';
    const title = isGate
      ? `${circuit.cells[circuit.cellOf[node.ref]].name} ${circuit.instanceNames[node.ref]}`
      : (block?.name ?? node.label);
    const opens = block !== undefined && !block.reads && node.ref > 0;
    fill(
      byId('inspector'),
      make('h2', title),
      block &&
        make(
          'p',
          node.ref > 0
            ? describeBlock(block)
            : `${block.note}. Click a gate or box to see it here; click a box twice to open it.`,
        ),
      make('dl', ...values, ...(isGate ? this.gateEntries(node.ref) : block ? this.blockEntries(node.ref) : [])),
      make(
        'p',
        opens && Object.assign(make('button', 'Open'), { onclick: () => actions.open(node) }),
        ' ',
        waves.length > 0 && Object.assign(make('button', 'Add to the waves'), { onclick: actions.watch }),
      ),
    );
  }

  paint(timeline: Timeline): void {
    for (const { element, read } of this.live) element.textContent = read(timeline);
  }

  private entry(term: string | Node, read: (timeline: Timeline) => string): HTMLElement[] {
    const element = make('dd');
    this.live.push({ element, read });
    return [make('dt', term), element];
  }

  private gateEntries(gate: number): HTMLElement[] {
    const { circuit } = this;
    const source = circuit.sources[circuit.sourceOf[gate]];
    const { pins } = circuit.cells[circuit.cellOf[gate]];
    const inputs = circuit.pins[gate].flatMap((net, pin) =>
      this.entry(
        make(
          'span',
          `${pins[pin]}: `,
          link(circuit.netNames[net], () => this.actions.goToNet(net)),
        ),
        ({ values }) => '01xz'[values[net]],
      ),
    );
    return [
      ...this.entry('Waits for', ({ values }) => awaited(circuit, gate, values)),
      ...this.entry(
        'Delay',
        ({ run }) => `${formatTime(run.risePs[gate])} to rise, ${formatTime(run.fallPs[gate])} to fall`,
      ),
      ...this.entry('Energy', ({ run }) => `${formatEnergy(run.energyFj[gate])} in this run`),
      ...(source ? [make('dt', 'Source'), make('dd', source.place, make('br'), make('code', source.text))] : []),
      ...inputs,
    ];
  }

  private blockEntries(block: number): HTMLElement[] {
    const waits = this.pace?.waits.find((each) => each.block === block);
    return [
      ...this.entry('Energy', ({ run }) => `${formatEnergy(run.blockEnergyFj[block])} in this run`),
      ...(waits ? this.entry('Starved', () => `${formatShare(waits.starved)} of the time`) : []),
      ...(waits ? this.entry('Stalled', () => `${formatShare(waits.stalled)} of the time`) : []),
    ];
  }
}
