// What a run needs of a calculation: each gate's delays and energies, laid out for the kernel.
import { macroPins } from '../../netlist/macros.ts';
import { NO_CELL } from '../../netlist/netlist.ts';
import type { Calculation } from './calculate.ts';
import { type Choices, choicesOf, type PinEnergy } from './choices.ts';

export interface GateCosts {
  /** For each of the netlist's cells that some gate takes from the library. */
  readonly cells: readonly (Choices | undefined)[];
  /** As in `ArcTables`, but with picoseconds for ticks. */
  readonly start: Int32Array;
  readonly values: Float32Array;
  /** For each net, the energy that one transition puts into its wire and pins, and into cells whatever their state. */
  readonly loadFj: Float32Array;
  /** The same, with the mean of what cells spend inside as it turns and as it reaches them. */
  readonly meanFj: Float32Array;
}

export function costsOf(calculation: Calculation, supplyV: number): GateCosts {
  const { netlist, bindings, loadFf, buses, slewPs, arcStart, arcPs } = calculation;
  const { netCount, cellOf, pins, pinStart, ports } = netlist;
  const cells = new Array<Choices | undefined>(netlist.cells.length).fill(undefined);
  const start = new Int32Array(netCount + 1);
  for (let gate = 0; gate < netCount; gate++) {
    const binding = bindings[gate];
    if (binding) cells[cellOf[gate]] ??= choicesOf(binding);
    const choices = binding?.pins.length ? cells[cellOf[gate]] : undefined;
    start[gate + 1] = start[gate] + (choices ? choices.arcsEnd + choices.edges.length : 0);
  }

  const values = new Float32Array(start[netCount]);
  const loadFj = new Float32Array(netCount);
  const insideFj = new Float64Array(netCount);
  const energyOf = (gate: number, { pin, pinLevel, terms }: PinEnergy, level: number) => {
    const inputPs = slewPs[2 * pins[pinStart[gate] + pin] + pinLevel];
    const driven = buses.size > 0 ? (buses.get(gate) ?? gate) : gate;
    let energyFj = 0;
    for (const { table, weight } of terms) energyFj += weight * table.at(inputPs, loadFf[2 * driven + level]);
    return energyFj;
  };
  for (let gate = 0; gate < netCount; gate++) {
    const choices = start[gate + 1] > start[gate] ? cells[cellOf[gate]] : undefined;
    if (!choices) continue;
    let at = start[gate] + 1;
    for (const turn of choices.turns) {
      let delayPs = arcPs[arcStart[gate] + turn.arcs[0]];
      for (const arc of turn.arcs)
        delayPs = (turn.takesSlowest ? Math.max : Math.min)(delayPs, arcPs[arcStart[gate] + arc]);
      values[at++] = delayPs;
      values[at] = energyOf(gate, turn, turn.level);
      insideFj[gate] += turn.share * values[at++];
    }
    for (const edge of choices.steadyEdges)
      loadFj[pins[pinStart[gate] + edge.pin]] += edge.share * energyOf(gate, edge, 1);
    for (const edge of choices.edges) {
      values[at] = energyOf(gate, edge, 1);
      insideFj[pins[pinStart[gate] + edge.pin]] += edge.share * values[at++];
    }
  }

  // The environment pays for the nets that it drives, except for the clock.
  const isPaidFor = Uint8Array.from(cellOf, (cell) => Number(cell !== NO_CELL));
  for (const macro of netlist.macros) for (const net of macroPins(macro).outputs) isPaidFor[net] = 1;
  if (ports?.style === 'sync') isPaidFor[ports.clock] = 1;
  for (let net = 0; net < netCount; net++) {
    if (isPaidFor[net]) loadFj[net] += ((loadFf[2 * net] + loadFf[2 * net + 1]) * supplyV ** 2) / 4;
  }
  return { cells, start, values, loadFj, meanFj: loadFj.map((energyFj, net) => energyFj + insideFj[net]) };
}
