import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { RoutingTable } from '../routes/index.ts';
import { InputError } from '../support/diagnostic.ts';
import { fileError, writeOutput } from '../support/files.ts';
import { defaultTechnology } from '../technology/technology.ts';
import { type Axes, digestOf, keyOf, type Plan, type Point, type Setup } from './plan.ts';
import type { RunResult } from './runner.ts';
import { refuseOtherSource } from './source.ts';

const FORMAT = 'nclsim sweep';
const VERSION = 1;
const PLAN_FILE = 'nclsim-sweep.json';
const TABLE_FILE = 'nclsim-table.json';
const JOB_FILE = 'nclsim-job.json';

interface Manifest {
  format: string;
  version: number;
  setup: Setup & { tableDigest?: string };
  axes: Axes;
}

interface StoredTable extends Omit<RoutingTable, 'routes'> {
  routes: [hexAddress: string, length: number, hop: number][];
}

function tableText({ width, hops, routes }: RoutingTable): string {
  const stored: StoredTable = { width, hops, routes: routes.map((r) => [r.address.toString(16), r.length, r.hop]) };
  return JSON.stringify(stored);
}

export const digestOfTable = (table: RoutingTable): string => digestOf(tableText(table));

function readFile(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** Undefined for a file that a crash of the machine has left empty or cut short. */
function parsed<T>(text: string): T | undefined {
  try {
    return JSON.parse(text) ?? undefined;
  } catch {
    return undefined;
  }
}

function readManifest(folder: string): Manifest {
  const file = join(folder, PLAN_FILE);
  const manifest = parsed<Manifest>(readFile(file));
  if (manifest?.format === FORMAT && manifest.version > VERSION) {
    const message = `cannot open this sweep because it has version ${manifest.version}, and this release reads ${VERSION}`;
    throw new InputError(message, { place: { file }, remedy: 'upgrade nclsim' });
  }
  if (manifest?.format !== FORMAT || !manifest.setup || !manifest.axes) {
    throw new InputError('cannot open this sweep because its plan is damaged', {
      place: { file },
      remedy: 'choose another --out',
    });
  }
  return manifest;
}

/** A sweep that was begun under an earlier shipped technology goes on under it, so that its runs stay comparable. */
function withItsOwnTechnology(folder: string, plan: Plan): Plan {
  if (plan.setup.technology !== defaultTechnology() || !existsSync(join(folder, PLAN_FILE))) return plan;
  const { technology } = readManifest(folder).setup;
  return technology?.version < plan.setup.technology.version ? { ...plan, setup: { ...plan.setup, technology } } : plan;
}

/** Parameters name the stored runs, so one that a later release added is left out until it is given a value. */
function withItsOwnParameters(folder: string, plan: Plan): Plan {
  if (!existsSync(join(folder, PLAN_FILE))) return plan;
  const stored = readManifest(folder).axes.parameters;
  const isKept = ([name]: [string, unknown]) => Object.hasOwn(stored, name) || !plan.defaulted?.includes(name);
  const parameters = Object.fromEntries(Object.entries(plan.axes.parameters).filter(isKept));
  return { ...plan, axes: { ...plan.axes, parameters } };
}

/**
 * A sweep's folder: its plan, a copy of its table, and one file for each finished run. A run's file appears whole or
 * not at all, under a name that its point decides, so any number of processes can work on one folder without locks.
 */
export class SweepStore {
  private constructor(
    readonly folder: string,
    readonly plan: Plan,
  ) {}

  /** Starts a sweep, or goes on with the one in the folder. The axes may differ from last time; the setup may not. */
  static create(folder: string, asked: Plan): SweepStore {
    const plan = withItsOwnParameters(folder, withItsOwnTechnology(folder, asked));
    const table = plan.table && tableText(plan.table);
    const setup: Manifest['setup'] = { ...plan.setup, tableDigest: table && digestOf(table) };
    if (existsSync(join(folder, PLAN_FILE))) {
      const stored = readManifest(folder).setup;
      if (setup.target === stored.target) refuseOtherSource(folder, stored.source, setup.source);
      const fields = (Object.keys(setup) as (keyof typeof setup)[]).filter((field) => field !== 'source');
      const changed = fields.find((field) => JSON.stringify(setup[field]) !== JSON.stringify(stored[field]));
      if (changed) {
        const what = { tableDigest: 'table', tokenSeed: 'seed' }[changed as string] ?? changed;
        throw new InputError(`cannot add to the sweep in ${folder} because its runs have another setting of ${what}`, {
          remedy: 'give the same as before, or choose another --out',
        });
      }
    } else if (existsSync(join(folder, 'runs'))) {
      const remedy = 'choose another --out';
      throw new InputError(`cannot start a sweep in ${folder} because it has a folder runs but no ${PLAN_FILE}`, {
        remedy,
      });
    }
    if (table) writeOutput(join(folder, TABLE_FILE), table);
    const manifest: Manifest = {
      format: FORMAT,
      version: VERSION,
      setup,
      axes: plan.axes,
    };
    writeOutput(join(folder, PLAN_FILE), `${JSON.stringify(manifest)}\n`);
    return new SweepStore(folder, plan);
  }

  static open(folder: string): SweepStore {
    if (!existsSync(join(folder, PLAN_FILE))) throw new InputError(`cannot resume ${folder} because it holds no sweep`);
    const {
      setup: { tableDigest, ...setup },
      axes,
    } = readManifest(folder);
    if (tableDigest === undefined) return new SweepStore(folder, { setup, axes });
    const file = join(folder, TABLE_FILE);
    const text = readFile(file);
    if (digestOf(text) !== tableDigest) {
      const remedy = 'repeat the command that started the sweep';
      throw new InputError('cannot use the copy of the table because it has changed', { place: { file }, remedy });
    }
    const stored = JSON.parse(text) as StoredTable;
    const routes = stored.routes.map(([hex, length, hop]) => ({ address: BigInt(`0x${hex}`), length, hop }));
    return new SweepStore(folder, { setup, axes, table: { ...stored, routes } });
  }

  save(result: RunResult): void {
    writeOutput(this.pathOf(result), `${JSON.stringify({ version: VERSION, ...result })}\n`);
  }

  /** A run that is missing or damaged is simply not done yet. */
  find(point: Point): RunResult | undefined {
    const path = this.pathOf(point);
    const stored = existsSync(path) ? parsed<RunResult & { version: number }>(readFile(path)) : undefined;
    if (stored?.version !== VERSION) return undefined;
    const { version: _, ...result } = stored;
    return result;
  }

  /** Records the scheduler's job that is working on the sweep. */
  saveJob(job: { id: string }): void {
    writeOutput(join(this.folder, JOB_FILE), `${JSON.stringify({ version: VERSION, job })}\n`);
  }

  findJob<Job extends { id: string }>(): Job | undefined {
    const path = join(this.folder, JOB_FILE);
    const stored = existsSync(path) ? parsed<{ version: number; job?: Job }>(readFile(path)) : undefined;
    return stored?.version === VERSION && /^\d+$/.test(stored.job?.id ?? '') ? stored.job : undefined;
  }

  forgetJob(): void {
    rmSync(join(this.folder, JOB_FILE), { force: true });
  }

  private pathOf(point: Point): string {
    return join(this.folder, 'runs', `${keyOf(point)}.json`);
  }
}
