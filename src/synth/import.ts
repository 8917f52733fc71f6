import { type Bit, invert, nodeOf } from '../design/logic.ts';
import { CLOCK_NAME } from '../netlist/port-names.ts';
import { InputError, type Place } from '../support/diagnostic.ts';
import { addMemory } from './memory.ts';
import { CombinationalLoop, Nets, numberOf, pinOf } from './nets.ts';
import { type Register, type Rtl, type RtlMemory, rootsOf } from './rtl.ts';
import type { SourceFiles } from './sources.ts';
import { IS_REGISTER, type YosysBit, type YosysCell, type YosysModule } from './yosys.ts';

export interface Imported {
  /** Its inputs still have the clock and the reset among them. */
  rtl: Rtl;
  clock?: string;
  risingClock: boolean;
  /** The bits that set or clear flip-flops at once when they are 1. */
  asynchronous: Bit[];
}

const FLIP_FLOP = /^\$_(DFF|DFFSR|ALDFF)_([NP])([NP]?)([NP01]?)_$/;
const NAMES_IN_A_LOOP = 6;

interface NetName {
  name: string;
  width: number;
  position: number;
  /** With its index, if it is a bit of a vector. */
  full: string;
  src?: string;
}

/** Reads a flat module of Yosys's gates, and refuses what tokens cannot stand for. */
class Importer {
  private readonly nets = new Nets();
  private readonly names = new Map<YosysBit, NetName>();
  private readonly initials = new Map<YosysBit, boolean>();
  private readonly asynchronous: Bit[] = [];
  private clock: { net: YosysBit; rises: boolean; user: string } | undefined;

  constructor(
    private readonly name: string,
    private readonly module: YosysModule,
    private readonly sources: SourceFiles,
  ) {
    const rank = (name: string) =>
      (module.netnames[name].attributes[IS_REGISTER] ? 0 : 1e6) + 1e3 * name.split('.').length + name.length;
    const byPreference = Object.entries(module.netnames).sort(([a], [b]) => rank(a) - rank(b));
    for (const [name, { bits, hide_name, attributes, offset = 0, upto }] of byPreference) {
      const width = bits.length;
      for (const [position, net] of bits.entries()) {
        const level = attributes.init?.[attributes.init.length - 1 - position];
        if (level === '0' || level === '1') this.initials.set(net, level === '1');
        if (hide_name || this.names.has(net)) continue;
        const full = width > 1 ? `${name}[${offset + (upto ? width - 1 - position : position)}]` : name;
        this.names.set(net, { name, width, position, full, src: attributes.src });
      }
    }
  }

  read(): Imported {
    const { nets, name } = this;
    const ports = Object.entries(this.module.ports);
    this.checkPorts();
    const inputs = ports
      .filter(([, { direction }]) => direction === 'input')
      .map(([name, { bits }]) => ({ name, bits: bits.map((net) => nets.source(net)) }));
    const finishRegisters: (() => Register)[] = [];
    const finishMemories: (() => RtlMemory[])[] = [];
    for (const [instance, cell] of Object.entries(this.module.cells)) {
      if (FLIP_FLOP.test(cell.type)) finishRegisters.push(this.addFlipFlop(cell));
      else if (cell.type === '$mem_v2') finishMemories.push(this.addMemory(cell));
      else if (!nets.addLogic(cell) && cell.type !== '$scopeinfo') this.refuseCell(instance, cell);
    }
    try {
      const outputs = ports
        .filter(([, { direction }]) => direction === 'output')
        .map(([name, { bits }]) => ({ name, bits: nets.word(bits) }));
      const registers = finishRegisters.map((finish) => finish());
      const memories = finishMemories.flatMap((finish) => finish());
      const rtl = { name, logic: nets.logic, inputs, outputs, registers, memories };
      return {
        rtl,
        clock: this.clockPort(rtl),
        risingClock: this.clock?.rises ?? true,
        asynchronous: this.asynchronous,
      };
    } catch (error) {
      throw error instanceof CombinationalLoop ? this.loopError(error) : error;
    }
  }

