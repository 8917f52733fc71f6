import { twinRails } from '../../check/circuit/rails.ts';
import { structureOf } from '../../check/circuit/structure.ts';
import { handshakeOf, wiresOf } from '../../netlist/channels.ts';
import { pathOf } from '../../netlist/names.ts';
import { type Bus, inputsOf, type Net, type Netlist, type Signal } from '../../netlist/netlist.ts';
import { railPairs } from '../../netlist/port-names.ts';
import { PLACEHOLDER_FIELD } from '../../sim/tokens/tokens.ts';
import { NONE, type PortData, type Word } from '../drawing/data.ts';

/** Whether a word only carries the handshake of a channel that has no fields. */
export const isPlaceholder = ({ name }: Word): boolean => name.split('.').at(-1) === PLACEHOLDER_FIELD;

/** The named values of a netlist. A net belongs to the first that holds it: a port's, a bus's, or a signal's. */
export class Words {
  readonly list: Word[] = [];
  readonly wordOf: number[];
  readonly twins: number[];
  readonly ports: PortData[];

  constructor(private readonly netlist: Netlist) {
    const { netCount, ports, buses, signals } = netlist;
    this.wordOf = new Array(netCount).fill(NONE);
    this.twins = [...twinRails(netlist)];
    const sides = [['in', ports?.inputs ?? []] as const, ['out', ports?.outputs ?? []] as const];
    this.ports = sides.flatMap(([direction, channels]) =>
      channels.map((channel): PortData => {
        const { forward, backward } = wiresOf(channel);
        const handshake = 'buses' in channel ? handshakeOf(channel) : undefined;
        const words = [
          ...('buses' in channel
            ? channel.buses.map((bus) => this.ofBus(bus))
            : channel.signals.map((each) => this.ofSignal(each))),
          ...(handshake?.codes ?? []),
          ...(handshake?.bundle?.signals.map((signal) => this.ofSignal(signal)) ?? []),
        ];
        const shown = words.filter((word) => !isPlaceholder(word));
        return {
          name: channel.name,
          direction,
          words: shown.map((word) => this.add(word)),
          nets: [...forward, ...backward],
        };
      }),
    );
    const isInferred = ({ name }: Bus) => name === 'a bit';
    for (const bus of buses) if (!isInferred(bus)) this.addIfNew(this.ofBus(bus));
    if (ports?.style !== 'sync') this.pairByName();
    for (const signal of signals) if (signal.nets.length > 1) this.addIfNew(this.ofSignal(signal));
    this.pairBeforeRegisters();
  }

  private ofBus({ scope, name, rail0, rail1, conditional }: Bus): Word {
    return { name: pathOf(this.netlist, scope, name), rails: [rail0, rail1], conditional };
  }

  private ofSignal({ scope, name, nets }: Signal): Word {
    return { name: pathOf(this.netlist, scope, name), rails: [[], nets] };
  }

  private add(word: Word): number {
    const index = this.list.push(word) - 1;
    for (const net of word.rails.flat()) if (this.wordOf[net] === NONE) this.wordOf[net] = index;
    if (word.rails.length === 2) for (const [bit, net] of word.rails[0].entries()) this.pair(net, word.rails[1][bit]);
    return index;
  }

  private addIfNew(word: Word): void {
    if (word.rails.flat().some((net) => this.wordOf[net] === NONE)) this.add(word);
  }

  private pair(one: Net, other: Net): void {
    if (one !== other && this.twins[one] === NONE && this.twins[other] === NONE)
      [this.twins[one], this.twins[other]] = [other, one];
  }

  private pairByName(): void {
    const { netlist } = this;
    const { isRequest } = structureOf(netlist);
    const isLoose = (net: Net) => this.wordOf[net] === NONE && !isRequest[net];
    const loose = netlist.signals.filter(({ nets }) => nets.every(isLoose));
    const byName = new Map(loose.map(({ scope, name, nets }) => [pathOf(netlist, scope, name), nets]));
    // A bare digit at the end of two inner names more often counts than tells rails.
    for (const { name, rails } of railPairs([...byName.keys()], ['*_0,*_1', '*_f,*_t', '*_F,*_T', '*_rail0,*_rail1'])) {
      const [low = [], high = []] = rails.map((rail) => byName.get(rail));
      if (low.length === high.length) this.addIfNew({ name, rails: [low, high] });
    }
  }

  /** The two nets that a register takes for one bit are its rails, named or not. */
  private pairBeforeRegisters(): void {
    const { registers, isRequest, still } = structureOf(this.netlist);
    const dataOf = (gate: Net) => inputsOf(this.netlist, gate).filter((net) => !isRequest[net] && !still[net]);
    for (const gate of registers.flatMap(({ gates }) => gates)) {
      if (this.twins[gate] === NONE) continue;
      const [own, other] = [dataOf(gate), dataOf(this.twins[gate])];
      if (own.length === 1 && other.length === 1) this.pair(own[0], other[0]);
    }
  }
}
