import type { GateOptions, NetlistBuilder } from '../../../../netlist/builder.ts';
import type { Cell } from '../../../../netlist/cell.ts';
import { netName } from '../../../../netlist/names.ts';
import type { Net } from '../../../../netlist/netlist.ts';
import { formatPlace } from '../../../../support/diagnostic.ts';
import { doubled } from '../../../../support/lists.ts';
import { fail, LazyPlace, type Position, type Sources } from '../../../sources.ts';
import type { Delay, Site } from '../model/body.ts';
import { FIRST_BASE, type Nets } from '../model/nets.ts';
import { SharedNet } from './resolution.ts';

/** Places gates on the bits of the whole design, and sees that a net has one driver unless it is shared. */
export class Drivers {
  private readonly shared = new Map<number, SharedNet>();
  /** For each net, where its driver was written, plus one. */
  private places = new Float64Array(1024);

  constructor(
    readonly builder: NetlistBuilder,
    readonly nets: Nets,
    private readonly sources: Sources,
  ) {}

  /** Lets a bit have many drivers. Call it after every join. */
  share(bit: number, pullLevel?: number): void {
    const root = this.nets.find(bit);
    if (root < FIRST_BASE) return;
    const shared = this.shared.get(root) ?? new SharedNet(this.builder, () => this.nets.net(0, root));
    shared.pullLevel = pullLevel ?? shared.pullLevel;
    this.shared.set(root, shared);
  }

  sharedAt(bit: number): SharedNet | undefined {
    return this.shared.size > 0 ? this.shared.get(this.nets.find(bit)) : undefined;
  }

  buildShared(): void {
    for (const shared of this.shared.values()) shared.build();
  }

  isDriven(net: Net): boolean {
    return this.places[net] > 0;
  }

  optionsOf({ name }: Partial<Site>, { rise, fall }: Delay, at: Position): GateOptions {
    const place = new LazyPlace(this.sources, at);
    return { output: undefined, instance: name, place, riseTicks: rise, fallTicks: fall, initial: 0 };
  }

  addGate(cell: Cell | string, inputs: Net[], bit: number, options: GateOptions, at: Position): Net {
    const shared = this.sharedAt(bit);
    options.output = shared ? undefined : this.claim(bit, at);
    const net = this.builder.gate(cell, inputs, options);
    shared?.addGate(net);
    return net;
  }

  /** Records the one driver of a net. */
  claim(bit: number, at: Position): Net {
    const root = this.nets.find(bit);
    if (root < FIRST_BASE) fail(at, 'cannot drive this net because it is also tied to a constant');
    if (this.shared.has(root)) fail(at, 'cannot drive this net from a process because switches or pulls drive it too');
    const net = this.nets.net(0, root);
    if (this.isDriven(net)) {
      const other = formatPlace(this.sources.place(this.places[net] - 1));
      const remedy = `remove one driver of ${netName(this.builder.build(), net)}, or declare it wor or wand`;
      fail(at, `cannot drive a net that ${other} drives too`, remedy);
    }
    while (net >= this.places.length) this.places = doubled(this.places);
    this.places[net] = at + 1;
    return net;
  }
}
