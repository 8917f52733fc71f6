import { InputError } from '../support/diagnostic.ts';

const numbersOf = (version: string) => (version.match(/\d+/g) ?? []).map(Number);

/** Whether a version comes before the one in a range such as `>=20.19.0`. */
export function isOlder(version: string, range: string): boolean {
  const own = numbersOf(version);
  const differences = numbersOf(range).map((least, i) => (own[i] ?? 0) - least);
  return (differences.find((difference) => difference !== 0) ?? 0) < 0;
}

/**
 * Node.js 20 has no middle tier of compiler, and spends a third of a short job optimising functions that are then done
 * with. These flags make it wait for those that stay hot, and longer where no core is spare for that work. Yosys has
 * thousands of functions that are only warm.
 */
export function v8Flags({ usesEveryCore = false, runsYosys = false }): string[] {
  if (!process.versions.v8.startsWith('11.')) return [];
  const budget = `--interrupt-budget=${usesEveryCore ? 1_500_000 : 500_000}`;
  return runsYosys ? [budget, '--wasm-tiering-budget=100000000'] : [budget];
}

/** Call it once a command's modules are loaded, since a changed flag makes Node.js compile its own from source. */
export function optimizeLater(command: string): void {
  const flags = v8Flags({ usesEveryCore: command === 'sweep', runsYosys: command === 'synth' });
  for (const flag of flags) process.getBuiltinModule('node:v8').setFlagsFromString(flag);
}

/** npm only warns of a Node.js that is too old, and the crash would come in the middle of some command. */
export function checkNode(range: string, version = process.versions.node): void {
  if (!isOlder(version, range)) return;
  throw new InputError(`cannot run on Node.js ${version}`, {
    remedy: `install Node.js ${numbersOf(range).join('.')} or later`,
  });
}
