import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { bitIndex } from '../../netlist/names.ts';
import type { Bus, Channel, ClockedChannel, Net, Netlist, ScopeId, Signal } from '../../netlist/netlist.ts';
import { writeOutput } from '../../support/files.ts';
import { readBytes } from '../../support/text.ts';
import { isVector, type Layout, vcdName } from './layout.ts';
import type { Traced } from './writer.ts';

/** GTKWave drops this line when it saves, which tells a file that the user has arranged from one of ours. */
const MARK = '[*] nclsim save file 1';
const FLAGS = { hex: '@22', bit: '@28', open: '@800200', openEnd: '@1000200', shut: '@c00200', shutEnd: '@1401200' };
const COLOURS = { plain: 0, handshake: 2, control: 6 };
const WAVE_PIXELS = 1050;
/** The first view holds the first result and this many more. */
const TOKENS_IN_VIEW = 4;
/** With more inner channels than this, each shows as one row, and in full in a closed group. */
const OPEN_CHANNELS = 4;
const LOOSE_ROWS = 64;

/** The lines that show each thing, or none for what the trace leaves out. */
class Rows {
  private readonly byNet = new Map<Net, Signal>();

  constructor(
    private readonly netlist: Netlist,
    private readonly layout: Layout,
  ) {
    for (const signal of layout.signals) {
      const other = this.byNet.get(signal.nets[0]);
      if (!isVector(signal) && (!other || signal.scope < other.scope)) this.byNet.set(signal.nets[0], signal);
    }
  }

  bus(bus: Bus, label?: string): string[] {
    const path = this.path(bus);
    const width = bus.rail0.length;
    if (!path) return [];
    const alias = `+{${(label ?? bus.name).replace(/[{}\p{Cc}]/gu, '_')}} `;
    return width > 1 ? [FLAGS.hex, `${alias}${path}[${width - 1}:0]`] : [FLAGS.bit, alias + path];
  }

  signal(signal: Signal, colour = COLOURS.plain): string[] {
    const path = this.path(signal);
    if (!path) return [];
    const last = signal.nets.length - 1;
    const range = last > 0 ? `[${bitIndex(signal, last)}:${bitIndex(signal, 0)}]` : `[${bitIndex(signal, 0)}]`;
    return [last > 0 ? FLAGS.hex : FLAGS.bit, `[color] ${colour}`, isVector(signal) ? path + range : path];
  }

  net(net: Net | undefined, colour: number): string[] {
    const signal = net === undefined ? undefined : this.byNet.get(net);
    return signal ? this.signal(signal, colour) : [];
  }

  channel(channel: Channel | ClockedChannel): string[] {
    const handshake = (net?: Net) => this.net(net, COLOURS.handshake);
    return 'buses' in channel
      ? [...channel.buses.flatMap((bus) => this.bus(bus)), ...handshake(channel.request)]
      : [...channel.signals.flatMap((s) => this.signal(s)), ...handshake(channel.valid), ...handshake(channel.ready)];
  }

  private path(item: Signal | Bus): string | undefined {
    const name = this.layout.names.get(item);
    if (name === undefined) return undefined;
    const parts = [name];
    for (let id: ScopeId = item.scope; id >= 0; id = this.netlist.scopes[id].parent) {
      parts.unshift(vcdName(this.netlist.scopes[id].name));
    }
    return parts.join('.');
  }
}

function group(title: string, lines: string[], open = true): string[] {
  const name = `-${title.replace(/\p{Cc}/gu, ' ')}`;
  if (lines.length === 0) return [];
  return [open ? FLAGS.open : FLAGS.shut, name, ...lines, open ? FLAGS.openEnd : FLAGS.shutEnd, name];
}

/** Reset and clock, inputs, the channels between in pipeline order, and outputs. */
function arrange(netlist: Netlist, layout: Layout): string[] {
  const rows = new Rows(netlist, layout);
  const { ports } = netlist;
  const { inputs = [], outputs = [] } = ports ?? {};
  const outer = new Set<Channel | ClockedChannel>([...inputs, ...outputs]);
  const inner = netlist.channels.filter((channel) => !outer.has(channel) && rows.channel(channel).length > 0);
  const show = (channels: readonly (Channel | ClockedChannel)[], open = true) =>
    channels.flatMap((channel) => group(channel.name, rows.channel(channel), open));
  const widest = ({ name, buses }: Channel) => {
    const [bus] = buses.toSorted((a, b) => b.rail0.length - a.rail0.length);
    return bus ? rows.bus(bus, `${name}.${bus.name}`) : [];
  };
  const many = inner.length > OPEN_CHANNELS;
  const channels = [
    ...show(inputs),
    ...(many ? group('wavefronts', inner.flatMap(widest)) : show(inner)),
    ...show(outputs),
    ...(many ? show(inner, false) : []),
  ];
  if (channels.length === 0) {
    const items = [...layout.buses, ...layout.signals].sort((a, b) => a.scope - b.scope).slice(0, LOOSE_ROWS);
    return items.flatMap((item) => ('rail0' in item ? rows.bus(item) : rows.signal(item)));
  }
  const clock = ports?.style === 'sync' ? ports.clock : undefined;
  return [...rows.net(netlist.reset?.net, COLOURS.control), ...rows.net(clock, COLOURS.control), ...channels];
}

export const saveFilePathFor = (tracePath: string): string => `${tracePath.replace(/\.vcd$/i, '')}.gtkw`;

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
      const bus = (ports?.outputs[0] ?? netlist.channels.at(-1))?.buses[0];
      if (bus?.rail0.length) this.unwatch = kernel.watch([bus.rail0[0], bus.rail1[0]], count);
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
      '[signals_width] 260',
      '[sst_expanded] 1',
      ...this.rows,
    ];
    writeOutput(path, `${lines.join('\n')}\n`);
  }
}