  private nameOf(net: YosysBit | undefined): string {
    return this.names.get(net ?? 'x')?.name ?? 'an unnamed signal';
  }

  private placeOf(cell: YosysCell | undefined, net?: YosysBit): Place | undefined {
    const places = [cell?.attributes.src, this.names.get(net ?? 'x')?.src].map((src) => this.sources.placeIn(src));
    return places.find((place) => place?.line) ?? places[0];
  }

  private checkPorts(): void {
    const ports = Object.entries(this.module.ports);
    for (const [name, { direction, bits }] of ports) {
      if (direction !== 'inout' && !bits.includes('z')) continue;
      const place = this.sources.placeIn(this.module.netnames[name]?.attributes.src);
      const cause = direction === 'inout' ? 'an inout port' : 'tristate';
      throw new InputError(`cannot synthesise ${name} because it is ${cause}`, {
        place,
        remedy: 'use an input, an output and an enable',
      });
    }
    if (ports.some(([, { direction }]) => direction === 'output')) return;
    throw new InputError(`cannot synthesise ${this.name} because it has no outputs`, {
      place: this.sources.placeIn(this.module.attributes.src),
      remedy: 'if it is a test bench, name the design with --top',
    });
  }

  private refuseCell(instance: string, cell: YosysCell): never {
    const [net] = [...pinOf(cell, 'Q'), ...pinOf(cell, 'Y')];
    const refuse = (what: string, cause: string, remedy: string) => {
      throw new InputError(`cannot synthesise ${what} because ${cause}`, { place: this.placeOf(cell, net), remedy });
    };
    if (/^\$_(DLATCH|SR)/.test(cell.type)) {
      refuse(this.nameOf(net), 'it is a latch', 'give it a value on every path, or clock it on an edge');
    }
    if (/^\$(tribuf|_TBUF_)/.test(cell.type)) refuse(this.nameOf(net), 'it is tristate', 'use a multiplexer');
    if (!cell.type.startsWith('$')) refuse(instance, `module ${cell.type} has no body`, 'give RTL for it');
    return refuse(this.nameOf(net), `Yosys cannot turn its ${cell.type} into gates`, 'write it with other operators');
  }

  private useClock(net: YosysBit, rises: boolean, user: string, cell: YosysCell): void {
    const place = this.placeOf(cell);
    const isPort = Object.values(this.module.ports).some(
      ({ direction, bits }) => direction === 'input' && bits.length === 1 && bits[0] === net,
    );
    if (!isPort) {
      throw new InputError(`cannot synthesise ${user} because its clock, ${this.nameOf(net)}, is not a one-bit input`, {
        place,
        remedy: 'use the one clock with an enable',
      });
    }
    this.clock ??= { net, rises, user };
    if (this.clock.net === net && this.clock.rises === rises) return;
    const [own, other] = [{ net, rises }, this.clock].map(
      (c) => `${c.rises ? 'pos' : 'neg'}edge ${this.nameOf(c.net)}`,
    );
    throw new InputError(
      `cannot synthesise ${user} because it is clocked on ${own}, and ${this.clock.user} on ${other}`,
      {
        place,
        remedy: 'a token stands for one cycle of one clock; synthesise each domain by itself',
      },
    );
  }

