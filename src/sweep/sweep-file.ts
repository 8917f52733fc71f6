import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { OPTIMIZE_GOALS } from '../design/optimize/goal.ts';
import { DELAY_MODELS } from '../kernel/kernel.ts';
import { InputError, type Warn } from '../support/diagnostic.ts';
import { JsonFile } from '../support/json-file.ts';
import { parseTimePs } from '../support/time.ts';
import { parseSeeds, SWEEP_LEVELS, type SweepOptions } from './plan.ts';

const value = z.union([z.number(), z.boolean(), z.string()]);

const schema = z.strictObject({
  version: z.literal(1, 'this release reads version 1'),
  target: z.union([z.string(), z.array(z.string()).min(1)], 'give a name, a file or a list of files'),
  seeds: z
    .union([z.int().min(1), z.string(), z.array(z.int().min(0))], 'give a count, "1..10,42" or a list')
    .optional(),
  corners: z.array(z.string()).optional(),
  styles: z.array(z.enum(['ncl', 'sync'])).optional(),
  parameters: z.record(z.string(), z.union([value, z.array(value)], 'give a value or a list of values')).optional(),
  delays: z.enum(DELAY_MODELS).optional(),
  tokens: z.int().min(2).optional(),
  tokenSeed: z.int().min(0).optional(),
  optimize: z.enum(OPTIMIZE_GOALS).optional(),
  level: z.enum(SWEEP_LEVELS).optional(),
  clockGating: z.boolean().optional(),
  clockCorner: z.string().optional(),
  period: z.string('give a time with its unit, such as "2.5ns"').optional(),
  table: z.string().optional(),
  tech: z.union([z.string(), z.array(z.string()).min(1)]).optional(),
});

/** A sweep as a file gives it. `table` and `tech` are paths. */
export type SweepFile = Omit<SweepOptions, 'table' | 'technology'> & {
  table?: string;
  tech?: string[];
};

export function readSweepFile(path: string, warn?: Warn): SweepFile {
  const json = new JsonFile(path, 'the sweep', 'the example in docs/reference/sweeps.md', warn);
  const { version: _, target, seeds, period, table, tech, ...rest } = json.parse(schema);
  const read = <T>(field: string, parse: () => T): T => {
    try {
      return parse();
    } catch (error) {
      throw error instanceof InputError
        ? json.error([field], error.diagnostic.message, error.diagnostic.remedy)
        : error;
    }
  };
  const beside = (file: string | undefined) => file && resolve(dirname(path), file);
  const isShipped = (name: string) =>
    /^\w[\w-]*$/.test(name) && !statSync(resolve(dirname(path), name), { throwIfNoEntry: false })?.isFile();
  const named = (names: string | string[]) =>
    [names].flat().map((name) => (isShipped(name) ? name : resolve(dirname(path), name)));
  return {
    ...rest,
    target: typeof target === 'string' ? named(target)[0] : named(target),
    seeds: seeds === undefined || Array.isArray(seeds) ? seeds : read('seeds', () => parseSeeds(String(seeds))),
    periodPs: period === undefined ? undefined : read('period', () => parseTimePs(period)),
    table: beside(table),
    tech: tech === undefined ? undefined : named(tech),
  };
}
