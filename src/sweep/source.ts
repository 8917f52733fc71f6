// A user's files in a sweep. Runs are comparable only while those files stay as they were.
import { basename, resolve } from 'node:path';
import type { Style } from '../design/index.ts';
import type { LoadOptions } from '../hdl/load.ts';
import { InputError, type Warn } from '../support/diagnostic.ts';
import { digestOfFile } from '../support/digest.ts';
import { resolveTarget, type TargetOptions } from '../target/resolve.ts';
import type { BuildOptions, BuiltTarget, Target } from '../target/target.ts';

/** The options for reading HDL that can be stored. `warn` hears only the first reading. */
export type Reading = Omit<LoadOptions, 'annotate' | 'technology' | 'parameters'>;

/** All paths are absolute, since a task on a cluster may start in another folder. */
export interface Source {
  paths: string[];
  /** For HDL. */
  reading?: Reading;
  /** The SHA-256 of every file that is read, imported or included. */
  digests: Record<string, string>;
  /** The one style of finished gates. A design has both. */
  style?: Style;
}

function storable(reading: Reading): Reading {
  const absolute = (paths?: readonly string[]) => paths?.map((path) => resolve(path));
  const scoped = (files: Reading['sdf']) => files?.map((file) => ({ ...file, path: resolve(file.path) }));
  const { includeFolders, libraryFolders, libraryFiles, sdf, spef } = reading;
  return {
    ...reading,
    // An included file is first looked for in the current folder.
    includeFolders: absolute(['.', ...(includeFolders ?? [])]),
    libraryFolders: absolute(libraryFolders),
    libraryFiles: absolute(libraryFiles),
    sdf: scoped(sdf),
    spef: scoped(spef),
    warn: undefined,
  };
}

function refuseUnfit({ netlist: { name, ports }, bench, loosePorts }: BuiltTarget): void {
  const refuse = (cause: string, remedy: string) => new InputError(`cannot sweep ${name} because ${cause}`, { remedy });
  if (bench) throw refuse('some of it runs in the interpreter', 'name a module that is all gates with --top');
  const loose = loosePorts.find(({ direction }) => direction === 'input');
  const naming = 'see --top, --ki, --ko, --reset, --clock and --rails';
  if (!ports?.inputs.length || ports.outputs.length === 0) throw refuse('it lacks ports for tokens', naming);
  if (loose) throw refuse(`its port ${loose.name} is in no channel`, naming);
}

function digestsOf(files: readonly string[]): Source['digests'] {
  const entries = files.map((file) => {
    const digest = digestOfFile(file);
    if (digest) return [resolve(file), digest];
    throw new InputError(`cannot sweep ${file} because it can be read only once`, { remedy: 'save it as a file' });
  });
  return Object.fromEntries(entries);
}

/** Builds a user's circuit once, to learn its files and refuse what cannot be swept. A built-in one has no source. */
export async function examine(
  target: Target,
  words: readonly string[],
  reading: Reading,
  first: BuildOptions,
): Promise<Source | undefined> {
  const paths = words.map((word) => resolve(word));
  if (target.kind === 'engine' || target.kind === 'circuit') {
    return target.files && { paths, digests: digestsOf(target.files) };
  }
  const built = await target.build(first);
  refuseUnfit(built);
  const style = built.design ? undefined : built.netlist.ports?.style;
  return { paths, reading: target.files ? undefined : storable(reading), digests: digestsOf(built.files), style };
}

/** Refuses a source that is not as it was. With `warn`, which is for a finished sweep, it only says so. */
export function checkSource({ digests }: Source, warn?: Warn): void {
  const changed = Object.keys(digests).find((path) => digestOfFile(path) !== digests[path]);
  if (changed === undefined) return;
  const cause = `${changed} has ${digestOfFile(changed) ? 'changed' : 'gone'} since the sweep began`;
  const remedy = 'put it back as it was, or sweep again into a new folder';
  if (!warn) throw new InputError(`cannot go on because ${cause}`, { remedy });
  warn({ severity: 'warning', message: `the stored runs may be out of date because ${cause}`, remedy });
}

/** Files are compared by what they hold, so a project may move between two commands. */
export function refuseOtherSource(folder: string, stored: Source | undefined, asked: Source | undefined): void {
  const refuse = (cause: string) =>
    new InputError(`cannot add to the sweep in ${folder} because ${cause}`, {
      remedy: 'go back to what it was, or choose another --out',
    });
  const [before, now] = [stored, asked].map((source) => Object.entries(source?.digests ?? {}));
  const [changed] = now.find(([, digest], i) => digest !== before[i]?.[1]) ?? before[now.length] ?? [];
  if (changed !== undefined) throw refuse(`its source has changed since the stored runs, in ${basename(changed)}`);
  const settingsOf = ({ includeFolders, libraryFolders, libraryFiles, sdf, spef, ...rest }: Reading = {}) =>
    JSON.stringify([rest, [sdf, spef].map((files) => files?.map(({ scope }) => scope))]);
  if (settingsOf(stored?.reading) !== settingsOf(asked?.reading))
    throw refuse('its files were read with other options');
}

/** The target for a run. Its files are checked on both sides of reading them, so no run comes from an edited one. */
export async function targetFrom(source: Source, workload: TargetOptions['workload']): Promise<Target> {
  checkSource(source);
  const target = await resolveTarget(source.paths, { reading: source.reading, workload });
  return {
    ...target,
    async build(options) {
      const built = await target.build(source.style ? { ...options, style: undefined } : options);
      checkSource(source);
      const stray = built.files.find((file) => !Object.hasOwn(source.digests, resolve(file)));
      if (stray !== undefined && source.reading) {
        throw new InputError(`cannot go on because the design now reads ${stray}, which it did not at the start`, {
          remedy: 'go on from the folder in which the sweep began, or sweep again into a new one',
        });
      }
      return built;
    },
  };
}
