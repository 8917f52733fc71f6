import type { Net, Netlist } from '../../../netlist/netlist.ts';
import { amended } from '../../../netlist/signals.ts';
import type { NetValue } from '../../../netlist/values.ts';
import type { TopPort } from '../../ports/index.ts';
import type { Placing } from '../../verilog/elaborate/model/guest.ts';
import type { SignalInfo } from '../elaborate/variant.ts';
import { netValueOf, widthOf } from './encoding.ts';
import type { Instance } from './flatten.ts';
import type { Island } from './island.ts';
import { type Word, wordsOf } from './names.ts';
import { type Placement, Role } from './wiring.ts';

/** What the instances of islands add to the netlist beyond gates and names. */
export class NetlistNotes {
  readonly starts = new Map<Net, NetValue>();
  readonly zIsX: Net[] = [];
  readonly mayGlitch: Net[] = [];

  applyTo(netlist: Netlist): Netlist {
    const { powerUp, initial } = netlist;
    for (const [net, value] of this.starts) {
      if (powerUp) powerUp[net] = value;
      initial[net] = (initial[net] & ~1) | Number(value === 1);
    }
    const zIsX = powerUp && new Uint8Array(netlist.netCount);
    for (const net of this.zIsX) if (zIsX) zIsX[net] = 1;
    const mayGlitch =
      this.mayGlitch.length > 0 ? new Set([...(netlist.mayGlitch ?? []), ...this.mayGlitch]) : netlist.mayGlitch;
    return amended(netlist, { zIsX, mayGlitch });
  }
}

const cuts = new WeakMap<SignalInfo, { words: Word[]; buses: { name: string; rails: Word[] }[] }>();

function cutOf(signal: SignalInfo) {
  const buses: { name: string; rails: Word[] }[] = [];
  const cut = cuts.get(signal) ?? {
    buses,
    words: wordsOf(
      signal.name,
      signal.type,
      signal.layout,
      (name, rails) => rails.length === 2 && buses.push({ name, rails }),
    ),
  };
  cuts.set(signal, cut);
  return cut;
}

function nameSignals(island: Island, { builder, scopes, netOf }: Placing): void {
  const { flat, blocks } = island;
  const netsOf = (instance: Instance, { scalars }: Word) =>
    island.bitsOf(scalars.map((local) => flat.scalarOf(instance, local))).map(netOf);
  for (const instance of flat.instances) {
    for (const signal of [...instance.variant.signals, ...(instance.site ? [] : flat.globals.signals)]) {
      builder.scope = scopes[blocks[instance.scope + signal.block].index];
      const { words, buses } = cutOf(signal);
      for (const word of words) {
        const [nets, { name, range }] = [netsOf(instance, word), word];
        const isUsual = !range || nets.length !== word.scalars.length || (range[1] === 0 && range[0] > 0);
        if (nets.length === 1 && !range) builder.nameNet(name, nets[0]);
        else if (nets.length > 0) builder.signal(name, nets, isUsual ? undefined : range);
      }
      // The top's ports become buses as they are recognised, and those of an instance are its parent's signals.
      for (const { name, rails } of signal.mode ? [] : buses)
        builder.bus(name, netsOf(instance, rails[0]), netsOf(instance, rails[1]), {
          conditional: true,
          nameRails: false,
        });
    }
  }
}

/** Names the signals of one instance of an island, and claims the nets that its processes drive. */
export function place(island: Island, placing: Placing, notes: NetlistNotes): Placement {
  const { flat, roles, body } = island;
  const { netOf, claim } = placing;
  nameSignals(island, placing);
  const outlets = new Map<number, Net[]>();
  const netsOf = (scalar: number) => island.bitsOf([scalar]).map(netOf);
  for (const [scalar, type] of flat.types.entries()) {
    const role = roles[scalar];
    const zIsX = (role & Role.zIsX) !== 0;
    if (zIsX) notes.zIsX.push(netOf(island.firstBits[scalar]));
    if (role & Role.processDrives)
      outlets.set(
        scalar,
        island.bitsOf([scalar]).map((bit) => claim(bit, body.module.at)),
      );
    const isOwn = role & Role.processDrives || !(role & (Role.outsideDrives | Role.isTied));
    // With two states, a gate's output may be another's net.
    if (!isOwn || widthOf(type) === 0 || (role & Role.gateDrives && !body.elaboration.fourStates)) continue;
    for (const [bit, net] of (outlets.get(scalar) ?? netsOf(scalar)).entries())
      notes.starts.set(net, netValueOf(type, flat.initial[scalar], bit, zIsX));
  }
  notes.mayGlitch.push(...island.mayGlitch.map(netOf));
  return { netsOf, outlets };
}

/** The one-bit signals of the top that its processes drive, among which a bench's reset is looked for. */
export function stimuliOf({ flat, roles }: Island, { netsOf }: Placement): TopPort[] {
  const [top] = flat.instances;
  return top.variant.signals.flatMap(({ name, layout, block, type }): TopPort[] => {
    const scalar =
      typeof layout === 'number' && block === 0 && widthOf(type) === 1 ? flat.scalarOf(top, layout) : undefined;
    return scalar !== undefined && roles[scalar] & Role.processDrives
      ? [{ name, direction: 'input', nets: netsOf(scalar) }]
      : [];
  });
}
