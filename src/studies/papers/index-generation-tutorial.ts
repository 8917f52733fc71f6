import { IndexGenerator } from '../../circuits/igu/generator.ts';
import { randomKeys } from '../../circuits/igu/index.ts';
import { against, type Table } from '../../report/model.ts';
import { range, sum } from '../../support/lists.ts';
import { predicted } from '../blocks/rig.ts';
import { StudyFailure } from '../soundness.ts';
import { claimsOf } from './claims.ts';
import type { Paper } from './paper.ts';

const NAME = 'index-generation-tutorial';
const TABLES = 40;
const WIDTH = 16;
/** Table 3: keys, and the mean fewest variables of 16. */
const PUBLISHED = [
  [7, 3.052],
  [15, 4.98],
  [31, 6.447],
  [63, 8.257],
  [127, 10.304],
];
const CODE_WIDTH = 20;
const CODE_DEGREE = 8;

/** The words of the main memory of one unit that holds all the keys, under XORs of so many bits. */
function mainWords(keys: readonly bigint[], width: number, degree: number): number {
  const generator = new IndexGenerator(keys, { width, degree });
  if (keys.some((key, i) => generator.lookup(key) !== i + 1)) {
    throw new StudyFailure(`cannot measure ${NAME} because a unit has lost a key`);
  }
  return generator.figures().stores[0].depth;
}

/** The words of `width` bits with so many ones. */
const codeWords = (ones: number, width: number): bigint[] =>
  ones === 0 ? [0n] : range(width).flatMap((top) => codeWords(ones - 1, top).map((word) => word | (1n << BigInt(top))));

export const indexGenerationTutorial: Paper = {
  name: NAME,
  title: 'Sasao: index generation functions, the tutorial',
  steps: PUBLISHED.length + 1,
  async measure(bench) {
    const means: number[] = [];
    for (const [keys] of PUBLISHED) {
      await bench.step(`${NAME}, ${keys} keys`);
      const tables = range(TABLES).map((i) => randomKeys(keys, WIDTH, bench.seed * TABLES + i));
      means.push(sum(tables.map((table) => Math.log2(mainWords(table, WIDTH, 1)))) / TABLES);
    }
    await bench.step(`${NAME}, codes`);
    const code = (ones: number, source: string, paperBits: number) => ({
      statement: `XORs reduce the ${ones}-out-of-20 code to ${paperBits} variables`,
      source,
      measure: 'words of the main memory',
      value: mainWords(codeWords(ones, CODE_WIDTH), CODE_WIDTH, CODE_DEGREE),
      basis: 'predicted' as const,
      ...against(2 ** paperBits),
      cause: 'The tutorial only cites its search. Ours is greedy, and misses the optimum that a Golay code gives.',
    });
    const caption = `On ${TABLES} random tables of each size, and with XORs of up to ${CODE_DEGREE} bits for the codes.`;
    const claims = claimsOf(NAME, caption, [
      {
        statement: '127 random keys of 16 bits are told apart by about 10',
        source: 'Table 3',
        measure: 'mean fewest bits',
        value: means[means.length - 1],
        basis: 'predicted',
        ...against(10.304),
      },
      code(2, 'Example 13', 9),
      code(3, 'Example 14', 11),
    ]);
    const variables: Table = {
      kind: 'table',
      id: `${NAME}-variables`,
      title: 'The fewest of 16 bits that tell random keys apart',
      columns: [{ label: 'Keys' }, { label: 'Mean bits', decimals: 2 }],
      rows: PUBLISHED.map(([keys, paper], i) => [keys, predicted(means[i], paper)]),
    };
    return [claims, variables];
  },
};
