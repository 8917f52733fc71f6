import {
  bitsFor,
  type Channel,
  constant,
  type Design,
  type DesignBuilder,
  design,
  type Word,
} from '../../design/index.ts';
import type { Route } from '../../routes/table.ts';
import { hopCode } from '../engine.ts';
import { checkBuildable, withCells } from '../shared/cells.ts';
import { maskOf } from '../shared/rows.ts';
import { firstLine, matchLine } from '../shared/ternary.ts';
import { caredBits, wiredMatchLines } from '../shared/wired-rows.ts';

export interface TcamLayout {
  width: number;
  hopBits: number;
  /** Rows, the free ones included. */
  capacity: number;
}

const rowBitsOf = ({ capacity }: TcamLayout) => Math.max(1, bitsFor(capacity - 1));

export const cellsOf = ({ address, length }: Route, width: number) => ({
  value: address,
  care: maskOf(length, width),
  inUse: 1,
});

/** The priority encoder and the next-hop RAM, which a miss leaves alone. */
function resolve(
  d: DesignBuilder,
  matches: Channel<{ lines: Word[]; write: Word; row: Word; nextHop: Word }>,
  routes: readonly Route[],
  { hopBits, capacity }: TcamLayout,
): Channel<Word> {
  const contents = routes.map(({ hop }) => hopCode(hop));
  const ram = d.ram('hops', { shape: hopBits, contents, depth: capacity, group: 'hopRam' });
  return matches
    .stage(({ lines, write, row, nextHop }) => {
      const { hit, index } = firstLine(lines);
      return { hop: ram.access(write.choose(row, index), { when: hit.or(write), write, data: nextHop }) };
    }, 'encode')
    .map(({ hop }) => hop.word);
}

/**
 * Cells that never change. Their bits stand in an SRAM, which a search does not read, as a real array's latches do not
 * switch in one; a token with `read` gives back the row `row`. The comparators are wired to the same bits.
 */
export function staticTcam(routes: readonly Route[], layout: TcamLayout): Design {
  const { width } = layout;
  checkBuildable('tcam', caredBits(routes), 'wired inputs');
  return design('tcam', (d) => {
    const contents = routes.map((route) => cellsOf(route, width));
    const cells = d.ram('cells', { shape: { value: width, care: width, inUse: 1 }, contents, group: 'cellRam' });
    const keys = d.input({ address: width, read: 1, row: rowBitsOf(layout) }).stage((token) => token, 'key');
    const matches = keys.stage(
      ({ address, read, row }) => ({ lines: wiredMatchLines(address, routes), read, row }),
      'match',
    );
    const none = { write: constant(0), row: constant(0), nextHop: constant(0) };
    const hops = resolve(
      d,
      matches.map(({ lines }) => ({ lines, ...none })),
      routes,
      layout,
    );
    const readBack = matches.stage(({ read, row }) => ({ stored: cells.read(row, { when: read }) }), 'readBack');
    d.output(hops.join(readBack, (hop, { stored }) => ({ hop, ...stored.word })));
  });
}

/** Cells in registers. A token with `write` replaces the row `row`, its value being the token's address. */
export function writableTcam(routes: readonly Route[], layout: TcamLayout): Design {
  const { width, hopBits, capacity } = layout;
  return design('tcam', (d) => {
    const keys = d
      .input({ address: width, write: 1, row: rowBitsOf(layout), care: width, inUse: 1, nextHop: hopBits })
      .stage((token) => token, 'key');
    const matches = withCells(d, keys, {
      owner: 'tcam',
      shape: { value: width, care: width, inUse: 1 },
      contents: Array.from({ length: capacity }, (_, row) => (row < routes.length ? cellsOf(routes[row], width) : {})),
      write: ({ write, row, address, care, inUse }) => ({ enable: write, row, data: { value: address, care, inUse } }),
    }).stage(
      ({ token: { address, write, row, nextHop }, rows }) => ({
        lines: rows.map((cells) => matchLine(address, cells)),
        write,
        row,
        nextHop,
      }),
      'match',
    );
    d.output(resolve(d, matches, routes, layout).map((hop) => ({ hop })));
  });
}
