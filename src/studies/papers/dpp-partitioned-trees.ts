import { against, type Table } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import type { ParameterValues } from '../../support/parameters.ts';
import { predicted } from '../blocks/rig.ts';
import type { NamedTable } from '../study.ts';
import { type Bench, millionsPerSecond } from './bench.ts';
import { claimsOf } from './claims.ts';
import type { Paper } from './paper.ts';
import { pseudoIpv6 } from './pseudo-ipv6.ts';

const engine = 'dpp-partitioned-trees';

/** Tables 5 and 6: bytes a byte of prefix, for IPv4 and IPv6. */
const STRUCTURES: { label: string; engine: string; parameters?: ParameterValues; paper: number[] }[] = [
  { label: 'Binary trees, 6 bands', engine, paper: [1, 0.9] },
  { label: '2-3 trees, 6 bands', engine, parameters: { tree: '2-3' }, paper: [1.11, 1.01] },
  { label: 'One leaf-pushed binary tree', engine, parameters: { bands: 1 }, paper: [2.07, 49.27] },
  { label: 'Binary trie', engine: 'binary-trie', paper: [2.88, 27.2] },
];

/** Of each structure. A byte of prefix is a byte of a whole address, which fits the paper's leaf-pushed IPv4 figure. */
async function bytesPerByte(bench: Bench, { table }: NamedTable): Promise<number[]> {
  const ratios = [];
  for (const { label, engine, parameters } of STRUCTURES) {
    await bench.step(`${label}, ${table.width} bits`);
    const { memoryBits, prefixes } = bench.model(bench.job(table, { engine, parameters }));
    ratios.push(memoryBits / prefixes / table.width);
  }
  return ratios;
}

export const dppPartitionedTrees: Paper = {
  name: engine,
  title: 'Le and Prasanna: prefix partitioning',
  steps: 2 * STRUCTURES.length + 1,
  async measure(bench) {
    const ipv4 = bench.table({ prefixes: 330_000, hops: 31 });
    const four = await bytesPerByte(bench, ipv4);
    const six = await bytesPerByte(bench, pseudoIpv6(ipv4));
    await bench.step(`${engine}, gates`);
    const circuit = await bench.circuit(bench.job(ipv4.table, { engine }));
    const [bst, twoThree, pushed, trie] = four;
    const common = { source: 'Table 5', measure: 'bytes a byte of prefix', basis: 'predicted' } as const;
    const gain = { source: 'Section 9.2', unit: '×', basis: 'predicted' } as const;
    const claims = claimsOf(engine, `On ${ipv4.name}, and on IPv6 prefixes made from them.`, [
      {
        ...common,
        statement: 'A byte of memory for each byte of prefix, in IPv4',
        value: bst,
        ...against(1),
        cause: `Pushing gives this table ${showNumber(circuit.figures.entriesPerPrefix)} entries a prefix.`,
      },
      {
        ...common,
        statement: 'And in IPv6',
        value: six[0],
        ...against(0.9),
        cause:
          "The paper's figure is 115 bits a prefix, so its prefixes must be about 100 bits long. Ours are mostly 48.",
      },
      {
        ...common,
        statement: '2-3 trees take little more',
        source: 'Table 6',
        value: twoThree,
        ...against(1.11),
        cause: "The paper's figure has no room for the 16 bits of pointer in its equation 7, which alone are 0.5.",
      },
      {
        ...gain,
        statement: 'At least twice as compact as leaf-pushing or a trie, in IPv4',
        measure: 'the smaller of them over ours',
        value: Math.min(pushed, trie) / bst,
        ...against(2, 'or more'),
        cause: "Leaf-pushing adds fewer entries to this table than to the paper's, which it grows 1.6 times.",
      },
      {
        ...gain,
        statement: '50 times as compact as leaf-pushing, in IPv6',
        measure: 'its memory over ours',
        value: six[2] / six[0],
        ...against(50),
        cause: "The paper's figure needs 45 entries a prefix, so its nested prefixes lie far deeper than ours.",
      },
      {
        statement: '980 million lookups a second in a 45 nm ASIC',
        source: 'Section 9.3',
        measure: 'IPv4, clocked, two lanes',
        value: millionsPerSecond(circuit),
        unit: 'M',
        paper: 980,
        basis: 'not testable',
        holds: {},
        note: 'The paper times only its largest RAM, in another process. Our period includes the comparator.',
      },
    ]);
    const memory: Table = {
      kind: 'table',
      id: `${engine}-memory`,
      title: 'Bytes of memory for each byte of prefix',
      caption:
        'The paper does not define a byte of prefix. We count a whole address for each route. Its IPv6 prefixes are about twice as long as ours, and share less of their paths.',
      columns: [{ label: 'Structure' }, { label: 'IPv4', decimals: 2 }, { label: 'IPv6', decimals: 2 }],
      rows: STRUCTURES.map(({ label, paper }, i) => [label, predicted(four[i], paper[0]), predicted(six[i], paper[1])]),
    };
    return [claims, memory];
  },
};
