import { printable } from '../support/diagnostic.ts';

/** Text as it must be written in HTML or XML, in an element or a quoted attribute. */
export function escapeText(text: string): string {
  return printable(text)
    .replace(/[\ufffe\uffff\p{Cs}]/gu, '\ufffd')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Text that is markup already. Everything else that goes into `markup` is escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

type Part = Markup | string | number | false | undefined | readonly Part[];

function write(part: Part): string {
  if (part instanceof Markup) return part.text;
  if (typeof part === 'object') return part.map(write).join('');
  return part === false || part === undefined ? '' : escapeText(String(part));
}

export function markup(fixed: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(fixed.map((text, i) => text + write(parts[i])).join(''));
}
