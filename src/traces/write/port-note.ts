import { type Handshake, handshakeOf } from '../../netlist/channels.ts';
import type { Channel, ClockedChannel, Net, Netlist } from '../../netlist/netlist.ts';
import { idText, type Layout } from './layout.ts';

/** A port, with each of its bits as a `Bit`, least significant first. A dual-rail port has `rail0`. */
export interface TracePort<Bit> {
  name: string;
  channel?: string;
  direction?: 'input' | 'output';
  bits: Bit[];
  rail0?: Bit[];
  /** A one-of-N port has rail 0 and rail 1 as a dual-rail one does, and the rest here. */
  moreRails?: Bit[][];
  /** A port of bundled data moves a token as this rises, and with two phases also as it falls. */
  request?: Bit;
  phases?: 2 | 4;
  /** A clocked port moves a token at a rising clock edge before which all of these are high. */
  enables?: Bit[];
}

export interface TracePorts<Bit> {
  ports: TracePort<Bit>[];
  clock?: Bit;
  reset?: { bit: Bit; activeLevel: number };
}

/** VCD has no word for a port, so comments that start with this tell `compare` about them, by identifier. */
export const PORT_NOTE = 'nclsim ports 1 ';

/** The text of those comments, with the ports that the trace holds in full. */
export function describePorts({ ports, reset }: Netlist, { netIds }: Layout): string | undefined {
  if (!ports) return undefined;
  const ids = (nets: readonly (Net | undefined)[]) =>
    nets.flatMap((net) => (net === undefined ? [] : [idText(netIds[net])]));
  const othersOf = ({ codes, bundle }: Handshake): TracePort<string>[] => [
    ...codes.map(({ name, rails }) => {
      const [rail0, bits, ...moreRails] = rails.map(ids);
      return { name, bits, rail0, moreRails };
    }),
    ...(bundle?.signals ?? []).map(({ name, nets }) => {
      return { name, bits: ids(nets), request: ids([bundle?.request])[0], phases: bundle?.phases };
    }),
  ];
  const portsOf = (channel: Channel | ClockedChannel): TracePort<string>[] =>
    'buses' in channel
      ? channel.buses
          .filter((bus) => !bus.conditional)
          .map((bus): TracePort<string> => ({ name: bus.name, bits: ids(bus.rail1), rail0: ids(bus.rail0) }))
          .concat(othersOf(handshakeOf(channel)))
      : channel.signals.map(({ name, nets }) => ({
          name,
          bits: ids(nets),
          enables: ids([channel.valid, channel.ready]),
        }));
  const clock = ports.style === 'sync' ? ids([ports.clock]) : [];
  const traced = (['input', 'output'] as const)
    .flatMap((direction) =>
      ports[`${direction}s`].flatMap((channel) =>
        portsOf(channel).map((port) => ({ ...port, channel: channel.name, direction })),
      ),
    )
    .filter(
      ({ bits, rail0 = [], moreRails = [], request, enables = [] }) =>
        bits.length > 0 && ![...bits, ...rail0, ...moreRails.flat(), request, ...enables, ...clock].includes(''),
    );
  if (traced.length === 0) return undefined;
  const note: TracePorts<string> = { ports: traced, clock: clock[0] };
  if (reset && netIds[reset.net]) note.reset = { bit: ids([reset.net])[0], activeLevel: reset.activeLevel };
  // Some readers hold a comment in a small buffer, so it is cut into short comments.
  const escaped = JSON.stringify(note).replace(
    /[^!-#%-~]/g,
    (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return escaped.replace(/.{1,100}/g, (piece) => `$comment ${PORT_NOTE}${piece} $end\n`);
}
