import type { Netlist } from '../../netlist/netlist.ts';
import { DEFAULT_CLOCK_CORNER, type SimulationOptions, staticTiming } from '../../sim/options.ts';
import { holdProblems, periodProblems } from '../../sim/timing/problems.ts';
import type { StaticTiming } from '../../sim/timing/static.ts';
import { formatTime } from '../../support/time.ts';
import { defaultTechnology } from '../../technology/technology.ts';
import type { CheckFinding } from '../findings/finding.ts';
import { loopFindings } from './loops.ts';

function whatSetsPeriod({ periodPs, ramCycles: [ram], criticalPath: path }: StaticTiming): string {
  if (ram?.periodPs === periodPs) return `, set by the cycle time of RAM ${ram.name}`;
  return path.length > 0 ? `, set by the path from ${path[0].name} to ${path[path.length - 1].name}` : '';
}

/** Loops, the period at the clock's corner, and hold times at every corner. */
export function checkClocked(
  netlist: Netlist,
  options: Pick<SimulationOptions, 'technology' | 'clockCorner' | 'clockPeriodPs'>,
): { method: string; findings: CheckFinding[]; moreFindings: number; notes: string[] } {
  const { technology = defaultTechnology(), clockCorner = DEFAULT_CLOCK_CORNER } = options;
  const timing = staticTiming(netlist, { technology, clockCorner });
  const { clockPeriodPs = timing.periodPs } = options;
  const notes = [
    `the shortest clock period at the ${clockCorner} corner is ${formatTime(timing.periodPs)}${whatSetsPeriod(timing)}`,
  ];

  const [tightest] = Object.keys(technology.corners)
    .map((corner) => (corner === clockCorner ? timing : staticTiming(netlist, { technology, corner })))
    .filter(({ holds }) => holds.length > 0)
    .sort((a, b) => a.holds[0].slackPs - b.holds[0].slackPs);
  const holds = tightest ? [...holdProblems(netlist, tightest)] : [];
  if (tightest && holds.length === 0) {
    notes.push(`the least hold slack at any corner is ${formatTime(tightest.holds[0].slackPs)}`);
  }
  return {
    method: 'the wiring, loops, reset and static timing of a clocked circuit',
    findings: [...loopFindings(netlist), ...periodProblems(netlist, timing, clockPeriodPs), ...holds],
    moreFindings: 0,
    notes,
  };
}
