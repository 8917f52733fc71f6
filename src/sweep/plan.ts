import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import type { Style } from '../design/index.ts';
import { OPTIMIZE_GOALS, type OptimizeGoal } from '../design/optimize/goal.ts';
import { DELAY_MODELS, type DelayModel } from '../kernel/kernel.ts';
import { generateTable, generateTraffic, type RoutingTable } from '../routes/index.ts';
import { checkAmount } from '../sim/feed/feed-options.ts';
import { defaultTechnology, findCorner, type Technology } from '../sim/index.ts';
import { DEFAULT_CLOCK_CORNER } from '../sim/options.ts';
import { InputError } from '../support/diagnostic.ts';
import { guessValue, type ParameterValue, type ParameterValues, resolveParameters } from '../support/parameters.ts';
import { unknownName } from '../support/suggest.ts';
import { resolveTarget } from '../target/resolve.ts';
import type { Target } from '../target/target.ts';
import { examine, type Reading, type Source, targetFrom } from './source.ts';

export const SWEEP_LEVELS = ['gate', 'module'] as const;
export const MAX_RUNS = 1_000_000;
const STYLES: readonly Style[] = ['ncl', 'sync'];
const SYNTHETIC_PREFIXES = 3000;
/** A cycle time lies between two. */
const LEAST_TOKENS = 2;

export interface SweepOptions {
  /** A built-in circuit or engine, a module that exports a design or an engine, or HDL files. */
  target: string | readonly string[];
  /** How to read HDL files. */
  reading?: Reading;
  /** Each seed is one chip: it draws the delays. 1 to 20 by default. */
  seeds?: readonly number[];
  corners?: readonly string[];
  /** Both by default, where the target has both. */
  styles?: readonly Style[];
  /** A value holds for every run, and a list is swept. */
  parameters?: Readonly<Record<string, ParameterValue | readonly ParameterValue[]>>;
  /** 'normal' by default. */
  delays?: DelayModel;
  /** Tokens or lookups in a run; 200 by default. */
  tokens?: number;
  /** Draws the tokens, which are the same in every run. */
  tokenSeed?: number;
  level?: (typeof SWEEP_LEVELS)[number];
  technology?: Technology;
  /** For the clocked runs. */
  clockGating?: boolean;
  clockCorner?: string;
  /** Places registers once for each design, at the typical corner, so that every corner runs the same circuit. */
  optimize?: OptimizeGoal;
  /** For an engine; a synthetic one by default. */
  table?: RoutingTable;
  /** The cycle time that timing yield is judged at. By default, the clocked design's signed-off period. */
  periodPs?: number;
}

/** What all the runs in one folder have in common. */
export interface Setup {
  /** A built-in name, or the name of the first file. */
  target: string;
  source?: Source;
  delays: DelayModel;
  tokens: number;
  tokenSeed: number;
  level: (typeof SWEEP_LEVELS)[number];
  technology: Technology;
  /** Each is absent at its default. */
  clockGating?: boolean;
  clockCorner?: string;
  optimize?: OptimizeGoal;
}

/** What a sweep varies. It may grow from one call to the next without losing a run. */
export interface Axes {
  seeds: number[];
  corners: string[];
  styles: Style[];
  /** Every parameter of the target, defaults included. */
  parameters: Record<string, ParameterValue[]>;
  periodPs?: number;
}

export interface Plan {
  setup: Setup;
  axes: Axes;
  table?: RoutingTable;
  /** The parameters that were left at their defaults. */
  defaulted?: readonly string[];
}

export interface Point {
  parameters: ParameterValues;
  style: Style;
  corner: string;
  seed: number;
}

export const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 24);

/** The name that a run is stored under. */
export function keyOf({ parameters, style, corner, seed }: Point): string {
  const named = Object.entries(parameters).sort(([a], [b]) => (a < b ? -1 : 1));
  return digestOf(JSON.stringify([named, style, corner, seed]));
}

/** Seeds written as a count (`100` is 1 to 100), or as a list of seeds and ranges (`1..10,42`). */
export function parseSeeds(text: string): number[] {
  const parts = /^\s*\d+\s*$/.test(text) ? [`1..${text.trim()}`] : text.split(',');
  const seeds: number[] = [];
  for (const part of parts) {
    const [, from, to = from] = /^\s*(\d{1,15})(?:(?:\.\.|-)(\d{1,15}))?\s*$/.exec(part) ?? [];
    const count = Number(to) - Number(from) + 1;
    if (!(count >= 1 && seeds.length + count <= MAX_RUNS)) {
      const remedy = `give a count of at most ${MAX_RUNS}, or seeds and rising ranges such as 1..10,42`;
      throw new InputError(`cannot read ${JSON.stringify(text)} as seeds`, { remedy });
    }
    for (let i = 0; i < count; i++) seeds.push(Number(from) + i);
  }
  return seeds;
}

function axis<T>(name: string, values: readonly T[]): T[] {
  if (values.length === 0) throw new InputError(`cannot sweep over no ${name}`, { remedy: 'give at least one' });
  return [...new Set(values)];
}

