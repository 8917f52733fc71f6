import { toNetlist } from '../../design/index.ts';
import { against, type Table } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { staticTiming } from '../../sim/index.ts';
import type { ParameterValues } from '../../support/parameters.ts';
import { predicted } from '../blocks/rig.ts';
import { millionsPerSecond } from './bench.ts';
import { claimsOf } from './claims.ts';
import type { Paper } from './paper.ts';

const engine = 'k-multibit-trie-pipeline';
const MAE_EAST = 16_416;
/** Table 1: the entries of mae-east, by stride from 1. */
const ENTRIES = [98_882, 91_188, 118_032, 145_872, 273_248, 353_856, 1_059_584, 739_840];

export const kMultibitTriePipeline: Paper = {
  name: engine,
  title: 'Henriksson and Verbauwhede: the k-multibit trie pipeline',
  steps: 2,
  async measure(bench) {
    await bench.step(`${engine}, strides`);
    const { name, table } = bench.table({ prefixes: MAE_EAST });
    const figuresOf = (parameters: ParameterValues) => bench.model(bench.job(table, { engine, parameters })).figures;
    const strides = ENTRIES.map((_, i) => figuresOf({ stride: i + 1 }));
    const entries = strides.map(({ entriesPerPrefix }) => entriesPerPrefix);
    const mirrored = figuresOf({ stride: 2, fold: 'mirror', reuse: 4 });
    const larger = bench.table({ prefixes: 44_959 });
    const minimal = bench.model(bench.job(larger.table, { engine, parameters: { stride: 2 } }));

    await bench.step(`${engine}, gates`);
    const job = bench.job(table, { engine, parameters: { identical: true, 'pointer-bits': 15 } });
    const circuit = await bench.circuit(job);
    const { conditions } = bench.rig;
    const { periodPs, ramCycles } = staticTiming(toNetlist(job.design, bench.rig.styled('sync')), conditions);
    const { entriesPerPrefix, entries: minimalEntries } = minimal.figures;
    const claims = claimsOf(engine, `On ${name}; the bytes are on ${larger.name}.`, [
      {
        statement: 'Optimally fast: a cycle is one SRAM access and two multiplexers',
        source: 'Section 5.1',
        measure: "the RAM's share of the period, k = 4, m = 15",
        value: (100 * ramCycles[0].periodPs) / periodPs,
        unit: '%',
        basis: 'predicted',
        ...against(85, 'or more'),
        note: `The paper allows 0.3 of 2 ns for the multiplexers. Our process gives ${showNumber(millionsPerSecond(circuit))} M lookups a second.`,
        cause: 'The paper leaves out setup time and the fan-out of the select line.',
      },
      {
        statement: '44,959 prefixes take 331 kB at k = 2',
        source: 'Section 7',
        measure: 'bytes a prefix',
        value: minimal.memoryBits / 8 / minimal.prefixes,
        basis: 'predicted',
        ...against((331 * 1024) / 44_959),
        cause:
          `This table needs ${showNumber(entriesPerPrefix, { decimals: 1 })} entries a prefix, of ${showNumber(minimal.memoryBits / minimalEntries, { decimals: 1 })} bits. ` +
          "The paper's tables are sparser: mae-east needs 5.6.",
      },
      {
        statement: 'A stride of 4 costs little more than one of 2',
        source: 'Table 1',
        measure: 'ratio of their entries',
        value: entries[3] / entries[1],
        unit: '×',
        basis: 'predicted',
        ...against(ENTRIES[3] / ENTRIES[1]),
        cause: `The ratio rises with sparseness. At k = 1 this table has ${showNumber(entries[0], { decimals: 2 })} entries a prefix, and mae-east 6.02.`,
      },
      {
        statement: 'Double mirroring folds four levels into hardly more than the largest',
        source: 'Table 8',
        measure: 'fullest stage over the unfolded, k = 2',
        value: mirrored.fullestStage / strides[1].fullestStage,
        unit: '×',
        basis: 'predicted',
        ...against(27_300 / 26_788),
        cause: 'The largest level shares its stage with lengths 25 and 26, of which mae-east has almost none.',
      },
    ]);
    const byStride: Table = {
      kind: 'table',
      id: `${engine}-strides`,
      title: 'Entries a prefix, by stride',
      caption:
        "Entries follow how sparse a table's prefixes are, which the row for k = 1 measures. The other rows keep in proportion to it.",
      columns: [{ label: 'k' }, { label: 'Entries a prefix', decimals: 2 }],
      rows: entries.map((value, i) => [i + 1, predicted(value, ENTRIES[i] / MAE_EAST)]),
    };
    return [claims, byStride];
  },
};
