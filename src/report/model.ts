/** Where a figure of ours comes from, which says what its agreement with a paper is worth. Only predictions are evidence. */
export type Basis = 'calibrated' | 'derived' | 'predicted' | 'not testable';

/** Each basis in words, in the order that keys list them. */
export const BASIS_MEANINGS: Readonly<Record<Basis, string>> = {
  calibrated: 'the published figure went into the model',
  derived: 'follows from published figures by arithmetic',
  predicted: 'worked out by the simulation',
  'not testable': 'depends on something that is not modelled',
};

/** A number of ours, perhaps beside the one that a paper gives. */
export interface Measured {
  value: number | null;
  paper?: number;
  basis?: Basis;
}

/** `null` is a figure that does not exist, and shows as a dash. */
export type TableCell = string | number | null | Measured;

/** How numbers show. The files keep them in full. */
export interface NumberStyle {
  unit?: string;
  /** Digits after the point. By default a whole number shows in full, and any other to three or four figures. */
  decimals?: number;
}

export interface Column extends NumberStyle {
  label: string;
}

interface Text {
  kind: 'text';
  text: string;
}

export interface KeyFigure extends NumberStyle {
  label: string;
  value: TableCell;
  note?: string;
}

interface KeyFigures {
  kind: 'figures';
  figures: readonly KeyFigure[];
}

interface Captioned {
  /** The name of its files and its anchor in the page, such as "table-4-1". Made from the title by default. */
  id?: string;
  title: string;
  caption?: string;
}

export interface Table extends Captioned {
  kind: 'table';
  columns: readonly Column[];
  rows: readonly (readonly TableCell[])[];
}

export interface Axis {
  label: string;
  unit?: string;
  log?: boolean;
  min?: number;
  max?: number;
}

export interface Point {
  x: number;
  y: number;
  /** The ends of an error bar. */
  low?: number;
  high?: number;
  label?: string;
}

export interface Series {
  name: string;
  points: readonly Point[];
  /** For what was not measured here, such as an equation or a paper's curve. */
  dashed?: boolean;
}

/** A labelled line across a plot, at a value on one axis. */
export type Reference = { label: string } & ({ x: number } | { y: number });

interface PlotFrame extends Captioned {
  kind: 'plot';
  x: Axis;
  y: Axis;
  references?: readonly Reference[];
}

/** A step holds each value until the next point; an area is a step filled down to zero. */
export interface CurvePlot extends PlotFrame {
  type: 'line' | 'step' | 'area' | 'scatter';
  series: readonly Series[];
}

interface BarSeries {
  name: string;
  /** One for each category. */
  values: readonly (number | null)[];
  errors?: readonly (readonly [low: number, high: number] | null)[];
}

/** `x` describes the categories and `y` the values, also when the bars lie flat. */
export interface BarPlot extends PlotFrame {
  type: 'bar';
  categories: readonly string[];
  series: readonly BarSeries[];
  stacked?: boolean;
  /** By default the bars lie flat when the categories' names would not fit under them. */
  horizontal?: boolean;
}

export interface HistogramPlot extends PlotFrame {
  type: 'histogram';
  series: readonly { name: string; samples: readonly number[] }[];
  bins?: number;
}

/** One wavefront or acknowledgement on its way: `x` is the time, and `y` an index into the plot's positions. */
export interface WavefrontPath {
  phase: 'data' | 'null' | 'acknowledge';
  points: readonly { x: number; y: number }[];
  label?: string;
}

/** Time against the place in a pipeline, with the first position at the top. */
export interface WavefrontPlot extends PlotFrame {
  type: 'wavefront';
  positions: readonly string[];
  paths: readonly WavefrontPath[];
}

export type Plot = CurvePlot | BarPlot | HistogramPlot | WavefrontPlot;

/** A range that a measurement must lie in, ends included; or a figure and a tolerance as a fraction of it. */
export type Expectation = { min?: number; max?: number } | { near: number; tolerance: number };

