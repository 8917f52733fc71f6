import { describeGate, netName } from '../netlist/names.ts';
import { inputsOf, type Net, type Netlist } from '../netlist/netlist.ts';
import type { TokenEvent } from '../sim/feed/feed-options.ts';
import { sum } from '../support/lists.ts';
import { Random } from '../support/random.ts';
import { toPs } from '../support/time.ts';
import { withStandInDelays } from '../technology/delays.ts';
import type { CheckOptions } from './check.ts';
import { structureOf } from './circuit/structure.ts';
import { type EventId, type History, NONE } from './runs/history.ts';
import { asWholeGates, play } from './runs/scenario.ts';
import { givenSupply, randomSupply } from './runs/stimulus.ts';
import { type Turn, turnsOf } from './runs/turns.ts';

interface CycleStep {
  net: Net;
  name: string;
  /** The gate in full, or the port or macro that drives the net. */
  driver: string;
  level: number;
  /** Since the step before. */
  delayPs: number;
}

/** Shares of the run for which a register had its request and waited for data, or had its data and waited. */
interface StageWaits {
  name: string;
  starved: number;
  stalled: number;
}

export interface CriticalCycle {
  /** The mean time once round the loop, for each token that passes meanwhile. */
  periodPs: number;
  /** The share of the run's critical path that goes round this loop. Other loops set the pace for the rest. */
  share: number;
  /** The mean time between tokens at the busiest output over the whole run, if it gave several. */
  cycleTimePs?: number;
  /** The registers, ports and macros on the loop. */
  through: string[];
  /** One turn of middling length. */
  steps: CycleStep[];
  stages: StageWaits[];
  /** Set if the gates take no time as written, so that the technology's delays stood in. */
  hasStandInDelays?: true;
}

const LEAST_TOKENS = 48;
const RECORDED_EVENTS = 4_000_000;

function stageWaits(history: History): StageWaits[] {
  const { structure, netlist, ticks, slots, slotStart, count } = history;
  const stages = structure.registers.map((register) => ({ register, starved: 0, stalled: 0, last: NONE }));
  const stageOf = new Map(stages.flatMap((stage) => stage.register.gates.map((gate) => [gate, stage])));
  // The last gate of a wavefront tells what the register as a whole was waiting for.
  const close = (stage: (typeof stages)[number]) => {
    const gate = history.netOf(stage.last);
    const arrivals = [ticks[0], ticks[0]];
    for (const pin of inputsOf(netlist, gate).keys()) {
      const [cause, side] = [slots[slotStart[stage.last] + pin], (structure.requestPins[gate] >> pin) & 1];
      if (cause !== NONE && cause < stage.last) arrivals[side] = Math.max(arrivals[side], ticks[cause]);
    }
    const [data, request] = arrivals;
    stage[data > request ? 'starved' : 'stalled'] += Math.abs(data - request);
  };
  for (let event = 0; event < count; event++) {
    const stage = structure.requestPins[history.netOf(event)] ? stageOf.get(history.netOf(event)) : undefined;
    if (!stage) continue;
    if (stage.last !== NONE && history.levelOf(stage.last) !== history.levelOf(event)) close(stage);
    stage.last = event;
  }
  const span = ticks[count - 1] - ticks[0];
  return stages.map(({ register, starved, stalled }) => ({
    name: structure.nameOf(register),
    starved: starved / span,
    stalled: stalled / span,
  }));
}

/** The loop that the critical path of a history spends longest in, if it goes round any. */
export function cycleOf(history: History): CriticalCycle | undefined {
  const { netlist, structure, ticks, count } = history;
  const names = new Map(
    structure.registers.flatMap((register) => {
      const name = structure.nameOf(register);
      return register.gates.map((gate) => [gate, name]);
    }),
  );
  const partiesOf = (loop: readonly EventId[]) => [
    ...new Set(loop.flatMap((event) => history.actorAt(event)?.name ?? names.get(history.netOf(event)) ?? [])),
  ];
  const groups = new Map<string, Turn[]>();
  for (const turn of turnsOf(history)) {
    const key = partiesOf(turn.events).sort().join('\n');
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(turn);
  }
  const totals = [...groups.values()].map((turns) => ({ turns, ticks: sum(turns.map(({ ticks }) => ticks)) }));
  const [worst] = totals.sort((a, b) => b.ticks - a.ticks);
  if (!worst) return undefined;
  const loop = worst.turns.sort((a, b) => a.ticks / a.tokens - b.ticks / b.tokens)[worst.turns.length >> 1].events;
  const ps = (length: number) => toPs(length, netlist.tickFs);
  const steps = loop.flatMap((event): CycleStep[] => {
    if (history.actorAt(event)) return [];
    let cause = history.triggers[event];
    while (cause !== NONE && history.actorAt(cause)) cause = history.triggers[cause];
    const net = history.netOf(event);
    const driver = history.actors[history.drivers[net]]?.name ?? describeGate(netlist, net);
    return [
      {
        net,
        name: netName(netlist, net),
        driver,
        level: history.levelOf(event),
        delayPs: ps(ticks[event] - (ticks[cause] ?? ticks[event])),
      },
    ];
  });
  const share = worst.ticks / (ticks[count - 1] - ticks[0]);
  return {
    periodPs: ps(worst.ticks) / sum(worst.turns.map(({ tokens }) => tokens)),
    share,
    through: partiesOf([...loop.slice(-1), ...loop]),
    steps,
    stages: stageWaits(history),
  };
}

function cycleTimeOf(events: readonly TokenEvent[]): number | undefined {
  const outputs = events.filter(({ direction }) => direction === 'out');
  const [last] = outputs.toSorted((a, b) => b.index - a.index);
  const first = outputs.find(({ port }) => port === last.port);
  return first && first !== last ? (last.timePs - first.timePs) / last.index : undefined;
}

/** What limits the throughput of an NCL circuit between eager ports, under the fixed delays of a run. */
export function criticalCycle(netlist: Netlist, options: CheckOptions = {}): CriticalCycle | undefined {
  const { seed = 1, maxInFlight } = options;
  if (netlist.ports?.style === 'sync') return undefined;
  const supply = options.tokens
    ? givenSupply(netlist, options.tokens)
    : randomSupply(netlist, new Random(seed, 'cycle'));
  const tokens = supply(LEAST_TOKENS + 4 * structureOf(netlist).registers.length);
  const scenario = { tokens, maxInFlight, delays: 'fixed' as const, seed, slow: [] };
  const measure = (timed: Netlist) => {
    const { corner, technology } = options;
    const { history, simulation, testbed } = play({ netlist: timed, conditions: { corner, technology } }, scenario, {
      record: RECORDED_EVENTS,
      isOver: (run) => !run.isWhole,
    });
    const { riseTicks, fallTicks } = simulation.delayPlan;
    const takesTime = !simulation.isHalted && riseTicks.some((rise, net) => rise + fallTicks[net] > 0);
    const cycle = history && cycleOf(history);
    return { cycle: cycle && { ...cycle, cycleTimePs: cycleTimeOf(testbed.events) }, takesTime };
  };
  const whole = asWholeGates(netlist);
  const { cycle, takesTime } = measure(whole);
  if (takesTime) return cycle;
  const standIn = measure(withStandInDelays(whole)).cycle;
  return standIn && { ...standIn, hasStandInDelays: true };
}
