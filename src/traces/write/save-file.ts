import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { codesOf, digitsIn, handshakeOf } from '../../netlist/channels.ts';
import { bitIndex } from '../../netlist/names.ts';
import type { Bus, Channel, ClockedChannel, Net, Netlist, ScopeId, Signal } from '../../netlist/netlist.ts';
import { writeOutput } from '../../support/files.ts';
import { readBytes } from '../../support/text.ts';
import { isVector, type Layout, nameIn, vcdName } from './layout.ts';
import { saveFilePathFor } from './paths.ts';
import type { Traced } from './traced.ts';

/** GTKWave drops this line when it saves, which tells a file that the user has arranged from one of ours. */
const MARK = '[*] nclsim save file 1';
const FLAGS = { hex: '@22', bit: '@28', gap: '@200', group: '@c00200', groupEnd: '@1401200' };
const COLOURS = { plain: 0, handshake: 2, control: 3 };
const WAVE_PIXELS = 900;
/** The first view holds the first result and this many more. */
const TOKENS_IN_VIEW = 4;
/** With more inner channels than this, each shows as one row, and in full in a closed group. */
const OPEN_CHANNELS = 4;
const LOOSE_ROWS = 64;

/** The lines that show each thing, or none for what the trace leaves out. */
class Rows {
  private readonly byNet: (Signal | undefined)[];
  private readonly buses: Set<Bus>;

  constructor(
    private readonly netlist: Netlist,
    private readonly layout: Layout,
  ) {
    this.buses = new Set(layout.buses);
    this.byNet = new Array(netlist.netCount).fill(undefined);
    for (const signal of layout.signals) {
      const other = this.byNet[signal.nets[0]];
      if (!isVector(signal) && (!other || signal.scope < other.scope)) this.byNet[signal.nets[0]] = signal;
    }
  }

  bus(bus: Bus, channel?: string): string[] {
    if (!this.buses.has(bus)) return [];
    const width = bus.rail0.length;
    return this.row(bus, width > 1 ? `[${width - 1}:0]` : '', width, COLOURS.plain, channel);
  }

  /** A port may hold a copy of the netlist's signal. */
  private portSignal(given: Signal, channel: string): string[] {
    const { signals, inScopes } = this.layout;
    const beside = inScopes.signals.of(given.scope).map((index) => signals[index]);
    const signal = beside.includes(given) ? given : beside.find(({ name }) => name === given.name);
    return signal ? this.signal(signal, COLOURS.plain, channel) : [];
  }

  signal(signal: Signal, colour = COLOURS.plain, channel?: string): string[] {
    const last = signal.nets.length - 1;
    const range = last > 0 ? `[${bitIndex(signal, last)}:${bitIndex(signal, 0)}]` : `[${bitIndex(signal, 0)}]`;
    // GTKWave knows an integer by its bare name.
    const isBare = !isVector(signal) || (signal.isInteger && this.layout.wordIds.has(signal));
    return this.row(signal, isBare ? '' : range, last + 1, colour, channel);
  }

  net(net: Net | undefined, colour: number, channel?: string): string[] {
    const signal = net === undefined ? undefined : this.byNet[net];
    return signal ? this.signal(signal, colour, channel) : [];
  }

  channel(channel: Channel | ClockedChannel): string[] {
    const { name } = channel;
    const data =
      'buses' in channel
        ? [...channel.buses, ...this.decodedOf(channel)].flatMap((bus) => this.bus(bus, name))
        : channel.signals.flatMap((signal) => this.portSignal(signal, name));
    const handshake =
      'buses' in channel
        ? [
            channel.handshake?.bundle?.request,
            ...handshakeOf(channel).acknowledges,
            ...handshakeOf(channel).sleeps.map(({ net }) => net),
          ]
        : [channel.valid, channel.ready];
    return [...data, ...handshake.flatMap((net) => this.net(net, COLOURS.handshake, name))];
  }

  private decodedOf(channel: Channel): Bus[] {
    return channel.handshake ? this.layout.buses.filter((bus) => bus.channel === channel) : [];
  }

  private row(item: Signal | Bus, range: string, width: number, colour: number, channel?: string): string[] {
    const path = this.path(item);
    // GTKWave shows only what follows the last dot of a name.
    const alias = channel === undefined ? '' : `+{${`${channel}: ${item.name}`.replace(/[.{}\p{Cc}]/gu, '_')}} `;
    return [width > 1 ? FLAGS.hex : FLAGS.bit, `[color] ${colour}`, alias + path + range];
  }

  private path(item: Signal | Bus): string {
    const parts = [nameIn(this.layout, item)];
    for (let id: ScopeId = item.scope; id >= 0; id = this.netlist.scopes[id].parent) {
      parts.unshift(vcdName(this.netlist.scopes[id].name));
    }
    return parts.join('.');
  }
}

function closedGroup(title: string, lines: string[]): string[] {
  const name = `-${title.replace(/\p{Cc}/gu, ' ')}`;
  return [FLAGS.group, name, ...lines, FLAGS.groupEnd, name];
}

