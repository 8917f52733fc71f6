import { engines } from '../src/lookup/index.ts';
import { measure, nclsim, needShared, type Result, seconds } from './measure.ts';

const LOOKUPS = 2000;

/** Reads a full real table, compiles it into each engine, and checks the software model against the oracle. */
export function run(): Result[] {
  const table = needShared('tables/ipasn6_20151101.dat.gz');
  const reading = measure({ argv: nclsim('table', table, '--family', '4', '--json') });
  return engines.map(({ name }) => {
    const flags = ['--engine', name, '--family', '4', '--level', 'model', '--lookups', `${LOOKUPS}`, '--json'];
    const whole = measure({ argv: nclsim('lookup', '--table', table, ...flags) });
    const { prefixes, mismatches } = JSON.parse(whole.stdout);
    const ratio = (seconds(whole) / seconds(reading)).toFixed(1);
    const note = `${prefixes} prefixes, ${mismatches} mismatches, ${Math.round(whole.peakMb)} MB, ${ratio} times reading alone`;
    return { name, value: seconds(whole), unit: 's', atMost: 60, note };
  });
}
