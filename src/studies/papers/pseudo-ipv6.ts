import { compactTable } from '../../routes/builder.ts';
import { comparePrefixes } from '../../routes/index.ts';
import type { NamedTable } from '../study.ts';

/** A fixed scrambling of 32 bits: the finaliser of Murmur3. */
function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}

/**
 * An IPv6 table made one for one from an IPv4 table, as several papers make theirs. Their generator is not to hand, so
 * this one has the lengths of Table 8 in Nakahara and others: each is doubled, and one in four is then a bit shorter.
 * Every address bit is followed by a bit that the bits so far decide at random, which keeps all nesting.
 */
export function pseudoIpv6({ name, table }: NamedTable): NamedTable {
  const routes = table.routes.map(({ address, length: bits, hop }) => {
    const halves = [0, 0];
    let path = 1;
    for (let i = 0; i < bits; i++) {
      const bit = (Number(address) >>> (31 - i)) & 1;
      path = scramble(2 * path + bit + i);
      halves[i >> 4] |= (2 * bit + (path & 1)) << (30 - 2 * (i & 15));
    }
    const length = bits > 0 && path >>> 30 === 0 ? 2 * bits - 1 : 2 * bits;
    const [high, low] = halves.map((half) => BigInt(half >>> 0));
    const unused = BigInt(128 - length);
    return { address: (((high << 96n) | (low << 64n)) >> unused) << unused, length, hop };
  });
  return {
    name: `IPv6 prefixes made from ${name}`,
    table: compactTable(128, routes.sort(comparePrefixes), table.hops),
  };
}
