import { existsSync, statSync } from 'node:fs';
import type { Engine } from '../engines/engine.ts';
import type { LoadOptions } from '../hdl/load.ts';
import { InputError } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';
import type { Workload } from './engine.ts';
import type { Target } from './target.ts';

export interface TargetOptions {
  /** How to read HDL files. */
  reading?: LoadOptions;
  /** Gives an engine's table and lookups, when it is first built. Without this, an engine is refused. */
  workload?: () => Workload | Promise<Workload>;
}

/** A file with no extension outranks a circuit of its name, though not an engine. */
async function isBuiltInName(word: string, { workload }: TargetOptions): Promise<boolean> {
  if (!/^\w[\w-]*$/.test(word)) return false;
  if (!existsSync(word) || statSync(word).isDirectory()) return true;
  return workload !== undefined && (await import('../engines/registry.ts')).engines.some(({ name }) => name === word);
}

export const isModule = (word: string): boolean => /\.[cm]?[jt]s$/i.test(word);

async function targetOfEngine(engine: Engine, word: string, { workload }: TargetOptions): Promise<Target> {
  if (workload) return (await import('./engine.ts')).engineTarget(engine, workload);
  throw new InputError(`cannot run ${word} because it is an engine`, { remedy: `use nclsim lookup --engine ${word}` });
}

/** Circuits and engines are loaded only when they may be meant, which keeps start-up short. */
async function builtInTarget(name: string, { workload }: TargetOptions = {}): Promise<Target> {
  const { circuits } = await import('../circuits/index.ts');
  const circuit = circuits.find((known) => known.name === name);
  if (circuit) return (await import('./circuit.ts')).circuitTarget(circuit);
  const { engines } = await import('../engines/registry.ts');
  const engine = engines.find((known) => known.name === name);
  if (engine) return targetOfEngine(engine, name, { workload });
  if (existsSync(name)) {
    throw new InputError(`cannot read ${name} because it is a folder`, { remedy: 'name the files in it' });
  }
  const names = [...circuits, ...(workload ? engines : [])].map((known) => known.name);
  throw unknownName(workload ? 'circuit or engine' : 'circuit', name, names);
}

/**
 * What a built-in name, a TypeScript or JavaScript module, or a list of HDL files stands for. A module runs at once, as
 * any program does. HDL files are read when the target is built.
 *
 * @example
 * const target = await resolveTarget(['parity.ts']);
 * const { netlist } = await target.build({ parameters: { width: 16 }, style: 'sync' });
 */
export async function resolveTarget(words: readonly string[], options: TargetOptions = {}): Promise<Target> {
  if (words.length === 0) throw new InputError('cannot simulate nothing', { remedy: 'name a circuit or files' });
  if (words.length === 1 && (await isBuiltInName(words[0], options))) return builtInTarget(words[0], options);
  if (!words.some(isModule)) return (await import('./files.ts')).filesTarget(words, options.reading);
  if (words.length > 1) {
    const remedy = 'name it alone; it can import what it needs';
    throw new InputError('cannot give more arguments to a design module', { remedy });
  }
  const { loadModule, exportsEngine, engineIn, designTarget } = await import('./module/index.ts');
  const module = await loadModule(words[0]);
  return exportsEngine(module) ? targetOfEngine(engineIn(module), words[0], options) : designTarget(module);
}

/**
 * A built-in engine by its name, or the default export of a TypeScript or JavaScript module.
 *
 * @example
 * const job = new LookupJob(table, addresses, { engine: await loadEngine('my-trie.ts') });
 */
export async function loadEngine(nameOrPath: string): Promise<Engine> {
  if (!isModule(nameOrPath)) return (await import('../engines/registry.ts')).findEngine(nameOrPath);
  const { loadModule, engineIn } = await import('./module/index.ts');
  return engineIn(await loadModule(nameOrPath, 'engine'));
}
