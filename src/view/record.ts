import { formatToken } from '../check/runs/scenario.ts';
import { netOfChange, valueOfChange } from '../kernel/kernel.ts';
import { macroPins } from '../netlist/macros.ts';
import type { Net } from '../netlist/netlist.ts';
import type { Simulation } from '../sim/simulation.ts';
import { range } from '../support/lists.ts';
import { toPs } from '../support/time.ts';
import { energiesBesideArcsFj } from '../technology/delays.ts';
import { type CircuitData, NONE, type RunData, type TokenData } from './drawing/data.ts';

/** A page keeps this many changes of one run, and says so if there were more. */
const MOST_CHANGES = 500_000;

/** Every change of a simulation, from when `recordRun` was called. */
export class Recording {
  private readonly initial: number[];
  private readonly timesPs: number[] = [];
  private readonly starts: number[] = [];
  private readonly changes: number[] = [];
  private readonly tokens: TokenData[] = [];
  private isCut = false;

  constructor(
    readonly simulation: Simulation,
    /** Nets beyond these were added by a check, and are not drawn. */
    private readonly netCount = simulation.netlist.netCount,
    /** Changes before this time only move the start. */
    private readonly fromPs = 0,
  ) {
    const { kernel, netlist } = simulation;
    this.initial = range(netCount).map((net) => kernel.value(net));
    const endTrace = kernel.trace(
      ({ count, times, changes }) => {
        for (let i = 0; i < count && !this.isCut; i++) {
          const [net, value, timePs] = [
            netOfChange(changes[i]),
            valueOfChange(changes[i]),
            toPs(times[i], netlist.tickFs),
          ];
          if (net >= netCount) continue;
          if (timePs < fromPs) this.initial[net] = value;
          else this.add(timePs, net, value);
        }
        if (this.isCut) queueMicrotask(endTrace);
      },
      undefined,
      true,
    );
    simulation.on('token', ({ direction, port, index, token, timePs }) => {
      const text = `token ${index} ${direction === 'in' ? 'enters' : 'leaves'} at ${port}: ${formatToken(token)}`;
      if (!this.isCut && timePs >= fromPs) this.tokens.push({ timePs, text });
    });
  }

  private add(timePs: number, net: Net, value: number): void {
    if (timePs !== this.timesPs.at(-1)) {
      this.isCut = this.changes.length >= MOST_CHANGES;
      if (this.isCut) return;
      this.timesPs.push(timePs);
      this.starts.push(this.changes.length);
    }
    this.changes.push(net * 4 + value);
  }

  /** The run so far, with its delays and energies. */
  describe({ blocks, blockOf, cellOf }: CircuitData, title: string): RunData {
    const { simulation, initial, timesPs, changes, isCut } = this;
    const { netlist, conditions, delayPlan } = simulation;
    const { transitionCounts, arcEnergiesFj, ram } = simulation.activity();
    const eachFj = energiesBesideArcsFj(netlist, conditions);
    const nets = range(this.netCount);
    const energyFj = nets.map((net) => transitionCounts[net] * eachFj[net] + (arcEnergiesFj?.[net] ?? 0));
    // A gate inside a user's cell is not drawn, and counts for the gate that stands for the cell.
    const drawnIn = new Map(nets.filter((net) => cellOf[net] !== NONE).map((net) => [netlist.scopeOf[net], net]));
    for (const net of nets) {
      const whole = cellOf[net] === NONE && netlist.cellOf[net] >= 0 ? drawnIn.get(netlist.scopeOf[net]) : undefined;
      if (whole !== undefined) energyFj[whole] += energyFj[net];
    }
    const blockEnergyFj = blocks.map(() => 0);
    for (const net of nets) if (blockOf[net] !== NONE) blockEnergyFj[blockOf[net]] += energyFj[net];
    for (const [{ memory }, { energyPj }] of ram) {
      // The ports of one memory share its energy evenly.
      const ports = netlist.macros.filter((macro) => macro.kind !== 'mutex' && macro.memory === memory);
      for (const port of ports) {
        const output = macroPins(port).outputs.find((net) => net < this.netCount);
        if (output !== undefined) blockEnergyFj[blockOf[output]] += (1000 * energyPj) / ports.length;
      }
    }
    for (let block = blocks.length - 1; block > 0; block--) blockEnergyFj[blocks[block].parent] += blockEnergyFj[block];
    const [risePs, fallPs] = [delayPlan.riseTicks, delayPlan.fallTicks].map((ticks) =>
      nets.map((net) => toPs(ticks[net], netlist.tickFs)),
    );
    const brief = (values: number[]) => values.map((value) => Number(value.toPrecision(4)));
    const tokens = this.tokens.toSorted((a, b) => a.timePs - b.timePs);
    const steps = { initial, timesPs, starts: [...this.starts, changes.length], changes, isCut, tokens };
    const endPs = isCut ? timesPs[timesPs.length - 1] : simulation.nowPs;
    return {
      title,
      startPs: Math.max(0, this.fromPs),
      endPs,
      ...steps,
      risePs,
      fallPs,
      energyFj: brief(energyFj),
      blockEnergyFj: brief(blockEnergyFj),
    };
  }
}

/**
 * Starts to record a simulation for `viewPage`. Call it before feeding or running.
 *
 * @example
 * const simulation = simulate(netlist);
 * const recording = recordRun(simulation);
 * simulation.feed([{ a: 1, b: 2 }]);
 * writeFileSync('adder.html', await viewPage(netlist, { recording }));
 */
export function recordRun(simulation: Simulation): Recording {
  return new Recording(simulation);
}
