// The plain E-Ctrie on the full table is in levels.ts. This has the largest variant, and the whole study.
import { measure, nclsim, needShared, type Result, seconds, type Topic } from './measure.ts';

export const run: Topic = (folder) => {
  const table = ['--table', needShared('tables/ipasn6_20151101.dat.gz'), '--family', '4'];
  const costs = (name: string, args: string[], most: { seconds?: number; mb?: number }): Result[] => {
    const command = measure({ argv: nclsim(...args), cwd: folder });
    return [
      { name: `${name}, time`, value: seconds(command), unit: 's', atMost: most.seconds },
      { name: `${name}, memory`, value: command.peakMb, unit: 'MB', atMost: most.mb },
    ];
  };
  const lookUp = (level: string, count: number) =>
    costs(
      `606,138 prefixes with filters and column: ${count.toLocaleString('en-US')} lookups at ${level} level`,
      [
        ...['lookup', ...table, '--bloom', 'pipelined', '--null-column'],
        ...['--level', level, '--lookups', `${count}`],
      ],
      { mb: 1500 },
    );
  return [
    ...lookUp('module', 100_000),
    ...lookUp('gate', 500),
    ...costs('study thesis', ['study', 'thesis', '--out', 'thesis'], { seconds: 180 }),
  ];
};
