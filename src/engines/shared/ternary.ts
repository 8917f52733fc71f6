import { bitsFor, cat, constant, firstValid, type Word } from '../../design/index.ts';

/** A row of a ternary CAM. It matches the keys that equal `value` wherever `care` is 1, and only while `inUse`. */
export interface TernaryRow {
  value: Word;
  care: Word;
  inUse: Word;
}

/** The row's match line. Rows of constants fold into one AND of the bits that they care for. */
export function matchLine(key: Word, { value, care, inUse }: TernaryRow): Word {
  return key.xor(value).and(care).any().not().and(inUse);
}

/** A priority coder: whether any line is high, and the position of the first that is. */
export function firstLine(lines: readonly Word[]): { hit: Word; index: Word } {
  if (lines.length === 0) return { hit: constant(0), index: constant(0, 0) };
  const width = bitsFor(lines.length - 1);
  const { valid, value } = firstValid(lines.map((line, index) => ({ valid: line, value: constant(index, width) })));
  return { hit: valid, index: value };
}

/** A one-hot coder, for lines of which at most one is high: whether one is, and its position. */
export function onlyLine(lines: readonly Word[]): { hit: Word; index: Word } {
  const indexBit = (bit: number) => cat(...lines.filter((_, index) => (index >> bit) & 1)).any();
  const bits = Array.from({ length: bitsFor(lines.length - 1) }, (_, bit) => indexBit(bit));
  return { hit: cat(...lines).any(), index: cat(...bits.reverse()) };
}
