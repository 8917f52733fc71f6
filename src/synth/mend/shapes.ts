import type { Declared, Outline } from './outline.ts';
import type { EditedText } from './text.ts';

export const INTEGER_BITS = new Map(Object.entries({ byte: 8, shortint: 16, int: 32, integer: 32, longint: 64 }));

/** How many indices a range has, as an expression. Its bounds come in brackets. */
export const widthOf = (left: string, right: string): string =>
  `((${left}>${right}?${left}-${right}:${right}-${left})+1)`;

/** The bits in the range or part-select that opens here. */
export function widthAt(text: EditedText, open: number): string | undefined {
  const [middle, end] = [text.find(open + 1, ':', '+:', '-:', '?'), text.after(open) - 1];
  if (middle === end || text.words[middle] === '?') return undefined;
  const [left, right] = [`(${text.copy(open + 1, middle)})`, `(${text.copy(middle + 1, end)})`];
  return text.words[middle] === ':' ? widthOf(left, right) : right;
}

export function isSigned(outline: Outline, declared: Declared): boolean {
  const type = outline.typeOf(declared);
  return type.includes('signed') || (type.some((word) => INTEGER_BITS.has(word)) && !type.includes('unsigned'));
}

/** The width of a variable that is a plain vector or an integer. */
export function variableWidth(outline: Outline, declared: Declared): string | undefined {
  const type = outline.typeOf(declared);
  const bits = type.map((word) => INTEGER_BITS.get(word)).find(Boolean);
  if (bits) return String(bits);
  const { text } = outline;
  const open = text.find(declared.head[0], '[', declared.name);
  const isVector = open < declared.head[1] && text.after(open) === declared.head[1];
  return isVector && type.some((word) => /^(reg|logic|bit)$/.test(word)) ? widthAt(text, open) : undefined;
}
