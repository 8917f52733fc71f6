import { sum } from '../../support/lists.ts';
import { type EventId, type History, NONE } from './history.ts';

/** One time that the critical path went round a loop, less the inner loops that it went round on the way. */
export interface Turn {
  /** In order. The last is at the place from which the first follows. */
  readonly events: readonly EventId[];
  readonly ticks: number;
  readonly tokens: number;
}

interface Visit {
  readonly event: EventId;
  /** A net and its level, or a whole register and its level. */
  readonly place: number;
  /** How many of the visits up to this one are to registers. */
  readonly registers: number;
  /** The tokens of the loops that have been taken out of the path at this visit. */
  readonly tokens: number;
}

/** For each change of a register's gate, a gate that stands for the register, and the number of its wavefront there. */
function wavefrontsOf(history: History): { leaders: Int32Array; wavefronts: Int32Array } {
  const { structure, netlist, count } = history;
  const leaders = new Int32Array(history.latest.length).fill(NONE);
  for (const { gates } of structure.registers) for (const gate of gates) leaders[gate] = gates[0];
  const wavefronts = new Int32Array(count);
  const latest = new Int32Array(netlist.netCount).fill(NONE);
  for (let event = 0; event < count; event++) {
    const leader = leaders[history.netOf(event)];
    if (leader === NONE) continue;
    const last = latest[leader];
    wavefronts[event] = last === NONE ? 0 : wavefronts[last] + (history.levelOf(last) ^ history.levelOf(event));
    latest[leader] = event;
  }
  return { leaders, wavefronts };
}

/**
 * The loops of the critical path, which leads back from the last event by way of each one's last cause. Each step of
 * the path belongs to one turn at most.
 *
 * A rail changes only for the tokens that have its value. So a loop closes when the path comes back to a register, by
 * whichever rail, and that register counts the tokens. Only a loop with no register closes at a net.
 */
export function* turnsOf(history: History): Generator<Turn> {
  const { count, ticks, triggers, previous } = history;
  const { leaders, wavefronts } = wavefrontsOf(history);
  const changesBetween = (earlier: EventId, later: EventId) => {
    let changes = 0;
    for (let event = later; event !== earlier; event = previous[event]) changes++;
    return changes;
  };
  const path: Visit[] = [];
  const positions = new Map<number, number>();
  for (let event = count - 1; event !== NONE; event = triggers[event]) {
    const leader = leaders[history.netOf(event)];
    const isRegister = leader !== NONE;
    const place = 2 * (isRegister ? leader : history.netOf(event)) + history.levelOf(event);
    const position = positions.get(place) ?? path.length;
    const later: Visit | undefined = path[position]?.place === place ? path[position] : undefined;
    let tokens = 0;
    if (later && isRegister) tokens = (wavefronts[later.event] - wavefronts[event]) / 2;
    else if (later && later.registers === path.at(-1)?.registers) tokens = changesBetween(event, later.event) / 2;
    const loop = tokens > 0 ? path.splice(position).reverse() : [];
    if (loop.length > 0) {
      const events = loop.map((visit) => visit.event);
      const inner = sum(loop.slice(0, -1).map((visit) => visit.tokens));
      const ownTicks = sum(events.map((step) => ticks[step] - ticks[triggers[step]]));
      yield { events, ticks: ownTicks, tokens: Math.max(1, tokens - inner) };
    }
    const registers = (path.at(-1)?.registers ?? 0) + Number(isRegister);
    positions.set(place, path.push({ event, place, registers, tokens: tokens + (loop.at(-1)?.tokens ?? 0) }) - 1);
  }
}
