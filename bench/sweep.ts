import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { measure, nclsim, type Result } from './measure.ts';

/** The same sweep on one thread and on two, by wall time. */
export function run(folder: string): Result[] {
  const [one, two] = ['1', '2'].map((workers) => {
    const out = join(folder, workers);
    const argv = nclsim('sweep', 'ectrie', '--seeds', '60', '--tokens', '1000', '--workers', workers, '--out', out);
    return { ...measure({ argv }), runs: readFileSync(join(out, 'runs.csv'), 'utf8') };
  });
  if (one.runs !== two.runs) throw new Error('One thread and two gave different runs');
  const note = `120 runs of 1,000 lookups in ${one.wallSeconds.toFixed(1)} s and ${two.wallSeconds.toFixed(1)} s`;
  return [{ name: 'two threads against one', value: one.wallSeconds / two.wallSeconds, unit: 'x', atLeast: 1.7, note }];
}
