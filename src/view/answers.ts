import type { CheckOptions } from '../check/check.ts';
import { structureOf } from '../check/circuit/structure.ts';
import type { CriticalCycle } from '../check/cycle.ts';
import { explainDeadlock } from '../check/findings/deadlock.ts';
import type { CheckFinding } from '../check/findings/finding.ts';
import { levelsOf } from '../check/findings/waits.ts';
import { formatCycle } from '../check/format.ts';
import { spanOf } from '../check/runs/replay.ts';
import { asWholeGates, play, type Scenario, subjectOf } from '../check/runs/scenario.ts';
import { givenSupply, randomSupply } from '../check/runs/stimulus.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { type Simulation, simulate } from '../sim/simulation.ts';
import type { StaticTiming } from '../sim/timing/static.ts';
import { Random } from '../support/random.ts';
import { formatTime } from '../support/time.ts';
import { type CircuitData, type FindingData, NONE, type PaceData } from './drawing/data.ts';
import { Recording } from './record.ts';

/** The witness of a larger circuit is kept only around its fault. */
const MOST_NETS_KEPT_WHOLE = 2000;
const PLAIN_TOKENS = 8;

export function paceOfCycle(netlist: Netlist, { blocks, blockOf }: CircuitData, cycle: CriticalCycle): PaceData {
  const { registers } = structureOf(asWholeGates(netlist));
  const registerAround = (block: number): number =>
    block === NONE || blocks[block].kind === 'register' ? block : registerAround(blocks[block].parent);
  const waits = cycle.stages.map(({ starved, stalled }, i) => ({
    block: registerAround(blockOf[registers[i].gates[0]]),
    gates: registers[i].gates,
    starved,
    stalled,
  }));
  const steps = cycle.steps.map(({ net, name, level, delayPs }) => ({
    net,
    text: `+${formatTime(delayPs)}: ${name} ${level ? 'rises' : 'falls'}`,
  }));
  return { title: 'Critical cycle', summary: formatCycle(cycle)[0].replace(/^Critical cycle: /, ''), steps, waits };
}

export function paceOfClock({ periodPs, criticalPath, ramCycles }: StaticTiming): PaceData {
  const limit = ramCycles[0]?.periodPs >= periodPs ? `, which the cycle time of ${ramCycles[0].name} sets` : '';
  const steps = criticalPath.map(({ net, name, arrivalPs }) => ({ net, text: `${formatTime(arrivalPs)}: ${name}` }));
  return {
    title: 'Critical path',
    summary: `With this run's delays the period can be ${formatTime(periodPs)}${limit}.`,
    steps,
    waits: [],
  };
}

/** What a simulation found by itself. A deadlock gets its chain of waiting gates. */
export function findingsOfRun({ netlist, kernel, findings }: Simulation): FindingData[] {
  return findings.map(({ kind, message, nets, timePs }) => {
    const isStuck = kind === 'deadlock' && netlist.ports?.style !== 'sync';
    const explained = isStuck ? explainDeadlock(asWholeGates(netlist), levelsOf(netlist, kernel)) : undefined;
    return { kind, message, details: explained?.details ?? [], nets: explained?.nets ?? nets, run: 0, timePs };
  });
}

function record(
  netlist: Netlist,
  scenario: Scenario,
  options: CheckOptions,
  fromPs = 0,
  untilPs = Infinity,
): Recording {
  const recordings: Recording[] = [];
  const prepare = (simulation: Simulation) => recordings.push(new Recording(simulation, netlist.netCount, fromPs));
  play(subjectOf(netlist, options), scenario, { untilPs, prepare });
  return recordings[0];
}

/** A few of a check's tokens under fixed delays. A clocked circuit is checked without running, and so is not run here. */
export function recordPlainRun(netlist: Netlist, options: CheckOptions): Recording {
  const { tokens, seed = 1, maxInFlight, corner, technology } = options;
  if (netlist.ports?.style === 'sync') return new Recording(simulate(netlist, { corner, technology }));
  const supply = tokens ? givenSupply(netlist, tokens) : randomSupply(netlist, new Random(seed, 'view'));
  return record(netlist, { tokens: supply(PLAIN_TOKENS), maxInFlight, delays: 'fixed', seed, slow: [] }, options);
}

/** Plays the run that shows a finding of `checkNetlist`, if it has one. */
export function recordWitness(
  netlist: Netlist,
  { witness }: CheckFinding,
  options: CheckOptions,
): Recording | undefined {
  if (!witness) return undefined;
  const { fromPs, toPs } = spanOf(witness);
  return record(netlist, witness, options, netlist.netCount > MOST_NETS_KEPT_WHOLE ? fromPs : 0, toPs);
}
