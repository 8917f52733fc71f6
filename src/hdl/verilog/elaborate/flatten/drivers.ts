import type { GateOptions, NetlistBuilder } from '../../../../netlist/builder.ts';
import type { Cell } from '../../../../netlist/cell.ts';
import { netName } from '../../../../netlist/names.ts';
import { type Net, type Netlist, NO_CELL } from '../../../../netlist/netlist.ts';
import { portNets } from '../../../../netlist/outside.ts';
import { AFTER_DELAY, X, Z } from '../../../../netlist/values.ts';
import { formatPlace } from '../../../../support/diagnostic.ts';
import { doubled } from '../../../../support/lists.ts';
import type { NetworkPlan } from '../../../processes/nets/plan.ts';
import { fail, LazyPlace, type Position, type Sources } from '../../../sources.ts';
import type { Delay, Site } from '../model/body.ts';
import { FIRST_BASE, type Nets } from '../model/nets.ts';
import { GateResolver } from './gate-resolver.ts';
import { NetworkResolver } from './network-resolver.ts';
import type { Resolver } from './resolver.ts';

/** Places gates on the bits of the whole design, and sees that a net has one driver unless it is shared. */
export class Drivers {
  resolver: Resolver;
  /** Absent unless the process machine resolves some nets. */
  network: NetworkPlan | undefined;
  /** The nets that are at their `initial` level from the start, even with four states. */
  readonly knownAtStart: Net[] = [];
  readonly knownAfterDelay: Net[] = [];
  private readonly shared = new Set<Net>();
  /** For each net, where its driver was written, plus one. */
  private places = new Float64Array(1024);

  constructor(
    readonly builder: NetlistBuilder,
    readonly nets: Nets,
    private readonly sources: Sources,
    /** The cell that stands for a piece of wire. */
    readonly wire: Cell,
  ) {
    this.resolver = new GateResolver(builder, []);
  }

  /** Lets bits have many drivers. Each comes with the level of its supply, if it has one. Call it after every join. */
  share(bits: ReadonlyMap<number, number | undefined>, usesNetwork: boolean): void {
    const nets = new Map(
      [...bits].filter(([root]) => root >= FIRST_BASE).map(([root, level]) => [this.nets.net(0, root), level]),
    );
    for (const net of nets.keys()) this.shared.add(net);
    const network = usesNetwork && nets.size > 0 ? new NetworkResolver(nets) : undefined;
    this.resolver = network ?? new GateResolver(this.builder, nets.keys());
    this.network = network?.plan;
  }

  isShared(net: Net): boolean {
    return this.shared.size > 0 && this.shared.has(net);
  }

  isDriven(net: Net): boolean {
    return this.places[net] > 0 || this.isShared(net);
  }

  /** Each net's value at time 0 with four states. */
  powerUp(netlist: Netlist): Uint8Array {
    const { cellOf, initial } = netlist;
    const values = new Uint8Array(netlist.netCount);
    for (let net = 0; net < values.length; net++) values[net] = cellOf[net] !== NO_CELL || this.isDriven(net) ? X : Z;
    for (const known of [this.knownAtStart, this.nets.constants(), portNets(netlist).inputs]) {
      for (const net of known) values[net] = initial[net] & 1;
    }
    for (const net of this.knownAfterDelay) values[net] = AFTER_DELAY + (initial[net] & 1);
    return values;
  }

  optionsOf({ name }: Partial<Site>, { rise, fall }: Delay, at: Position): GateOptions {
    const place = new LazyPlace(this.sources, at);
    return { output: undefined, instance: name, place, riseTicks: rise, fallTicks: fall, initial: 0 };
  }

  addGate(cell: Cell | string, inputs: Net[], bit: number, options: GateOptions, at: Position): Net {
    options.output = this.claim(bit, at);
    return this.builder.gate(cell, inputs, options);
  }

  /** Records a driver of a bit, and gives the net that it is to drive: one of its own if the bit is shared. */
  claim(bit: number, at: Position): Net {
    const root = this.nets.find(bit);
    if (root < FIRST_BASE) fail(at, 'cannot drive this net because it is also tied to a constant');
    let net = this.nets.net(0, root);
    if (this.isShared(net)) {
      const own = this.builder.net();
      this.resolver.addDriver(net, own);
      net = own;
    } else if (this.isDriven(net)) {
      const other = formatPlace(this.sources.place(this.places[net] - 1));
      const remedy = `remove one driver of ${netName(this.builder.build(), net)}, or declare it wor or wand`;
      fail(at, `cannot drive a net that ${other} drives too`, remedy);
    }
    while (net >= this.places.length) this.places = doubled(this.places);
    this.places[net] = at + 1;
    return net;
  }
}
