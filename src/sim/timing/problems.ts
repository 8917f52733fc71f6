import { netName } from '../../netlist/names.ts';
import type { Net, Netlist } from '../../netlist/netlist.ts';
import { formatTime } from '../../support/time.ts';
import type { Problem } from '../findings.ts';
import type { StaticTiming } from './static.ts';

/** What static timing can find. */
export type TimingProblem = Problem & { kind: 'setup' | 'hold' | 'ram-cycle' };

const time = (ps: number) => formatTime(ps, 7);

function pathOf(netlist: Netlist, { from, net, register }: { from?: Net; net: Net; register?: Net }): string {
  const part = (word: string, end?: Net) => (end === undefined ? '' : ` ${word} ${netName(netlist, end)}`);
  return `the path${part('from', from)}${net === from ? '' : part('to', net)}${part('into register', register)}`;
}

/** One problem for each endpoint and RAM port that a period is too short for, worst first. */
export function* periodProblems(netlist: Netlist, timing: StaticTiming, periodPs: number): Generator<TimingProblem> {
  const against = (neededPs: number) => `needs a period of ${time(neededPs)}, and the clock's is ${time(periodPs)}`;
  const paths = timing.endpoints.filter((endpoint) => endpoint.periodPs > periodPs);
  const rams = timing.ramCycles.filter((ram) => ram.periodPs > periodPs);
  for (const path of paths) {
    yield { kind: 'setup', message: `${pathOf(netlist, path)} ${against(path.periodPs)}`, nets: [path.net] };
  }
  for (const ram of rams) {
    yield { kind: 'ram-cycle', message: `RAM ${ram.name} ${against(ram.periodPs)}`, nets: [ram.clock] };
  }
  if (paths.length + rams.length === 0 && timing.periodPs > periodPs) {
    yield { kind: 'setup', message: `the clock tree ${against(timing.periodPs)}`, nets: [] };
  }
}

/** One problem for each net that changes too soon after the edge that samples it, worst first. */
export function* holdProblems(netlist: Netlist, timing: StaticTiming): Generator<TimingProblem> {
  for (const check of timing.holds) {
    if (check.slackPs >= 0) return;
    const path = pathOf(netlist, check);
    yield { kind: 'hold', message: `${path} is ${time(-check.slackPs)} too quick, at any period`, nets: [check.net] };
  }
}

export function* timingProblems(netlist: Netlist, timing: StaticTiming, periodPs: number): Generator<TimingProblem> {
  yield* periodProblems(netlist, timing, periodPs);
  yield* holdProblems(netlist, timing);
}