  /** An asynchronous control acts on the output within the cycle, and on the next state. */
  private addFlipFlop(cell: YosysCell): () => Register {
    const { nets } = this;
    const { logic } = nets;
    const [, kind, edge, first, second] = FLIP_FLOP.exec(cell.type) ?? [];
    const [[output], [clock]] = [pinOf(cell, 'Q'), pinOf(cell, 'C')];
    this.useClock(clock, edge === 'P', this.nameOf(output), cell);
    const control = (pin: string, polarity: string, value: YosysBit) => ({ net: pinOf(cell, pin)[0], polarity, value });
    const plain = first ? [control('R', first, second === '1' ? '1' : '0')] : [];
    const loaded = kind === 'ALDFF' ? [control('L', first, pinOf(cell, 'AD')[0])] : plain;
    const controls = kind === 'DFFSR' ? [control('S', first, '1'), control('R', second, '0')] : loaded;
    const forced = (bit: Bit) =>
      controls.reduce((otherwise, { net, polarity, value }) => {
        const isActive = polarity === 'P' ? nets.bit(net) : invert(nets.bit(net));
        this.asynchronous.push(isActive);
        return logic.mux(isActive, nets.bit(value), otherwise);
      }, bit);
    const q = logic.input();
    nets.drive(output, { inputs: controls.flatMap(({ net, value }) => [net, value]), make: () => forced(q), cell });
    const { name = `register${output}`, width = 1, position = 0 } = this.names.get(output) ?? {};
    const initial = this.initials.get(output);
    const placeOf = () => this.placeOf(cell, output);
    return () => ({ name, width, position, placeOf, q, next: forced(nets.bit(pinOf(cell, 'D')[0])), initial });
  }

  private addMemory(cell: YosysCell): () => RtlMemory[] {
    const name = (cell.parameters.MEMID ?? 'memory').replace(/^\\/, '');
    const flag = (parameter: string, port: number) => cell.parameters[parameter]?.at(-1 - port) === '1';
    for (let port = 0; port < numberOf(cell, 'WR_PORTS'); port++) {
      if (!flag('WR_CLK_ENABLE', port)) {
        const details = { place: this.placeOf(cell), remedy: 'write it on a clock edge' };
        throw new InputError(`cannot synthesise ${name} because it is a memory of latches`, details);
      }
      this.useClock(pinOf(cell, 'WR_CLK')[port], flag('WR_CLK_POLARITY', port), name, cell);
    }
    return addMemory(this.nets, cell, name);
  }

  private loopError({ nets }: CombinationalLoop): InputError {
    const named = nets.filter((net) => this.names.has(net)).reverse();
    const names = [...new Set(named.map((net) => this.names.get(net)?.full))];
    const path = [...names.slice(0, NAMES_IN_A_LOOP), ...(names.length > NAMES_IN_A_LOOP ? ['...'] : []), names[0]];
    const places = [...named, ...nets].map((net) => this.placeOf(this.nets.driverOf(net)?.cell, net));
    const cause = `it is in a combinational loop${names.length > 1 ? `: ${path.join(' -> ')}` : ''}`;
    return new InputError(`cannot synthesise ${names[0] ?? 'a signal'} because ${cause}`, {
      place: places.find((place) => place?.line),
      remedy: 'break it with a register',
    });
  }

  /** With no flip-flop left, the clock is an unread input that has a clock's name. */
  private clockPort(rtl: Rtl): string | undefined {
    const read = new Set(rtl.logic.cone(rootsOf(rtl)));
    const isRead = ({ bits }: Rtl['inputs'][number]) => read.has(nodeOf(bits[0]));
    if (!this.clock)
      return rtl.inputs.find((port) => port.bits.length === 1 && CLOCK_NAME.test(port.name) && !isRead(port))?.name;
    const { net } = this.clock;
    const port = rtl.inputs.find(({ bits }) => bits[0] === this.nets.bit(net));
    if (!port || !isRead(port)) return port?.name;
    const reader = Object.values(this.module.cells).find(({ type, connections }) =>
      Object.entries(connections).some(
        ([pin, bits]) => bits?.includes(net) && !(FLIP_FLOP.test(type) ? pin === 'C' : pin.endsWith('_CLK')),
      ),
    );
    throw new InputError(`cannot synthesise ${this.name} because it uses its clock, ${port.name}, as data`, {
      place: this.placeOf(reader, net),
      remedy: 'tokens take the place of the clock, so nothing else may read it',
    });
  }
}

export function importModule(name: string, module: YosysModule, sources: SourceFiles): Imported {
  return new Importer(name, module, sources).read();
}
