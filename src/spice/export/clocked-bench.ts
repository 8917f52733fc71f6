// The clock and the inputs of a clocked circuit, cycle for cycle as our own run drove them.
import type { Net, Ports } from '../../netlist/netlist.ts';
import type { Simulation } from '../../sim/simulation.ts';
import { SUPPLY_NODE } from '../read/pins.ts';
import { type Bench, edgeSource, leadPs, picoseconds, reading, type Setting, wordChecks } from './bench.ts';
import { plainName } from './circuit.ts';
import { record, type Traffic } from './recording.ts';

/** `periodPs` clocks the transistors at another period than our run had, to find how fast they can go. */
export function clockedBench(
  setting: Setting,
  simulation: Simulation,
  { clock, outputs }: Ports & { style: 'sync' },
  traffic: Traffic,
  periodPs?: number,
): Bench {
  const { circuit, supplyV, gatePs } = setting;
  const driven = new Set([clock, ...circuit.inputs]);
  const recording = record(simulation, traffic, [...driven]);
  const { levels, changesPs, durationPs, ours } = recording;
  const ourPeriodPs = simulation.clockPeriodPs ?? 0;
  const stretch = (periodPs ?? ourPeriodPs) / ourPeriodPs;
  const clockEdgesPs = changesPs.get(clock) ?? [];
  const edgeTime = (timePs: number) => leadPs(setting) + timePs * stretch;
  /** What happens between rising edges keeps its distance from the one before. */
  const timeOf = (timePs: number) => {
    const edgePs = clockEdgesPs.findLast((each, i) => i % 2 === 0 && each <= timePs + 1e-6) ?? 0;
    return edgeTime(edgePs) + timePs - edgePs;
  };
  // Our inputs change just after the clock. Here they come as from a fast register, so that hold times are met.
  const sourceOf = (net: Net) => {
    const timesPs = changesPs.get(net) ?? [];
    return edgeSource(
      setting,
      net,
      levels[net],
      timesPs.map(net === clock ? edgeTime : (timePs) => timeOf(timePs) + 2 * gatePs),
    );
  };
  const isHigh = (net: Net) => `(v(${circuit.node(net)}) gt ${supplyV / 2})`;
  const checks = outputs.flatMap(({ name, signals, valid }) => {
    const due = recording
      .tokensAt(name, 'out')
      .map(({ token, timePs }) => ({ token, at: picoseconds(timeOf(timePs)) }));
    const validity = due.map(({ at }) => ({ at, word: 1n }));
    return [
      ...(valid === undefined ? [] : wordChecks(plainName(`${name}.valid`), [isHigh(valid)], validity)),
      ...signals.flatMap((signal) =>
        wordChecks(
          plainName(`${name}.${signal.name}`),
          signal.nets.map(isHigh),
          due.map(({ at, token }) => ({ at, word: token[signal.name] })),
        ),
      ),
    ];
  });
  const endPs = timeOf(durationPs) + 3 * gatePs;
  return {
    levels,
    elements: [
      ...[...driven].map(sourceOf),
      '* The charge that the clock takes as it rises counts as drawn from the supply.',
      `bclock 0 charge_${SUPPLY_NODE} i=uramp(-i(v${circuit.node(clock)}))`,
    ],
    driven,
    saved: [],
    stopPs: endPs + gatePs,
    commands: [
      ...checks,
      ...reading('first', picoseconds(leadPs(setting))),
      ...reading('final', picoseconds(endPs)),
      `let charge = (final - first) / ${recording.count}`,
    ],
    // The bench sets the pace, so there are no times to measure.
    ours: { energyFj: ours.energyFj },
  };
}
