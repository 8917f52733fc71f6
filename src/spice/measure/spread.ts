// How much a cell's delay differs from one copy to the next, by Monte Carlo over its transistors' thresholds.
import { InputError } from '../../support/diagnostic.ts';
import { range, sum } from '../../support/lists.ts';
import { Random } from '../../support/random.ts';
import { short } from '../cells/subcircuit.ts';
import { spiceNumber } from '../read/definitions.ts';
import { SUPPLY_NODE } from '../read/pins.ts';
import { after, movesOf, switched } from './behaviour.ts';
import { experiment, inputNode, type Lab, outputNode, type Specimen } from './experiment.ts';
import { mean, type Scale, timed, typicalPoint } from './grid.ts';
import { hurried, synchronise, tour } from './tour.ts';

export interface MonteCarlo {
  readonly samples: number;
  /** Pelgrom's coefficient: a threshold's standard deviation is this over the root of the gate's area. */
  readonly mismatchMvUm: number;
  readonly seed: number;
}

const COPIES_IN_A_DECK = 16;

/** The line of a transistor with its threshold shifted. Any other line comes back as it is. */
function mismatched(line: string, cell: string, { mismatchMvUm }: MonteCarlo, random: Random): string {
  if (!/^m/i.test(line)) return line;
  const [width, length] = ['w', 'l'].map((name) =>
    spiceNumber(new RegExp(` ${name}=(\\S+)`, 'i').exec(line)?.[1] ?? ''),
  );
  const areaUm2 = (width ?? 0) * (length ?? 0) * 1e12;
  if (!(areaUm2 > 0 && areaUm2 < 1e6)) {
    throw new InputError(`cannot vary ${cell} because the size of ${line.split(' ')[0]} is not a plain length`, {
      remedy: 'give w and l in metres, as in w=180n, or leave --monte-carlo out',
    });
  }
  const normal = Math.sqrt(-2 * Math.log(1 - random.float())) * Math.cos(2 * Math.PI * random.float());
  return `${line} delvto=${short((normal * mismatchMvUm) / 1000 / Math.sqrt(areaUm2), 3)}`;
}

/** Mismatched copies of a cell side by side, as one cell that has the first output of each. */
function copiesOf(specimen: Specimen, count: number, options: MonteCarlo, random: Random): Specimen {
  const { behaviour, subcircuit, lines, nodes } = specimen;
  const definition = lines.slice(lines.findIndex((line) => /^\.subckt/i.test(line)));
  const shared = [...behaviour.inputs.map((_, pin) => inputNode(pin)), SUPPLY_NODE];
  const all = [...range(count).map(outputNode), ...shared];
  const copies = range(count).flatMap((copy) => [
    `.subckt nclsim_copy${copy} ${outputNode(0)} ${shared.join(' ')}`,
    ...definition.map((line) => mismatched(line, behaviour.name, options, random)),
    `xcell ${nodes.join(' ')} ${subcircuit}`,
    '.ends',
  ]);
  const instances = range(count).map((copy) => `x${copy} ${outputNode(copy)} ${shared.join(' ')} nclsim_copy${copy}`);
  return {
    behaviour: { ...behaviour, outputs: range(count).map(() => `${behaviour.outputs[0]} of a mismatched copy`) },
    subcircuit: 'nclsim_copies',
    lines: [
      ...lines.slice(0, -definition.length),
      ...copies,
      `.subckt nclsim_copies ${all.join(' ')}`,
      ...instances,
      '.ends',
    ],
    nodes: all,
  };
}

/** The standard deviation of the delay as a fraction of it, over one rise and one fall at the typical point. */
export async function measureSpread(lab: Lab, specimen: Specimen, scale: Scale, options: MonteCarlo): Promise<number> {
  const { behaviour } = specimen;
  const turns = movesOf(behaviour)
    .filter((move) => switched(move) & 1)
    .sort((a, b) => a.pin - b.pin);
  const moves = [0, 1].flatMap((level) => turns.find((move) => (after(move).outputs & 1) === level) ?? []);
  if (moves.length === 0) return 0;
  const random = new Random(options.seed, behaviour.name);
  const start = synchronise(behaviour, 0);
  const typical = typicalPoint(scale);
  const steps = timed([...start.steps, ...tour(start.state, moves, hurried).steps], scale, typical);
  const batches = range(Math.ceil(options.samples / COPIES_IN_A_DECK)).map((batch) => {
    const count = Math.min(COPIES_IN_A_DECK, options.samples - batch * COPIES_IN_A_DECK);
    const ofAll = steps.map((step) => ({ ...step, expected: step.expected && (step.expected & 1) * (2 ** count - 1) }));
    return experiment(lab, copiesOf(specimen, count, options, random), typical.loadFf, ofAll);
  });
  const samples = await Promise.all(batches);
  const variances = steps.flatMap(({ move }, i) => {
    if (!move) return [];
    const delaysPs = samples.flatMap((observations) =>
      observations[i].outputs.map((each) => each.delaysPs.at(-1) ?? 0),
    );
    const meanPs = mean(delaysPs);
    return sum(delaysPs.map((delayPs) => (delayPs / meanPs - 1) ** 2)) / (delaysPs.length - 1);
  });
  return Math.sqrt(mean(variances));
}
