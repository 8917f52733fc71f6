import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { digestOfFile } from '../support/digest.ts';
import type { ParameterValues } from '../support/parameters.ts';
import type { Technology } from '../technology/types.ts';
import type { Report } from './model.ts';

export type Settings = NonNullable<Report['settings']>;

/** What made a result. */
export interface Provenance {
  /** The command line, ready for a shell. */
  command?: string;
  /** Those that are undefined are left out. */
  settings?: Readonly<Record<string, Settings[string] | undefined>>;
  technology?: Technology;
  parameters?: ParameterValues;
  /** The files that were read. */
  files?: readonly (string | undefined)[];
}

export const packageVersion = (): string =>
  JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')).version;

/** Covers the files that it extends and its Liberty, but not where they lie. */
function digestOfTechnology({ liberty, ...figures }: Technology): string {
  return createHash('sha256')
    .update(JSON.stringify([figures, liberty?.digest]))
    .digest('hex');
}

/**
 * The `settings` that let someone repeat a result: each parameter as `param.NAME`, and the SHA-256 of each file as
 * `input.PATH`. Call it before a long run, so that the digests are of the files as they were read.
 *
 * @example
 * const settings = settingsOf({ technology, parameters: { width: 8 }, settings: { seed: 1 }, files: ['parity.ts'] });
 * await writeReport(runReport(result, { title: 'parity' }), 'results', { settings });
 */
export function settingsOf({ command, settings, technology, parameters = {}, files = [] }: Provenance): Settings {
  const inputs = [...new Set(files)].flatMap((path) => {
    // The name of a shipped technology stands among its files.
    if (path === undefined || (path !== '-' && !existsSync(path))) return [];
    const digest = path === '-' ? undefined : digestOfFile(path);
    return [[`input.${path}`, digest ? `sha256:${digest}` : 'a stream, which has no digest']];
  });
  const all = [
    ['command', command],
    ...Object.entries(settings ?? {}),
    ['technology', technology?.name],
    ['technologyDigest', technology && `sha256:${digestOfTechnology(technology)}`],
    ...Object.entries(parameters).map(([name, value]) => [`param.${name}`, value]),
    ...inputs,
  ];
  return Object.fromEntries(all.filter(([, value]) => value !== undefined));
}