/** Reset and clock, inputs, the channels between in pipeline order, and outputs. */
function arrange(netlist: Netlist, layout: Layout): string[] {
  const rows = new Rows(netlist, layout);
  const { ports } = netlist;
  const { inputs = [], outputs = [] } = ports ?? {};
  const outer = new Set<Channel | ClockedChannel>([...inputs, ...outputs]);
  const inner = [...netlist.channels, ...layout.registers].filter(
    (channel) => !outer.has(channel) && rows.channel(channel).length > 0,
  );
  const show = (channels: readonly (Channel | ClockedChannel)[]) =>
    channels.flatMap((channel) => rows.channel(channel));
  const widest = ({ name, buses }: Channel) =>
    buses
      .toSorted((a, b) => b.rail0.length - a.rail0.length)
      .slice(0, 1)
      .flatMap((bus) => rows.bus(bus, name));
  const many = inner.length > OPEN_CHANNELS;
  const details = many
    ? [FLAGS.gap, '-', ...inner.flatMap((channel) => closedGroup(channel.name, rows.channel(channel)))]
    : [];
  const channels = [...show(inputs), ...(many ? inner.flatMap(widest) : show(inner)), ...show(outputs), ...details];
  const loose = () => {
    const { signals, buses } = layout.inScopes;
    const shown: string[][] = [];
    for (let scope = 0; scope < netlist.scopes.length && shown.length < LOOSE_ROWS; scope++) {
      for (const index of buses.of(scope).slice(0, LOOSE_ROWS)) shown.push(rows.bus(layout.buses[index]));
      for (const index of signals.of(scope).slice(0, LOOSE_ROWS)) shown.push(rows.signal(layout.signals[index]));
    }
    return shown.slice(0, LOOSE_ROWS).flat();
  };
  if (channels.length === 0) return loose();
  // Under a bench, the registers alone would not show what goes in and out.
  if (!ports && layout.registers.length > 0) channels.push(FLAGS.gap, '-', ...loose());
  const clock = ports?.style === 'sync' ? ports.clock : undefined;
  return [...rows.net(netlist.reset?.net, COLOURS.control), ...rows.net(clock, COLOURS.control), ...channels];
}

/** The GTKWave save file beside a trace: written at once, and again at the end, when the right zoom is known. */
export class SaveFile {
  readonly path: string;
  private readonly rows: string[];
  private viewEnd: number | undefined;
  private unwatch = () => {};

  constructor(
    private readonly simulation: Traced,
    private readonly layout: Layout,
    private readonly tracePath: string,
    private readonly fromTick: number,
    private readonly toTick: number,
  ) {
    this.path = saveFilePathFor(tracePath);
    this.rows = arrange(simulation.netlist, layout);
    this.watchResults();
    this.write(fromTick + 20_000);
  }

  close(): void {
    if (this.viewEnd === undefined) this.unwatch();
    this.write(Math.min(this.viewEnd ?? this.simulation.kernel.now, this.toTick));
  }

  private watchResults(): void {
    const { netlist, kernel } = this.simulation;
    const { ports } = netlist;
    let edges = 0;
    const count = () => {
      if (kernel.now < this.fromTick || ++edges <= 2 * TOKENS_IN_VIEW) return;
      this.viewEnd ??= kernel.now;
      this.unwatch();
    };
    if (ports?.style === 'sync') {
      const valid = ports.outputs[0]?.valid;
      this.unwatch = kernel.watch([ports.clock], () => (valid === undefined || kernel.level(valid)) && count());
    } else {
      const channel = ports?.outputs[0] ?? netlist.channels.at(-1) ?? this.layout.registers.at(-1);
      const [rails] = digitsIn(channel ? codesOf(channel).slice(0, 1) : []);
      if (rails) this.unwatch = kernel.watch(rails, count);
    }
  }

  private write(endTick: number): void {
    const { path } = this;
    if (existsSync(path) && readBytes(path).indexOf(MARK) !== 0) return;
    const unitsPerTick = this.simulation.netlist.tickFs / this.layout.unitFs;
    // At zoom z, GTKWave draws 2^-z units of time in 200 pixels.
    const zoom = -Math.log2(Math.max(1, ((endTick - this.fromTick) * unitsPerTick * 200) / WAVE_PIXELS));
    const lines = [
      MARK,
      // GTKWave finds the trace by the way from the second of these to the first, wherever the pair has moved.
      `[dumpfile] "./${basename(this.tracePath)}"`,
      `[savefile] "./${basename(path)}"`,
      `[timestart] ${this.fromTick * unitsPerTick}`,
      '[size] 1400 900',
      `*${zoom.toFixed(6)}${' -1'.repeat(27)}`,
      '[sst_width] 200',
      '[signals_width] 250',
      `[treeopen] ${vcdName(this.simulation.netlist.name)}.`,
      '[sst_expanded] 1',
      ...this.rows,
    ];
    writeOutput(path, `${lines.join('\n')}\n`);
  }
}