function choice<T extends string>(what: string, value: T, known: readonly T[]): T {
  if (!known.includes(value)) throw unknownName(what, value, known);
  return value;
}

/** An engine gets the same lookups in every run. */
const workloadOf =
  ({ target, tokens, tokenSeed }: Pick<Setup, 'target' | 'tokens' | 'tokenSeed'>, table?: RoutingTable) =>
  () => {
    if (!table) throw new InputError(`cannot sweep ${target} because the sweep holds no table`);
    return { table, addresses: generateTraffic(table, { count: tokens, seed: tokenSeed }) };
  };

/** What a sweep runs. */
export function targetOf(setup: Setup, table?: RoutingTable): Promise<Target> {
  const workload = workloadOf(setup, table);
  return setup.source ? targetFrom(setup.source, workload) : resolveTarget([setup.target], { workload });
}

/** Fills in the defaults, and refuses what is wrong before anything runs. */
export async function planSweep(options: SweepOptions): Promise<Plan> {
  const { tokens = 200, tokenSeed = 1, technology = defaultTechnology(), periodPs } = options;
  const words = [options.target].flat();
  const target = basename(words[0] ?? '');
  const delays = choice('delay model', options.delays ?? 'normal', DELAY_MODELS);
  const reading = { ...options.reading, variedDelays: delays !== 'fixed', gatesOnly: true };
  const resolved = await resolveTarget(words, { reading, workload: workloadOf({ target, tokens, tokenSeed }) });
  const { kind, parameters: declared } = resolved;
  const isEngine = kind === 'engine';
  checkAmount('tokens', tokens, { min: LEAST_TOKENS });
  checkAmount('tokenSeed', tokenSeed);
  checkAmount('periodPs', periodPs, { whole: false });
  for (const seed of options.seeds ?? []) checkAmount('seed', seed);
  const level = choice('level', options.level ?? 'gate', SWEEP_LEVELS);
  const optimize = choice('goal to optimize for', options.optimize ?? 'none', OPTIMIZE_GOALS);
  if (!isEngine && (options.table || level !== 'gate')) {
    throw new InputError(`cannot give ${target} a ${options.table ? 'table' : 'level'} because it is not an engine`);
  }

  const parameters = Object.fromEntries(Object.entries(declared).map(([name, each]) => [name, [each.default]]));
  for (const [name, given] of Object.entries(options.parameters ?? {})) {
    const convert = (value: ParameterValue) =>
      resolved.takesOtherParameters ? guessValue(value) : resolveParameters(target, declared, { [name]: value })[name];
    parameters[name] = axis(`values of ${name}`, [given].flat().map(convert));
  }
  const first = Object.fromEntries(Object.entries(parameters).map(([name, [value]]) => [name, value]));
  const source = await examine(resolved, words, reading, { parameters: first, technology });
  const corners = axis('corners', options.corners ?? ['typical']);
  for (const corner of corners) findCorner(technology, corner);
  const styles = options.styles ?? (source?.style ? [source.style] : resolved.styles);
  if (source?.style && styles.some((style) => style !== source.style)) {
    throw new InputError(`cannot change the style of ${target} because it is finished gates`, {
      remedy: `leave the style out, or give ${source.style}`,
    });
  }
  const { clockGating, clockCorner } = options;
  findCorner(technology, clockCorner);
  if ((clockGating || clockCorner) && !styles.includes('sync')) {
    throw new InputError('cannot set the clock of a sweep that has no clocked runs', { remedy: 'add the style sync' });
  }
  const axes: Axes = {
    seeds: axis('seeds', options.seeds ?? parseSeeds('20')),
    corners,
    styles: axis('styles', styles).map((style) => choice('style', style, STYLES)),
    parameters,
    periodPs,
  };
  const count = [axes.seeds, corners, axes.styles, ...Object.values(parameters)].reduce(
    (n, each) => n * each.length,
    1,
  );
  if (count > MAX_RUNS) throw new InputError(`cannot sweep ${count} runs because the limit is ${MAX_RUNS}`);
  return {
    setup: {
      target,
      source,
      delays,
      tokens,
      tokenSeed,
      level,
      technology,
      clockGating: clockGating || undefined,
      clockCorner: clockCorner === DEFAULT_CLOCK_CORNER ? undefined : clockCorner,
      optimize: optimize === 'none' ? undefined : optimize,
    },
    axes,
    defaulted: Object.keys(declared).filter((name) => options.parameters?.[name] === undefined),
    table: isEngine ? (options.table ?? generateTable({ prefixes: SYNTHETIC_PREFIXES, seed: tokenSeed })) : undefined,
  };
}

/** Every run, with those that share a netlist next to one another. */
export function pointsOf({ parameters, styles, corners, seeds }: Axes): Point[] {
  const settings = Object.entries(parameters).reduce<ParameterValues[]>(
    (partial, [name, values]) => partial.flatMap((earlier) => values.map((value) => ({ ...earlier, [name]: value }))),
    [{}],
  );
  return settings.flatMap((parameters) =>
    styles.flatMap((style) => corners.flatMap((corner) => seeds.map((seed) => ({ parameters, style, corner, seed })))),
  );
}
