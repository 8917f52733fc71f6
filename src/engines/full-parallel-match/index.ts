import {
  bitsFor,
  type Channel,
  constant,
  type DesignBuilder,
  design,
  select,
  type Word,
  widthOf,
} from '../../design/index.ts';
import { NO_ROUTE, type Route } from '../../routes/table.ts';
import { type Engine, hopCode } from '../engine.ts';
import { checkBuildable, withCells } from '../shared/cells.ts';
import { decodeMask, longestFirst, NO_ROW, RowIndex, SARBISHEI } from '../shared/rows.ts';
import { hopBitsOf } from '../shared/stored.ts';
import { firstLine, matchLine } from '../shared/ternary.ts';
import { caredBits, wiredMatchLines } from '../shared/wired-rows.ts';

const NAME = 'full-parallel-match';
const CELL_KINDS = ['constants', 'registers'] as const;

type CellShape = { address: number; length: number; hop: number };
type Queries = Channel<{ address: Word }>;
type Matches = Channel<{ lines: Word[]; hops: Word[] }>;

function matchConstants(queries: Queries, routes: readonly Route[], shape: CellShape): Matches {
  checkBuildable(NAME, caredBits(routes), 'wired inputs');
  const hops = routes.map(({ hop }) => constant(hopCode(hop), shape.hop));
  return queries.stage(({ address }) => ({ lines: wiredMatchLines(address, routes), hops }), 'match');
}

function matchRegisters(d: DesignBuilder, queries: Queries, routes: readonly Route[], shape: CellShape): Matches {
  const contents = routes.map(({ address, length, hop }) => ({ address, length, hop: hopCode(hop) }));
  const cellsOf = <T>(tokens: Channel<T>) => withCells(d, tokens, { owner: NAME, shape, contents });
  const matched = cellsOf(queries).stage(({ token, rows }) => {
    const lines = rows.map(({ address, length }) =>
      matchLine(token.address, { value: address, care: decodeMask(length, shape.address), inUse: constant(1) }),
    );
    return { lines };
  }, 'match');
  // A bit that nothing reads gets no register, so the next hops stand only here and the prefixes only above.
  return cellsOf(matched).map(({ token: { lines }, rows }) => ({ lines, hops: rows.map(({ hop }) => hop) }));
}

export const fullParallelMatch: Engine<{ cells: (typeof CELL_KINDS)[number] }> = {
  name: NAME,
  about: 'A comparator for each prefix, a priority encoder and multiplexers; no RAM',
  source: SARBISHEI,
  maxWidth: 32,
  takesUpdates: false,
  parameters: {
    cells: { about: 'where the table is held', default: 'constants', choices: CELL_KINDS },
  },
  compile(table, { cells }) {
    const { width } = table;
    const routes = longestFirst(table.routes);
    const index = new RowIndex(width, routes);
    const shape = { address: width, length: bitsFor(width), hop: hopBitsOf(table) };
    return {
      nodes: routes.length,
      stages: 3,
      memoryBits: cells === 'registers' ? routes.length * widthOf(shape) : 0,
      lookup(address) {
        const row = index.firstMatch(address);
        return row === NO_ROW ? NO_ROUTE : routes[row].hop;
      },
      figures: () => ({
        cellBits: { label: 'cell', value: widthOf(shape), unit: 'bits' },
        comparedBits: {
          label: 'compared a lookup',
          value: cells === 'registers' ? routes.length * width : caredBits(routes),
          unit: 'bits',
        },
        encoderInputs: { label: 'inputs of the priority encoder', value: routes.length },
      }),
      design: () =>
        design('full_parallel_match', (d) => {
          const queries = d.input({ address: width }).stage((query) => query, 'query');
          const matches =
            cells === 'registers' ? matchRegisters(d, queries, routes, shape) : matchConstants(queries, routes, shape);
          const results = matches.stage(({ lines, hops }) => {
            const { hit, index } = firstLine(lines);
            const hop = hops.length > 0 ? select(index.named('matchAddress'), hops) : constant(0, shape.hop);
            return { hop: hop.onlyIf(hit) };
          }, 'result');
          d.output(results);
        }),
    };
  },
};
