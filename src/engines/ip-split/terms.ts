import { cat, constant, type Word } from '../../design/index.ts';
import type { Prefix } from '../../routes/table.ts';
import { bitsAt } from '../shared/expansion.ts';

/** The widths of the decoders, from the key's most significant end. Bits after the last have none. */
export type Decoders = readonly number[];

export const equalDecoders = (width: number, k: number): Decoders =>
  Array.from({ length: Math.floor(width / k) }, () => k);

/** How many decoders lie wholly within a prefix, and the bits that they cover. */
function reachOf(length: number, decoders: Decoders): { whole: number; covered: number } {
  let [whole, covered] = [0, 0];
  while (whole < decoders.length && covered + decoders[whole] <= length) covered += decoders[whole++];
  return { whole, covered };
}

/** The inputs of a prefix's AND: a line for each whole segment, and each bit left over (Eq. 3.1). */
export function andSize(length: number, decoders: Decoders): number {
  const { whole, covered } = reachOf(length, decoders);
  return whole + length - covered;
}

/** What a prefix's AND is wired to: a line of each of the first decoders, then key bits at these levels. */
export function wiringOf(
  { address, length }: Prefix,
  width: number,
  decoders: Decoders,
): { lines: number[]; levels: number[] } {
  const lines: number[] = [];
  let start = 0;
  for (const size of decoders.slice(0, reachOf(length, decoders).whole)) {
    lines.push(bitsAt(address, width, start, size));
    start += size;
  }
  return { lines, levels: Array.from({ length: length - start }, (_, i) => bitsAt(address, width, start + i, 1)) };
}

/** A key, and for each decoder its lines by number. */
export type Decoded = { key: Word; lines: Record<number, Word>[] };

/** The decoder block. It has only the lines that some term reads. */
export function decodeKey(key: Word, decoders: Decoders, terms: readonly Prefix[]): Decoded {
  const lines: Decoded['lines'] = decoders.map(() => ({}));
  for (const term of terms) {
    let end = key.width;
    for (const [i, line] of wiringOf(term, key.width, decoders).lines.entries()) {
      lines[i][line] ??= key.slice(end - decoders[i], end).eq(line);
      end -= decoders[i];
    }
  }
  return { key, lines };
}

export function andTerm({ key, lines }: Decoded, decoders: Decoders, term: Prefix): Word {
  const wiring = wiringOf(term, key.width, decoders);
  const firstBit = key.width - term.length + wiring.levels.length - 1;
  const leftover = wiring.levels.map((level, i) => key.bit(firstBit - i).xor(constant(1 - level)));
  return cat(...wiring.lines.map((line, i) => lines[i][line]), ...leftover).all();
}
