import { bitsFor, block, constant, type Design, design, reduceTree, type Word } from '../../design/index.ts';
import type { Route } from '../../routes/table.ts';
import { hopCode } from '../engine.ts';
import { maskOf } from '../shared/rows.ts';

/** One partition: a CAM and its next-hop RAM. */
export interface Bank {
  /** The first address that it answers for. */
  readonly start: bigint;
  readonly routes: readonly Route[];
  /** Rows, the free ones included. */
  readonly capacity: number;
}

export interface ArrayLayout {
  readonly width: number;
  readonly hopBits: number;
  readonly writable: boolean;
}

/**
 * Rows in CAM arrays, of which a lookup searches only the one for its address. A token with `write` replaces the row
 * `row` of the bank `partition`, its value being the token's address.
 */
export function arrayTcam(banks: readonly Bank[], { width, hopBits, writable }: ArrayLayout): Design {
  const rowBits = Math.max(1, ...banks.map(({ capacity }) => bitsFor(capacity - 1)));
  const writeFields = {
    write: 1,
    partition: bitsFor(banks.length - 1),
    row: rowBits,
    care: width,
    inUse: 1,
    nextHop: hopBits,
  };
  const noFields = { write: 0, partition: 0, row: 0, care: 0, inUse: 0, nextHop: 0 };
  return design('tcam', (d) => {
    const keys = d.input({ address: width, ...(writable ? writeFields : noFields) }).stage((token) => {
      const reaches = [...banks.map(({ start }) => token.address.ge(start)), constant(0)];
      const isFor = (bank: number) =>
        token.write.any().choose(token.partition.eq(bank), reaches[bank].and(reaches[bank + 1].not()));
      return { ...token, chosen: banks.map((_, bank) => (banks.length > 1 ? isFor(bank) : constant(1))) };
    }, 'key');
    const searched = keys.stage(({ address, chosen, write, row, care, inUse, nextHop }) => {
      const hits = banks.map(({ routes, capacity }, bank) => {
        const rows = routes.map((route) => ({ value: route.address, mask: maskOf(route.length, width) }));
        const options = { keyWidth: width, rows, depth: capacity, writable, group: 'tcam' };
        const cam = block(`bank${bank}`, () => d.tcam('routes', options));
        return cam.search(address, {
          when: chosen[bank],
          write: writable ? { when: write, row, mask: care, inUse } : undefined,
        });
      });
      return { hits, row, nextHop, writes: chosen.map((isChosen) => isChosen.and(write.any())) };
    }, 'match');
    const fetched = searched.stage(({ hits, row, nextHop, writes }) => {
      const hops = banks.map(({ routes, capacity }, bank) => {
        const contents = routes.map(({ hop }) => hopCode(hop));
        const options = { shape: hopBits, contents, depth: capacity, group: 'hopRam' };
        const ram = block(`bank${bank}`, () => d.ram('hops', options));
        const [{ found, word }, write] = [hits[bank], writes[bank]];
        return ram.access(write.choose(row, word.row), { when: found.or(write), write, data: nextHop });
      });
      return { hops };
    }, 'fetch');
    const either = (a: Word, b: Word) => a.or(b);
    const words = fetched.map(({ hops }) => hops.map(({ word }) => word));
    d.output(words.map((all) => ({ hop: reduceTree(all, either) })));
  });
}