/** It has no field for a verdict: `verdictOf` computes one. */
export interface Claim extends NumberStyle {
  /** What is claimed, and where, such as "Section 6.3". */
  statement: string;
  source?: string;
  /** What was measured to test it. */
  measure: string;
  value: number | null;
  paper?: number;
  basis?: Basis;
  holds: Expectation;
  /** A looser test, for a near miss. */
  partly?: Expectation;
  note?: string;
}

export interface Claims extends Partial<Captioned> {
  kind: 'claims';
  claims: readonly Claim[];
}

export type Block = Text | KeyFigures | Table | Plot | Claims;

export interface Section {
  title: string;
  blocks: readonly Block[];
}

/** Plain data. All of its text is shown as it stands: nothing is markup. */
export interface Report {
  title: string;
  summary?: string;
  /** What it takes to repeat the run: table, seed, corner and so on. */
  settings?: Readonly<Record<string, string | number | boolean>>;
  /** What the published figures are credited to, as a short word such as "thesis". "paper" by default. */
  paperName?: string;
  sections: readonly Section[];
}

export type Verdict = 'holds' | 'holds in part' | 'does not hold' | 'not measured' | 'not testable';

const CLOSE = 0.15;
const NEAR_MISS_FACTOR = 1.5;

/**
 * The usual test of a published figure: it holds within 15%, and in part within a factor of 1.5.
 *
 * @param paper The published figure.
 * @param side For a claim that is a bound, such as "saves at least 40%": the side on which any result holds.
 * @example const claim = { statement: 'Saves 40%', measure: 'energy saved', value: 37, ...against(40) };
 */
export function against(paper: number, side?: 'or more' | 'or less'): Pick<Claim, 'paper' | 'holds' | 'partly'> {
  const between = (a: number, b: number): Expectation => ({
    ...(side !== 'or less' && { min: Math.min(a, b) }),
    ...(side !== 'or more' && { max: Math.max(a, b) }),
  });
  return {
    paper,
    holds: between(paper * (1 - CLOSE), paper * (1 + CLOSE)),
    partly: between(paper / NEAR_MISS_FACTOR, paper * NEAR_MISS_FACTOR),
  };
}

/** The least and greatest value that meet an expectation. */
export function boundsOf(expectation: Expectation): [min: number, max: number] {
  if (!('near' in expectation)) return [expectation.min ?? -Infinity, expectation.max ?? Infinity];
  const margin = Math.abs(expectation.near * expectation.tolerance);
  return [expectation.near - margin, expectation.near + margin];
}

/** What a claim's measurement says of it. A claim that is not testable gets no other verdict, whatever its value. */
export function verdictOf({ value, basis, holds, partly }: Claim): Verdict {
  if (basis === 'not testable') return basis;
  if (value === null || !Number.isFinite(value)) return 'not measured';
  const meets = (expectation: Expectation) => {
    const [min, max] = boundsOf(expectation);
    return value >= min && value <= max;
  };
  if (meets(holds)) return 'holds';
  return partly && meets(partly) ? 'holds in part' : 'does not hold';
}

/** Every claim in these sections, in order. */
export function claimsIn(sections: readonly Section[]): Claim[] {
  return sections.flatMap(({ blocks }) => blocks.flatMap((block) => (block.kind === 'claims' ? block.claims : [])));
}

/** How the predictions among some claims came out, and how many claims were set aside as no evidence. */
export interface Tally {
  predictions: number;
  verdicts: Record<Exclude<Verdict, 'not testable'>, number>;
  setAside: Record<Exclude<Basis, 'predicted'>, number>;
}

/** Counts the verdicts of predictions only. A claim that names no basis counts as a prediction. */
export function tallyOf(claims: readonly Claim[]): Tally {
  const tally: Tally = {
    predictions: 0,
    verdicts: { holds: 0, 'holds in part': 0, 'does not hold': 0, 'not measured': 0 },
    setAside: { calibrated: 0, derived: 0, 'not testable': 0 },
  };
  for (const claim of claims) {
    const verdict = verdictOf(claim);
    const { basis = 'predicted' } = claim;
    if (basis !== 'predicted') tally.setAside[basis]++;
    else if (verdict !== 'not testable') {
      tally.predictions++;
      tally.verdicts[verdict]++;
    }
  }
  return tally;
}
