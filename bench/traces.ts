import { statSync } from 'node:fs';
import { join } from 'node:path';
import { measure, nclsim, seconds, sideBySide, type Topic } from './measure.ts';

const lookup = (count: number, ...flags: string[]) => ({
  argv: nclsim('lookup', '--lookups', String(count), '--json', ...flags),
});

export const run: Topic = (folder) => {
  const [short, long] = ['short.vcd', 'long.vcd'].map((name) => join(folder, name));
  const { plain, traced } = sideBySide({ plain: lookup(3000), traced: lookup(3000, '--vcd', long) });
  measure(lookup(300, '--vcd', short));
  const [small, large] = [short, long].map((path) => measure({ argv: nclsim('compare', path, path, '--edges') }));
  const sizeMb = statSync(long).size / 1e6;
  return [
    {
      name: 'time of a lookup run with a full trace, against none',
      value: seconds(traced) / seconds(plain),
      unit: 'x',
      atMost: 4,
      note: `${seconds(traced).toFixed(2)} s and ${seconds(plain).toFixed(2)} s, ${sizeMb.toFixed(0)} MB`,
    },
    { name: 'compare --edges reads', value: (2 * sizeMb) / seconds(large), unit: 'MB/s' },
    {
      name: 'its memory on traces ten times as long',
      value: large.peakMb / small.peakMb,
      unit: 'x',
      atMost: 1.5,
      note: `${large.peakMb.toFixed(0)} MB and ${small.peakMb.toFixed(0)} MB`,
    },
  ];
};
