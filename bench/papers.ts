import { measure, nclsim, seconds, type Topic } from './measure.ts';

export const run: Topic = (folder) => {
  const study = measure({ argv: nclsim('study', 'papers', '--out', 'papers'), cwd: folder });
  return [
    { name: 'study papers, time', value: seconds(study), unit: 's', atMost: 600 },
    { name: 'study papers, memory', value: study.peakMb, unit: 'MB', atMost: 4000 },
  ];
};
