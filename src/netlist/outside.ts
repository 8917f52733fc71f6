import { type Control, wiresOf } from './channels.ts';
import type { Net, Netlist } from './netlist.ts';

/** Every reset of a netlist. They are held and let go together. */
export function resetsOf({ reset }: Pick<Netlist, 'reset'>): Control[] {
  return reset ? [reset, ...(reset.others ?? [])] : [];
}

/** The nets that the sources, sinks, clock and resets around a netlist drive, and those that they read. */
export function portNets(netlist: Netlist): { inputs: Net[]; outputs: Net[] } {
  const { ports } = netlist;
  const [entering, leaving] = [ports?.inputs ?? [], ports?.outputs ?? []].map((side) => side.map(wiresOf));
  const sideOf = (sent: typeof entering, taken: typeof entering) => [
    ...sent.flatMap(({ forward }) => forward),
    ...taken.flatMap(({ backward }) => backward),
  ];
  const clocks = ports?.style === 'sync' ? [ports.clock] : (ports?.idleClocks ?? []);
  const resets = resetsOf(netlist).map(({ net }) => net);
  return { inputs: [...sideOf(entering, leaving), ...resets, ...clocks], outputs: sideOf(leaving, entering) };
}
