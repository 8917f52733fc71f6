import type { GateMaker } from '../lower/gates.ts';
import type { LoweredProcess } from '../lower/index.ts';
import { type GatePlan, tabulate } from '../lower/tabulate.ts';
import { Logic, resolveLogic, STD_ULOGIC } from '../model/standard.ts';
import { netValueOf } from './encoding.ts';
import type { Flat, PlacedProcess } from './flatten.ts';

export interface Split {
  gates: (PlacedProcess & { plans: GatePlan[] })[];
  interpreted: PlacedProcess[];
}

/**
 * Whether each scalar may hold what a gate cannot carry: 'Z', a weak value or '-'. Such values start where they are
 * written and where drivers meet, and may pass through any process that reads them.
 */
function findWeakScalars(flat: Flat): Uint8Array {
  const { types, initial, sourceCounts, processes } = flat;
  const isWeak = new Uint8Array(types.length);
  const found: number[] = [];
  const mark = (scalar: number) => isWeak[scalar]++ === 0 && found.push(scalar);
  const markDriven = ({ process, instance }: PlacedProcess) => {
    for (const local of process.usage.drives)
      if (!isWeak[flat.scalarOf(instance, local)]) mark(flat.scalarOf(instance, local));
  };
  for (const [scalar, { base }] of types.entries())
    if (base === STD_ULOGIC && (sourceCounts[scalar] > 1 || initial[scalar] >= Logic.Z)) mark(scalar);
  for (const placed of processes) if (placed.process.usage.assignsWeakValues) markDriven(placed);
  if (found.length === 0) return isWeak;
  const readers = types.map((): PlacedProcess[] => []);
  for (const placed of processes)
    for (const local of placed.process.usage.reads) readers[flat.scalarOf(placed.instance, local)].push(placed);
  // A bench reads all manner of things, and what it drives seldom comes from them.
  for (const scalar of found) for (const placed of readers[scalar]) if (placed.process.sensed) markDriven(placed);
  return isWeak;
}

/** Decides which processes become gates. Without a maker, none does. */
export function split(
  flat: Flat,
  maker: GateMaker | undefined,
  known: Map<LoweredProcess, GatePlan[] | undefined>,
): Split {
  const { types, initial, sourceCounts } = flat;
  const isWeak = maker?.radix === 4 ? findWeakScalars(flat) : undefined;
  // For a check, two gates on one net are a fault to be told of, as they are in Verilog.
  const refusesFights = maker?.radix === 2 && maker.options.gatesOnly;
  const result: Split = { gates: [], interpreted: [] };
  for (const placed of flat.processes) {
    const { process, instance } = placed;
    if (maker && !known.has(process))
      known.set(
        process,
        tabulate(process, (local) => flat.typeIn(instance.variant, local), maker),
      );
    const fitsHere = ({ output, inputs, form }: GatePlan) => {
      const [own, ...others] = [output, ...inputs].map((local) => flat.scalarOf(instance, local));
      const clock = others[form.clockPin];
      if ((sourceCounts[own] > 1 && !refusesFights) || (types[own].resolve ?? resolveLogic) !== resolveLogic)
        return false;
      if (isWeak && (isWeak[own] || others.some((scalar) => isWeak[scalar]))) return false;
      return clock === undefined || !form.firesAtStart[netValueOf(types[clock], initial[clock], 0, true)];
    };
    const plans = known.get(process);
    if (plans?.every(fitsHere)) result.gates.push({ ...placed, plans });
    else result.interpreted.push(placed);
  }
  return result;
}
