import { IndexGenerator } from '../../circuits/igu/generator.ts';
import { randomKeys } from '../../circuits/igu/index.ts';
import { toNetlist } from '../../design/index.ts';
import { against } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { range, sum } from '../../support/lists.ts';
import { StudyFailure } from '../soundness.ts';
import type { Bench } from './bench.ts';
import { claimsOf } from './claims.ts';
import type { Paper } from './paper.ts';

const NAME = 'index-generation-survey';
/** The design examples of section IX. */
const SIEVE = { keys: 500_000, width: 32, plaRows: 64 };
const SUPER_HYBRID = { keys: 1000, width: 48 };

/** The energy of looking up a registered key in the clocked circuit. */
async function lookupPj({ rig }: Bench, generator: IndexGenerator, keys: readonly bigint[]): Promise<number> {
  const asked = range(rig.tokens).map(() => rig.random.int(keys.length));
  const simulation = rig.simulate(toNetlist(generator.design(), rig.styled('sync')));
  const tokens = asked.map((i) => ({ key: keys[i] }));
  const { outputs, energy } = await rig.feed(simulation, tokens, { energySamples: false });
  if (asked.some((i, at) => Number(outputs[at].index) !== i + 1)) {
    throw new StudyFailure(`cannot measure ${NAME} because the sieve gives a wrong index`);
  }
  return energy.totalPj / asked.length;
}

export const indexGenerationSurvey: Paper = {
  name: NAME,
  title: 'Sasao: index generation functions, theory and applications',
  steps: 2,
  async measure(bench) {
    await bench.step(`${NAME}, sieve`);
    const keys = randomKeys(SIEVE.keys, SIEVE.width, bench.seed);
    const sieve = new IndexGenerator(keys, { width: SIEVE.width, method: 'sieve', 'pla-rows': SIEVE.plaRows });
    const { held, memoryBits } = sieve.figures();

    await bench.step(`${NAME}, gates`);
    const sievePj = await lookupPj(bench, sieve, keys);
    const { width } = SUPER_HYBRID;
    const hybrid = new IndexGenerator(randomKeys(SUPER_HYBRID.keys, width, bench.seed), {
      width,
      method: 'super-hybrid',
    });
    const common = { source: 'Section IX', basis: 'predicted' } as const;
    return [
      claimsOf(NAME, 'On random keys: 500,000 of 32 bits for the sieve, and 1,000 of 48 bits for the super hybrid.', [
        {
          ...common,
          statement: "The sieve's first unit leaves 177,733 keys",
          measure: 'keys left',
          value: sum(held.slice(1)),
          ...against(177_733),
          note: `Its ${held.length - 1} units leave ${held[held.length - 1]} keys; the paper's 7 leave 62.`,
        },
        {
          ...common,
          statement: 'The sieve takes about 24 megabits',
          measure: 'RAM',
          value: memoryBits / 2 ** 20,
          unit: 'Mbit',
          ...against(24),
          cause:
            "The paper's own sum is 26.8. Our later units also store each key's index, since local ones cannot be ORed.",
        },
        {
          ...common,
          statement: 'The super hybrid leaves 36 keys to the PLA',
          measure: 'keys left',
          value: hybrid.figures().held.at(-1) ?? null,
          ...against(36),
          cause: 'The paper takes the expected value for a random hash. Ours is searched for, and does better.',
        },
        {
          statement: 'Memories dissipate less than a CAM',
          source: 'Section I',
          measure: "a TCAM's energy a lookup over the sieve's",
          value: bench.tcamSearchPj(SIEVE.keys, SIEVE.width) / sievePj,
          unit: '×',
          basis: 'predicted',
          holds: { min: 2 },
          note: `The sieve takes ${showNumber(sievePj)} pJ. A binary CAM has half a TCAM's cells, so the ratio must pass 2.`,
        },
      ]),
    ];
  },
};
