// Liberty's syntax, which is groups and attributes and knows nothing of cells.
import { excerpt, type SourceFile } from '../source-file.ts';

/** `name : value;` has one value, and `name (a, b);` a list. Quotes are gone. */
export interface Attribute {
  readonly name: string;
  readonly values: readonly string[];
  readonly at: number;
}

/** `name (values) { ... }`. */
export interface Group extends Attribute {
  readonly attributes: Attribute[];
  readonly groups: Group[];
}

export const MAX_GROUP_DEPTH = 32;

const [TAB, NEWLINE, SPACE, QUOTE, SLASH, STAR, BACKSLASH] = [...'\t\n "/*\\'].map((each) => each.charCodeAt(0));
const [COMMA, MINUS, POINT, ZERO] = [...',-.0'].map((each) => each.charCodeAt(0));
const MOST_EXACT_DIGITS = 15;
const NAME = /[A-Za-z_][\w.]*/y;
/** What stands unquoted in a list, and after a colon. A value may be an expression such as `0.3 * VDD`. */
const BARE_ITEM = /(?:[^\s(){},;"/\\]|\/(?![*/])|\\(?![ \t]*\n)){1,4096}/y;
const BARE_VALUE = /(?:[^\n{};:"/\\]|\/(?![*/])|\\(?![ \t]*\n)){1,4096}/y;
const CONTINUATION = /\\[ \t]*\n/g;

class Parser {
  private readonly text: string;
  private at = 0;

  constructor(
    private readonly file: SourceFile,
    private readonly keeps: (group: string) => boolean,
  ) {
    this.text = file.text;
  }

  parseFile(): Group[] {
    const root: Group = { name: '', values: [], at: 0, attributes: [], groups: [] };
    while (this.peek() !== '') this.statement(root, 0);
    return root.groups;
  }

  /** The next character that is not white space, a comment or a line's continuation. Empty at the end. */
  private peek(): string {
    const { text } = this;
    for (; this.at < text.length; this.at++) {
      const code = text.charCodeAt(this.at);
      if (code === SPACE || (code >= TAB && code <= NEWLINE + 3)) continue;
      const next = text.charCodeAt(this.at + 1);
      if (code === BACKSLASH && (next === NEWLINE || next === SPACE || next === TAB)) continue;
      if (code !== SLASH || (next !== STAR && next !== SLASH)) return text[this.at];
      const end = text.indexOf(next === STAR ? '*/' : '\n', this.at + 2);
      if (end < 0 && next === STAR) throw this.file.error(this.at, 'cannot find the end of this comment');
      this.at = end < 0 ? text.length - 1 : end + Number(next === STAR);
    }
    return '';
  }

  private accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private unexpected(wanted: string): never {
    const found = /^(\w+|.)/su.exec(this.text.slice(this.at, this.at + 100))?.[0];
    const what = found === undefined ? 'the end of the file' : excerpt(found);
    throw this.file.error(this.at, `cannot read ${what} here`, `expected ${wanted}`);
  }

  private match(pattern: RegExp, wanted: string): string {
    const start = this.at;
    pattern.lastIndex = start;
    if (!pattern.test(this.text)) this.unexpected(wanted);
    this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  private quoted(): string {
    const { text, at } = this;
    let end = text.indexOf('"', at + 1);
    while (end > 0 && text.charCodeAt(end - 1) === BACKSLASH) end = text.indexOf('"', end + 1);
    const inside = text.slice(at + 1, end);
    // A string may span lines, so a lost quote shows only in the next one, which opens a value and closes nothing.
    if (end < 0 || (inside.includes('\n') && /[(:][\s\\]{0,200}$/.test(inside.slice(-200)))) {
      throw this.file.error(at, 'cannot find the closing quote');
    }
    this.at = end + 1;
    return inside.includes('\\') ? inside.replace(CONTINUATION, ' ') : inside;
  }

  private value(bare: RegExp, wanted: string): string {
    this.peek();
    return this.text.charCodeAt(this.at) === QUOTE ? this.quoted() : this.match(bare, wanted).trimEnd();
  }

  private list(): string[] {
    const values: string[] = [];
    while (!this.accept(')')) {
      values.push(this.value(BARE_ITEM, 'a value or )'));
      this.accept(',');
    }
    return values;
  }

  /** Without a parent, the statement is checked and dropped. */
  private statement(parent: Group | undefined, depth: number): void {
    if (this.accept(';')) return;
    const { at } = this;
    const name = this.match(NAME, depth === 0 ? 'library (NAME) {' : 'an attribute, a group or }');
    const isSimple = this.accept(':');
    if (!isSimple && !this.accept('(')) this.unexpected(`: or ( after ${excerpt(name)}`);
    const values = isSimple ? [this.value(BARE_VALUE, 'a value')] : this.list();
    if (isSimple || !this.accept('{')) {
      if (depth === 0)
        throw this.file.error(at, `cannot use ${excerpt(name)} outside a library`, this.outsideRemedy(at));
      parent?.attributes.push({ name, values, at });
      return;
    }
    if (depth === MAX_GROUP_DEPTH) throw this.file.error(at, `cannot nest groups more than ${MAX_GROUP_DEPTH} deep`);
    const group: Group = { name, values, at, attributes: [], groups: [] };
    parent?.groups.push(group);
    const filled = parent && this.keeps(name) ? group : undefined;
    while (!this.accept('}')) {
      if (this.peek() === '') {
        throw this.file.error(at, `cannot find the } that ends this ${excerpt(name)}`, 'the file may be cut short');
      }
      this.statement(filled, depth + 1);
    }
  }

  private outsideRemedy(at: number): string {
    return this.text.lastIndexOf('}', at) >= 0 ? 'look above for a } too many' : 'expected library (NAME) {';
  }
}

/** The groups at the top of a file. One that `keeps` refuses stays empty, which saves the memory of its contents. */
export function parseLiberty(file: SourceFile, keeps: (group: string) => boolean): Group[] {
  return new Parser(file, keeps).parseFile();
}

export function attributeOf({ attributes }: Group, name: string): Attribute | undefined {
  return attributes.findLast((attribute) => attribute.name === name);
}

export const textOf = (group: Group, name: string): string | undefined => attributeOf(group, name)?.values[0]?.trim();

export const groupsOf = ({ groups }: Group, name: string): Group[] => groups.filter((group) => group.name === name);

/**
 * Adds the numbers of a list such as `0.01, -0.2`, which is most of a library, without making a string for each.
 * It adds none, and returns false, if there is anything else in the text.
 */
function readPlainNumbers(text: string, unit: number, numbers: number[]): boolean {
  const { length } = numbers;
  for (let at = 0; at < text.length; at++) {
    let code = text.charCodeAt(at);
    if (code === SPACE || code === COMMA) continue;
    const sign = code === MINUS ? -1 : 1;
    if (sign < 0) code = text.charCodeAt(++at);
    let whole = 0;
    let digits = 0;
    let divisor = 0;
    for (; (code >= ZERO && code <= ZERO + 9) || (code === POINT && divisor === 0); code = text.charCodeAt(++at)) {
      if (code !== POINT) whole = 10 * whole + code - ZERO;
      digits += Number(code !== POINT);
      divisor = code === POINT ? 1 : 10 * divisor;
    }
    if (digits === 0 || digits > MOST_EXACT_DIGITS || (at < text.length && code !== SPACE && code !== COMMA)) {
      numbers.length = length;
      return false;
    }
    numbers.push(((sign * whole) / (divisor || 1)) * unit);
  }
  return true;
}

/** The numbers of an attribute, each times `unit`. Commas and white space part them. */
export function numbersOf(file: SourceFile, { name, values, at }: Attribute, unit = 1): number[] {
  const numbers: number[] = [];
  for (const value of values) {
    if (readPlainNumbers(value, unit, numbers)) continue;
    for (const word of value.split(/[\s,]+/)) {
      if (word === '') continue;
      const number = Number(word);
      if (!(Math.abs(number) <= 1e30) || word[1] === 'x') {
        throw file.error(
          Math.max(at, file.text.indexOf(word, at)),
          `cannot read ${excerpt(word)} as a number of ${name}`,
        );
      }
      numbers.push(number * unit);
    }
  }
  return numbers;
}

/** The value of an attribute that is one number, and not a negative one unless `least` allows it. */
export function numberOf(file: SourceFile, group: Group, name: string, unit = 1, least = 0): number | undefined {
  const attribute = attributeOf(group, name);
  if (!attribute) return undefined;
  const numbers = numbersOf(file, attribute, unit);
  if (numbers.length !== 1) throw file.error(attribute.at, `cannot read ${name} because it is not one number`);
  if (numbers[0] < least) throw file.error(attribute.at, `cannot use a negative ${name}`);
  return numbers[0];
}
