import { readFileSync } from 'node:fs';
import type { Claim, Plot, Report, Table } from '../../report/model.ts';
import { loadTechnology, staticTiming, type Technology } from '../../sim/index.ts';
import type { Figures } from '../../spice/export/bench.ts';
import { exportSpice } from '../../spice/export/export.ts';
import { freepdk45File } from '../../spice/freepdk45.ts';
import { InputError } from '../../support/diagnostic.ts';
import { sum } from '../../support/lists.ts';
import { defaultTechnology } from '../../technology/technology.ts';
import type { StudyOptions } from '../study.ts';
import { type Measurement, netlistOf, type Reference, type References, trafficOf } from './reference.ts';

/** One circuit at one corner, in both simulators. */
export interface Comparison {
  circuit: Reference;
  ngspice: Measurement;
  ours: Figures;
}

const QUANTITIES = [
  { key: 'cyclePs', label: 'Cycle time', unit: 'ps', limit: 10 },
  { key: 'latencyPs', label: 'Latency', unit: 'ps', limit: 10 },
  { key: 'energyFj', label: 'Energy', unit: 'fJ', limit: 15 },
] as const;
type Quantity = (typeof QUANTITIES)[number];

const STYLES = { ncl: 'NCL', sync: 'Clocked' } as const;

const METHOD = [
  'Each circuit is written as transistors by export --spice, and gets the same tokens in both simulators. Ours knows ' +
    'only the library, which was measured one cell at a time between ideal ramps and capacitors. Nothing is fitted to ' +
    'these circuits. Neither side has wires. The figures of ngspice are kept with the technology, and ours are worked out now.',
  'In NCL the bench answers at once, so the circuit sets its own pace. Energy is all that the supply gives from the end ' +
    'of reset until the circuit rests, leakage included, shared among the tokens.',
  "A clocked circuit's cycle time is our static period at that corner, beside the shortest period at which ngspice " +
    'still gives the right outputs, found to about 1%. Its tokens are those of 200 draws that settle latest in our ' +
    'simulation. A path that no tokens take counts in the static period alone. Its latency is a count of cycles.',
];

export const readReferences = (): References => JSON.parse(readFileSync(freepdk45File('accuracy.json'), 'utf8'));

export async function compare(circuit: Reference, technology: Technology): Promise<Comparison[]> {
  const netlist = await netlistOf(circuit);
  const traffic = trafficOf(netlist, circuit.count, circuit.seed);
  return circuit.measurements.map((ngspice) => {
    const simulation = { technology, corner: ngspice.corner, clockPeriodPs: ngspice.periodPs };
    const ours = { ...exportSpice(netlist, { simulation, traffic }).ours };
    if (circuit.style === 'sync') ours.cyclePs = staticTiming(netlist, simulation).periodPs;
    return { circuit, ngspice, ours };
  });
}

/** In per cent of ngspice's figure. Null where the figure does not apply. */
export function errorOf({ ours, ngspice }: Comparison, key: keyof Figures): number | null {
  const [own, theirs] = [ours[key], ngspice[key]];
  return own === undefined || theirs === undefined ? null : 100 * (own / theirs - 1);
}

const errorsOf = (comparisons: readonly Comparison[], { key }: Quantity) =>
  comparisons.flatMap((comparison) => errorOf(comparison, key) ?? []);

function tableOf(corner: string, comparisons: readonly Comparison[]): Table {
  return {
    kind: 'table',
    id: `accuracy-${corner}`,
    title: `The ${corner} corner`,
    caption: `Our figures and those of ngspice, at the ${corner} corner.`,
    columns: [
      { label: 'Circuit' },
      { label: 'Style' },
      { label: 'Transistors' },
      ...QUANTITIES.flatMap(({ label, unit }) => [
        { label, unit, decimals: unit === 'ps' ? 0 : 1 },
        { label: 'ngspice', unit, decimals: unit === 'ps' ? 0 : 1 },
        { label: 'Error', unit: '%', decimals: 1 },
      ]),
    ],
    rows: comparisons.map((each) => [
      each.circuit.name,
      STYLES[each.circuit.style],
      each.circuit.transistors,
      ...QUANTITIES.flatMap(({ key }) => [each.ours[key] ?? null, each.ngspice[key] ?? null, errorOf(each, key)]),
    ]),
  };
}

function claimsOf(comparisons: readonly Comparison[]): Claim[] {
  return Object.entries(STYLES).flatMap(([style, styleName]) =>
    QUANTITIES.flatMap((quantity) => {
      const errors = errorsOf(
        comparisons.filter(({ circuit }) => circuit.style === style),
        quantity,
      );
      if (errors.length === 0) return [];
      const near = errors.filter((error) => Math.abs(error) <= 5).length;
      return {
        statement: `${styleName}: ${quantity.label.toLowerCase()} is within ${quantity.limit}% of ngspice`,
        measure: 'largest error',
        value: Math.max(...errors.map(Math.abs)),
        unit: '%',
        decimals: 1,
        basis: 'predicted',
        holds: { max: quantity.limit },
        note: `The mean error is ${(sum(errors) / errors.length).toFixed(1)}%, and ${near} of ${errors.length} are within 5%.`,
      } as const;
    }),
  );
}

const plotOf = (comparisons: readonly Comparison[]): Plot => ({
  kind: 'plot',
  type: 'scatter',
  id: 'accuracy-errors',
  title: 'Every error',
  x: { label: 'Error in cycle time', unit: '%' },
  y: { label: 'Error in energy', unit: '%' },
  series: Object.entries(STYLES).map(([style, name]) => ({
    name,
    points: comparisons
      .filter(({ circuit }) => circuit.style === style)
      .map((each) => ({ x: errorOf(each, 'cyclePs') ?? 0, y: errorOf(each, 'energyFj') ?? 0 })),
  })),
});

export async function accuracyStudy(options: StudyOptions): Promise<Report> {
  const { technology: given, delays = 'fixed', corner = 'typical', tokens, signal, onProgress } = options;
  const isOther = given !== undefined && given !== defaultTechnology() && given.name !== 'freepdk45';
  if (isOther || delays !== 'fixed' || corner !== 'typical' || tokens !== undefined) {
    throw new InputError(
      'cannot change the technology, corners, delays or tokens of study accuracy, since ngspice ran just these',
      {
        remedy: 'compare another circuit or technology with export --spice',
      },
    );
  }
  const technology = given?.name === 'freepdk45' ? given : await loadTechnology('freepdk45');
  const { circuits } = readReferences();
  const comparisons: Comparison[] = [];
  for (const [done, circuit] of circuits.entries()) {
    signal?.throwIfAborted();
    onProgress?.(circuit.name, done, circuits.length);
    comparisons.push(...(await compare(circuit, technology)));
  }
  const corners = [...new Set(comparisons.map(({ ngspice }) => ngspice.corner))];
  const tables = corners.map((name) =>
    tableOf(
      name,
      comparisons.filter(({ ngspice }) => ngspice.corner === name),
    ),
  );
  return {
    title: 'How near to ngspice',
    summary: `${circuits.length} circuits under freepdk45 at ${corners.length} corners, beside the same circuits as transistors.`,
    settings: { technology: technology.name, corners: corners.join(', '), delays },
    sections: [
      {
        title: 'Errors',
        blocks: [
          { kind: 'claims', id: 'accuracy-claims', claims: claimsOf(comparisons) },
          plotOf(comparisons),
          ...tables,
        ],
      },
      { title: 'Method', blocks: METHOD.map((text) => ({ kind: 'text', text })) },
    ],
  };
}
