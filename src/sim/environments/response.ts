import { handshakeOf, type SelfTimedPorts } from '../../netlist/channels.ts';
import { clockingAt } from '../../netlist/clocking.ts';
import { cellAt, inputsOf, type Net, type Netlist } from '../../netlist/netlist.ts';
import { portNets } from '../../netlist/outside.ts';
import { toTicks } from '../../support/time.ts';
import type { Surroundings } from './environment.ts';

const MOST_LEVELS = 16;

/** The logic before a net, back to the gates that hold state. */
interface Cone {
  /** Its longest way. Buffers and inverters may be matched delays, and do not count. */
  ticks: number;
  readsHandshake: boolean;
}

/** How long the logic takes that makes a clock of the ports' handshakes, for a register or for a process. */
function clockLogicTicks(netlist: Netlist, { inputs, outputs }: SelfTimedPorts, delays: ArrayLike<number>): number {
  const entering = new Set([
    ...inputs.flatMap((port) => handshakeOf(port).bundle?.request ?? []),
    ...outputs.flatMap((port) => handshakeOf(port).acknowledges),
  ]);
  const cones = new Map<Net, Cone>();
  const coneOf = (net: Net, level = 0): Cone => {
    const cone = cones.get(net) ?? { ticks: 0, readsHandshake: entering.has(net) };
    const cell = cellAt(netlist, net);
    if (cones.has(net) || !cell || cell.holdsState || level > MOST_LEVELS) return cone;
    // Entered first, so that a loop ends here.
    cones.set(net, cone);
    const before = [...inputsOf(netlist, net)].map((input) => coneOf(input, level + 1));
    cone.readsHandshake = before.some(({ readsHandshake }) => readsHandshake);
    cone.ticks = Math.max(0, ...before.map(({ ticks }) => ticks)) + (before.length > 1 ? delays[net] : 0);
    return cone;
  };
  const isRead = new Uint8Array(netlist.netCount);
  for (const nets of [netlist.pins, portNets(netlist).outputs]) for (const net of nets) isRead[net] = 1;
  let longest = 0;
  for (let gate = 0; gate < netlist.netCount; gate++) {
    const pin = clockingAt(netlist, gate)?.pin;
    const cone = pin !== undefined ? coneOf(inputsOf(netlist, gate)[pin]) : isRead[gate] ? undefined : coneOf(gate);
    if (cone?.readsHandshake) longest = Math.max(longest, cone.ticks);
  }
  return longest;
}

/**
 * How long sources and sinks take to answer. A circuit that relies on its delays counts on neighbours like itself,
 * which answer through a gate or two: here two of its slowest that hold state, or of its median gate if that is slower.
 * Nor is a neighbour quicker than the logic of a local clock and one such gate, or the clock's pulse could not end.
 */
export function responseTicks(
  { netlist, delays }: Pick<Surroundings, 'netlist' | 'delays'>,
  ports: SelfTimedPorts,
): number {
  const { timed } = ports;
  if (!timed) return 0;
  if (timed.responsePs !== undefined) return toTicks(timed.responsePs, netlist.tickFs);
  const all = delays.riseTicks.map((rise, gate) => Math.max(rise, delays.fallTicks[gate]));
  const slowest = all.reduce(
    (most, ticks, gate) => (cellAt(netlist, gate)?.holdsState ? Math.max(most, ticks) : most),
    0,
  );
  const sorted = all.filter((ticks) => ticks > 0).sort();
  const gate = Math.max(slowest, sorted[(sorted.length - 1) >> 1] ?? 0);
  return Math.max(1, gate + Math.max(gate, clockLogicTicks(netlist, ports, all)));
}
