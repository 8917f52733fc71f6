import { sum } from '../../support/lists.ts';
import { short } from '../cells/subcircuit.ts';
import { movesOf, switched } from './behaviour.ts';
import { experiment, type Lab, type Specimen, type TimedStep } from './experiment.ts';
import { type Step, synchronise, tour } from './tour.ts';

/** The scale of a process: a small cell's input capacitance, and its output slew when it drives four of those. */
export interface Scale {
  readonly loadFf: number;
  readonly slewPs: number;
}

/** The points at which a table is measured. */
export interface Grid {
  readonly slewsPs: readonly number[];
  readonly loadsFf: readonly number[];
}

/** Values for a grid, as `[slew][load]`. */
export type Table = readonly (readonly number[])[];

// In units of the scale. Both grids have the typical point.
const TYPICAL = { slew: 0.75, load: 2 };
const FULL = { slews: [0.1, 0.3, 0.75, 2.5, 8], loads: [0.25, 0.75, 2, 8, 32] };
const CROSS = { slews: [0.25, 0.75, 2.5, 8], loads: [0.5, 2, 8, 32] };

const rounded = (value: number) => Number(short(value, 3));

export const typicalPoint = ({ slewPs, loadFf }: Scale): Scale => ({
  slewPs: rounded(TYPICAL.slew * slewPs),
  loadFf: rounded(TYPICAL.load * loadFf),
});

export function gridOf({ slewPs, loadFf }: Scale, isFull: boolean): Grid {
  const { slews, loads } = isFull ? FULL : CROSS;
  return { slewsPs: slews.map((slew) => rounded(slew * slewPs)), loadsFf: loads.map((load) => rounded(load * loadFf)) };
}

/** Steps at a slew, each with a rest that lets an ordinary cell settle under this load. */
export function timed(steps: readonly Step[], scale: Scale, { slewPs, loadFf }: Scale): TimedStep[] {
  const restPs = rounded(scale.slewPs * (30 + (2 * loadFf) / scale.loadFf));
  return steps.map((step) => ({ ...step, slewPs, restPs }));
}

export const mean = (values: readonly number[]): number => sum(values) / values.length;

/** Finds the scale, from a first guess that is refined twice. Two digits are kept, for tidy tables. */
export async function findScale(lab: Lab, specimen: Specimen): Promise<Scale> {
  const start = synchronise(specimen.behaviour, 0);
  const turns = movesOf(specimen.behaviour).filter((move) => switched(move) & 1);
  const steps = [...start.steps, ...tour(start.state, turns.slice(0, 4)).steps];
  let scale = { loadFf: 1, slewPs: 2000 };
  for (let round = 0; round < 3; round++) {
    const point = { ...scale, loadFf: 4 * scale.loadFf };
    const observations = await experiment(lab, specimen, point.loadFf, timed(steps, scale, point));
    const turned = observations.filter((_, i) => steps[i].move && switched(steps[i].move) & 1);
    scale = {
      loadFf: Number(short(Math.max(0.01, mean(turned.map(({ pinFf }) => pinFf))), 2)),
      slewPs: Number(short(mean(turned.map(({ outputs }) => outputs[0].slewPs)), 2)),
    };
  }
  return scale;
}
