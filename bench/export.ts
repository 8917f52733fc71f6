import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { measure, nclsim, needProgram, type Result, seconds, sideBySide, type Topic } from './measure.ts';

const LOOKUPS = 3000;
const JOB = ['--prefixes', '2000', '--lookups', String(LOOKUPS)];

/** Icarus gets the flat export, which it runs fastest, and its time to compile is left out. */
export const run: Topic = (folder) => {
  const cwd = join(folder, 'trie');
  measure({ argv: nclsim('export', 'ectrie', ...JOB, '--flat', '-o', cwd) });
  const sources = readdirSync(cwd).filter((name) => name.endsWith('.v'));
  measure({ argv: [needProgram('iverilog'), '-o', 'bench', ...sources], cwd });
  const { icarus } = sideBySide({ icarus: { argv: [needProgram('vvp'), 'bench'], cwd } }, 1);
  const { native, readBack } = sideBySide({
    native: { argv: nclsim('lookup', ...JOB, '--json') },
    readBack: { argv: nclsim('run', ...sources), cwd },
  });
  const [theirs, ours] = [icarus, readBack].map(({ stdout }) => /^PASS.*/m.exec(stdout)?.[0]);
  if (!theirs || theirs !== ours) throw new Error(`Icarus says ${theirs}, and nclsim ${ours}`);
  const ratio = (name: string, run: typeof icarus): Result => ({
    name: `${name}, against Icarus on the exported E-Ctrie`,
    value: seconds(icarus) / seconds(run),
    unit: 'x',
    atLeast: 40,
    note: `${seconds(run).toFixed(2)} s and ${seconds(icarus).toFixed(1)} s for ${LOOKUPS} lookups`,
  });
  return [ratio('nclsim lookup', native), ratio('nclsim run of the same Verilog', readBack)];
};
