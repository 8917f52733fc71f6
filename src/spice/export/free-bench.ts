// A bench for a circuit without ports, such as a ring: it is let out of reset, and one of its nets is timed.
import { netName } from '../../netlist/names.ts';
import type { Net } from '../../netlist/netlist.ts';
import type { Simulation } from '../../sim/simulation.ts';
import { InputError } from '../../support/diagnostic.ts';
import { type Bench, edgeSource, leadPs, reading, riseTime, type Setting } from './bench.ts';
import { plainName } from './circuit.ts';
import { levelsAfterReset } from './recording.ts';

/** The run may take this many times as long as ours. */
const PATIENCE = 1.5;
/** A circuit shows which net is busiest within this many gate delays for each of its gates. */
const TRIAL_GATE_DELAYS = 20;

/** Times a number of cycles of the busiest net, after its first. `restart` gives a new simulation. */
export function freeBench(setting: Setting, restart: () => Simulation, cycles: number): Bench {
  const { circuit, supplyV, gatePs } = setting;
  const { name, reset, gateCount } = circuit.netlist;
  const trialPs = TRIAL_GATE_DELAYS * gatePs * gateCount;
  // A ring without a reset never settles, so it starts as its netlist says.
  const start = (run: Simulation) =>
    reset ? levelsAfterReset(run) : circuit.netlist.initial.map((state) => state & 1);
  const trial = restart();
  start(trial);
  trial.run(trial.nowPs + trialPs);
  const counts = trial.kernel.transitionCounts();
  const net: Net = counts.reduce((busiest, count, each) => (count > counts[busiest] ? each : busiest), 0);

  const simulation = restart();
  const levels = start(simulation);
  const resetPs = simulation.nowPs;
  const rises: { timePs: number; energyPj: number }[] = [];
  simulation.kernel.watch([net], () => {
    if (!simulation.kernel.level(net)) return;
    if (rises.push({ timePs: simulation.nowPs, energyPj: simulation.energyPj }) > cycles + 1) simulation.kernel.stop();
  });
  simulation.run(resetPs + (cycles + 2) * trialPs);
  const [first, last] = [rises[1], rises[cycles + 1]];
  if (!last) {
    throw new InputError(
      `cannot write a bench for ${name} because it has no ports for tokens, and does not run by itself`,
      {
        remedy: 'add --no-bench',
      },
    );
  }

  const isReset = reset !== undefined && circuit.pins.has(reset.net);
  const node = circuit.node(net);
  return {
    levels,
    elements: isReset ? [edgeSource(setting, reset.net, reset.activeLevel, [leadPs(setting)])] : [],
    driven: new Set(isReset ? [reset.net] : []),
    saved: [node],
    stopPs: leadPs(setting) + PATIENCE * (last.timePs - resetPs),
    commands: [
      `echo "Timing ${cycles} cycles of ${plainName(netName(circuit.netlist, net))}"`,
      ...riseTime('starting', node, supplyV / 2, 2),
      ...riseTime('ending', node, supplyV / 2, cycles + 2),
      'let wrong = ending lt 0',
      `let cycle = (ending - starting) / ${cycles}`,
      ...reading('first', '$&starting'),
      ...reading('final', '$&ending'),
      `let charge = (final - first) / ${cycles}`,
    ],
    ours: {
      cyclePs: (last.timePs - first.timePs) / cycles,
      energyFj: (1000 * (last.energyPj - first.energyPj)) / cycles,
    },
  };
}
