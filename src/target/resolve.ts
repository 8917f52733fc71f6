import { existsSync, statSync } from 'node:fs';
import type { LoadOptions } from '../hdl/load.ts';
import { InputError } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';
import type { Workload } from './engine.ts';
import { filesTarget } from './files.ts';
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

const isModule = (word: string) => /\.m?js$/i.test(word);

/** Circuits and engines are loaded only when they may be meant, which keeps start-up short. */
export async function builtInTarget(name: string, { workload }: TargetOptions = {}): Promise<Target> {
  const { circuits } = await import('../circuits/index.ts');
  const circuit = circuits.find((known) => known.name === name);
  if (circuit) return (await import('./circuit.ts')).circuitTarget(circuit);
  const { engines } = await import('../engines/registry.ts');
  const engine = engines.find((known) => known.name === name);
  if (engine && workload) return (await import('./engine.ts')).engineTarget(engine, workload);
  if (engine) {
    throw new InputError(`cannot run ${name} because it is an engine`, {
      remedy: `use nclsim lookup --engine ${name}`,
    });
  }
  if (existsSync(name)) {
    throw new InputError(`cannot read ${name} because it is a folder`, { remedy: 'name the files in it' });
  }
  const names = [...circuits, ...(workload ? engines : [])].map((known) => known.name);
  throw unknownName(workload ? 'circuit or engine' : 'circuit', name, names);
}

/** What a built-in name, a design module or a list of HDL files stands for. Nothing is read until it is built. */
export async function resolveTarget(words: readonly string[], options: TargetOptions = {}): Promise<Target> {
  if (words.length === 1 && (await isBuiltInName(words[0], options))) return builtInTarget(words[0], options);
  if (!words.some(isModule)) return filesTarget(words, options.reading);
  return (await import('./user-module.ts')).moduleTarget(words);
}
