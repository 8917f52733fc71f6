// A library's cell as the few figures of a technology file, for estimates that are made before there is a netlist.
import { sum } from '../../support/lists.ts';
import type { CellFigures } from '../technology-file.ts';
import type { Binding } from './binding.ts';
import { choicesOf, type PinEnergy } from './choices.ts';

/** What an ordinary net is like in a library. */
export interface Ordinary {
  /** The capacitance of one pin. */
  pinFf: number;
  slewPs: number;
}

/** Delays are a straight line through those at these numbers of pins. */
const [FEW_PINS, MANY_PINS] = [1, 4];

export function figuresOf(binding: Binding, { pinFf, slewPs }: Ordinary, spread: number): CellFigures {
  const { source, arcs, cell } = binding;
  const { turns, edges, steadyEdges } = choicesOf(binding);
  const delayPs = (level: number, pins: number) => {
    const towards = arcs.filter((arc) => arc.level === level);
    const total = sum(towards.map((arc) => arc.weight * arc.delayPs.at(slewPs, pins * pinFf)));
    return towards.length > 0 ? total / sum(towards.map(({ weight }) => weight)) : 0;
  };
  const meanPs = (pins: number) => (delayPs(0, pins) + delayPs(1, pins)) / 2;
  const loadPs = Math.max(0, (meanPs(MANY_PINS) - meanPs(FEW_PINS)) / (MANY_PINS - FEW_PINS));
  const meanFj = (energies: readonly PinEnergy[]) =>
    sum(
      energies.flatMap(({ share, terms }) =>
        terms.map(({ table, weight }) => share * weight * table.at(slewPs, pinFf)),
      ),
    );
  const checkPs = (kind: string) => {
    const tables = source.inputs.flatMap(({ checks }) =>
      checks.flatMap((each) => (each.kind === kind ? each.timePs : [])),
    );
    const times = tables.flatMap((table) => table?.at(slewPs, slewPs) ?? []);
    return times.length > 0 ? Math.max(...times) : undefined;
  };
  return {
    risePs: Math.max(0, delayPs(1, FEW_PINS) - loadPs),
    fallPs: Math.max(0, delayPs(0, FEW_PINS) - loadPs),
    loadPs,
    spread: source.spread ?? spread,
    energyFj: meanFj(turns),
    areaUm2: source.areaUm2,
    transistors: source.transistors,
    clockPinFj: meanFj([...edges, ...steadyEdges].filter(({ pin }) => pin === cell.clockPin)),
    setupPs: checkPs('setup'),
    holdPs: checkPs('hold'),
  };
}
