import { type ArcTables, type CellArcs, NEEDED } from '../netlist/arcs.ts';
import { inputsOf, type Net, type Netlist } from '../netlist/netlist.ts';
import { BASE_BITS } from './assembly/protocol.ts';

/** An arc that a gate may take, and when it would bring the output's change. */
interface Candidate {
  /** When its pin last changed. A pin that never has did so at time 0. */
  since: number;
  due: number;
  energyFj: number;
  isNeeded: boolean;
}

/**
 * The arc of the pin that changed last, or the quickest if several did. But the output comes no sooner than the arc
 * of any pin that it needs allows. Of equals, the first counts.
 */
function chooseArc(candidates: readonly Candidate[]): Candidate | undefined {
  const latest = Math.max(...candidates.map(({ since }) => since));
  const [last] = candidates.filter(({ since }) => since === latest).sort((a, b) => a.due - b.due);
  const [needed] = candidates.filter(({ isNeeded }) => isNeeded).sort((a, b) => b.due - a.due);
  return needed && needed.due >= last.due ? needed : last;
}

/** The part of the reference kernel that follows `ArcTables`. assembly/arcs.ts mirrors it. */
export class ArcFollower {
  /** For each net: the arcs that its gate has taken, and the edges that it has brought to pins. */
  readonly spentFj: Float64Array;

  /** It writes the delay of each arc that it chooses into `bases`, from where the kernel draws it. */
  constructor(
    private readonly netlist: Netlist,
    private readonly tables: ArcTables,
    private readonly bases: Float64Array,
    private readonly changeTimes: Float64Array,
  ) {
    this.spentFj = new Float64Array(netlist.netCount);
  }

  /**
   * Call it for each gate with an input among `flipped`, once the levels have changed and before its state does.
   * Returns the energy spent.
   */
  follow(gate: Net, state: number, flipped: ReadonlySet<Net>, levels: Uint8Array, now: number): number {
    const { cells, cellOf } = this.netlist;
    const values = this.tables.values.subarray(this.tables.start[gate], this.tables.start[gate + 1]);
    if (values.length === 0) return 0;
    const cell = cells[cellOf[gate]];
    const { arcAt, edgeAt } = this.tables.cells[cellOf[gate]] as CellArcs;
    const inputs = [...inputsOf(this.netlist, gate)];
    const row = (inputs.reduce((word, net, pin) => word | (levels[net] << pin), 0) << cell.stateBits) | state;
    const candidates: Candidate[] = [];
    let energyFj = 0;
    for (const [pin, net] of inputs.entries()) {
      if (flipped.has(net)) energyFj += this.spend(net, values[edgeAt[row * inputs.length + pin]]);
      const [arc, since] = [arcAt[row * inputs.length + pin], this.changeTimes[net]];
      if (arc === 0) continue;
      candidates.push({
        since,
        due: since + values[arc >> 1],
        energyFj: values[(arc >> 1) + 1],
        isNeeded: !!(arc & NEEDED),
      });
    }
    const [chosen, heading] = [chooseArc(candidates), cell.table[row] & 1];
    if (!chosen || heading === (state & 1) || heading === levels[gate]) return energyFj;
    if (!this.tables.keepsDelay[gate]) this.bases[2 * gate + heading] = Math.max(1, chosen.due - now) * 2 ** BASE_BITS;
    return energyFj + this.spend(gate, chosen.energyFj);
  }

  private spend(net: Net, energyFj: number): number {
    this.spentFj[net] += energyFj;
    return energyFj;
  }
}
