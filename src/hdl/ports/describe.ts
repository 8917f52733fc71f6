import { type Channel, type ClockedChannel, type Control, handshakeOf } from '../../netlist/channels.ts';
import { netName } from '../../netlist/names.ts';
import type { Net, Netlist } from '../../netlist/netlist.ts';
import { resetsOf } from '../../netlist/outside.ts';
import { listNames } from '../../sim/findings.ts';
import { fieldsOf } from '../../sim/tokens/tokens.ts';
import { InputError } from '../../support/diagnostic.ts';
import { findRailed, isPlainlyRailed } from './rails.ts';
import { findRoles, wordsOf } from './roles.ts';
import { SIDES, type TopPort } from './top-port.ts';

/** The flags that give a port its part, for remedies. */
export const PORT_FLAGS = '--rails, --one-of, --ki, --ko, --ack, --req, --sleep, --reset or --clock';

class Describer {
  private readonly portOf = new Map<Net, TopPort[]>();

  constructor(
    private readonly netlist: Netlist,
    ports: readonly TopPort[],
  ) {
    for (const port of ports)
      for (const net of port.nets) this.portOf.set(net, [...(this.portOf.get(net) ?? []), port]);
  }

  /** Several ports may be one net. Its name is then that which shares most with `likely`, whose later words count more. */
  names(nets: readonly Net[], likely = ''): string {
    const wanted = wordsOf(likely);
    const score = ({ name }: TopPort) => wordsOf(name).reduce((sum, word) => sum + wanted.indexOf(word) + 1, 0);
    const nameOf = (net: Net) =>
      this.portOf.get(net)?.toSorted((a, b) => score(b) - score(a) || a.name.length - b.name.length)[0].name ??
      netName(this.netlist, net);
    return listNames([...new Set(nets.map(nameOf))], String);
  }

  controls(controls: readonly Control[], likely?: string): string[] {
    return controls.map(
      ({ net, activeLevel }) => `${this.names([net], likely)} (active ${activeLevel ? 'high' : 'low'})`,
    );
  }

  channel(channel: Channel | ClockedChannel): string {
    const fields = fieldsOf(channel).map(({ name, width, values }) =>
      width > 1 && !values ? `${name}[${width}]` : name,
    );
    const listed = (names: readonly string[]) => listNames(names, String);
    if ('signals' in channel) {
      const handshake = (['valid', 'ready'] as const).flatMap((word) => {
        const net = channel[word];
        return net === undefined ? [] : `${word} ${this.names([net])}`;
      });
      return [fields.length > 0 ? `single-rail ${listed(fields)}` : 'no data', ...handshake].join('; ');
    }
    const { acknowledges, idleLevel, codes, bundle, sleeps } = handshakeOf(channel);
    const dual = fields.slice(0, fields.length - codes.length - (bundle?.signals.length ?? 0));
    const request =
      bundle &&
      `${bundle.phases === 2 ? 'two' : 'four'}-phase request ${this.names([bundle.request], `${channel.name} req ro`)}`;
    const meaning = bundle && !idleLevel ? 'acknowledges' : `high ${idleLevel ? 'asks for DATA' : 'means taken'}`;
    return [
      ...(dual.length > 0 ? [`dual-rail ${listed(dual)}`] : []),
      ...codes.map(({ name, rails }) => `one-of-${rails.length} ${name}`),
      ...(bundle?.signals.length ? [`bundled ${listed(fields.slice(-bundle.signals.length))}`] : []),
      ...(request ? [request] : []),
      acknowledges.length > 0
        ? `${this.answer(acknowledges, `${channel.name} ack ao ko`)} ${meaning}`
        : 'no acknowledge',
      ...this.controls(sleeps, 'sleep').map((text) => `sleep ${text}`),
    ].join('; ');
  }

  /** The net of a sink that drives its port through an inverter has no name. */
  private answer(nets: readonly Net[], likely: string): string {
    const { pins, pinStart } = this.netlist;
    const [net] = nets;
    if (this.portOf.size === 0 || this.portOf.has(net)) return this.names(nets, likely);
    const port =
      pinStart[net + 1] > pinStart[net]
        ? pins[pinStart[net]]
        : pinStart.findIndex((start) => start > pins.indexOf(net)) - 1;
    return `~${this.names([port])}`;
  }
}

/** How the ports were understood, a line for each channel. `ports` gives the names, and `loose` are those left over. */
export function describePorts(
  netlist: Netlist,
  ports: readonly TopPort[] = [],
  loose: readonly TopPort[] = [],
): string[] {
  const describer = new Describer(netlist, ports);
  const { ports: found } = netlist;
  const isNamed = (net: Net) => ports.length === 0 || ports.some(({ nets }) => nets[0] === net);
  const { idleClocks: idle = [], turns = [] } = found?.style === 'ncl' ? found : {};
  const rows = [
    ...SIDES.flatMap(
      (side) => found?.[`${side}s`].map((port) => [`${side} ${port.name}`, describer.channel(port)]) ?? [],
    ),
    ...turns.map((names) => ['taking turns', `${names.join(', ')}, as at a merge with no arbiter`]),
    ['clock', found?.style === 'sync' && isNamed(found.clock) ? describer.names([found.clock]) : ''],
    ['clock', idle.length > 0 ? `${describer.names(idle)} is unused, and stays low` : ''],
    ['reset', describer.controls(resetsOf(netlist)).join(', ')],
    ['in no token', listNames(loose, ({ name }) => name)],
  ].filter(([, text]) => text);
  const width = Math.max(0, ...rows.map(([label]) => label.length));
  return rows.map(([label, text]) => `${label.padEnd(width)}  ${text}`);
}

/** Refuses inputs that are in no channel, though their names say that they are rails or part of a handshake. */
export function refuseUnplaced(loose: readonly TopPort[]): void {
  const inputs = loose.filter(({ direction }) => direction === 'input');
  const rails = findRailed(inputs, {})
    .filter(isPlainlyRailed)
    .flatMap(({ ports }) => ports);
  const roles = findRoles(inputs, {}).filter(({ evidence }) => evidence !== 'hint');
  const unplaced = [...new Set([...rails, ...roles.map(({ port }) => port)])];
  if (unplaced.length === 0) return;
  throw new InputError(`cannot place the input ${listNames(unplaced, ({ name }) => name)} in a channel`, {
    remedy: `name the parts of its channel with ${PORT_FLAGS}, or hold it with --set`,
  });
}
