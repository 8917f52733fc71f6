import { LIMITS } from '../../limits.ts';
import { fail, type Position } from '../../sources.ts';

/** Those of VHDL-93. The words that VHDL-2008 added are names, which the parser knows by where they stand. */
const RESERVED = new Set(
  `abs access after alias all and architecture array assert attribute begin block body buffer bus case component
  configuration constant disconnect downto else elsif end entity exit file for function generate generic group guarded
  if impure in inertial inout is label library linkage literal loop map mod nand new next nor not null of on open or
  others out package port postponed procedure process pure range record register reject rem report return rol ror
  select severity shared signal sla sll sra srl subtype then to transport type unaffected units until use variable wait
  when while with xnor xor`.split(/\s+/),
);

const GAP = /[\s\p{Cc}]+|--[^\n\r]*|\/\*[\s\S]*?\*\//uy;
const PATTERNS = [
  ['bits', /\d*(?:[us]?[box]|d)"[^"\n]*"/iy],
  ['name', /[a-z\xc0-\xff][\w\xc0-\xff]*|\\[^\\\n]+\\/iy],
  ['number', /\d[\d_]*(?:#[\da-f_.]+#|\.\d[\d_]*)?(?:e[-+]?\d+)?/iy],
  ['string', /"[^"\n]*(?:""[^"\n]*)*"/y],
  ['symbol', /\?\/=|\?<=|\?>=|\?[?=<>]|=>|\*\*|:=|\/=|>=|<=|<>|<<|>>|[-&'()*+,./:;<=>|[\]?]/y],
] as const;

type TokenKind = (typeof PATTERNS)[number][0] | 'character' | 'end';

/** Steps through the tokens of a file. A reserved word is a symbol, and names are in lower case. */
export class Lexer {
  kind: TokenKind = 'end';
  text = '';
  private start = 0;
  private end = 0;
  private depth = 0;

  constructor(
    private readonly source: string,
    private readonly origin: Position,
  ) {
    this.advance();
  }

  get at(): Position {
    return this.origin + this.start;
  }

  /** Returns the token and moves on. */
  advance(): string {
    const { source, text } = this;
    const mayBeTick = this.kind === 'name' || text === ')' || text === ']' || text === 'all';
    this.start = this.end;
    for (GAP.lastIndex = this.end; GAP.test(source); ) this.start = GAP.lastIndex;
    const { start } = this;
    if (start === source.length) this.take('end', start);
    else if (source[start] === "'" && source[start + 2] === "'" && !mayBeTick) this.take('character', start + 3);
    else if (source.startsWith('/*', start)) fail(this.at, 'cannot find the end of this comment');
    else this.match();
    return text;
  }

  private match(): void {
    for (const [kind, pattern] of PATTERNS) {
      pattern.lastIndex = this.start;
      if (!pattern.test(this.source)) continue;
      this.take(kind, pattern.lastIndex);
      if (kind !== 'name' || this.text[0] === '\\') return;
      this.text = this.text.toLowerCase();
      if (RESERVED.has(this.text)) this.kind = 'symbol';
      return;
    }
    const found = this.source[this.start];
    fail(
      this.at,
      found === '"' ? 'cannot find the closing quote' : `cannot read the character ${JSON.stringify(found)}`,
    );
  }

  private take(kind: TokenKind, end: number): void {
    this.kind = kind;
    this.end = end;
    this.text = this.source.slice(this.start, end);
  }

  /** The token after this one. */
  peek(): string {
    const { kind, text, start, end } = this;
    this.advance();
    const next = this.text;
    Object.assign(this, { kind, text, start, end });
    return next;
  }

  is(...texts: string[]): boolean {
    return texts.includes(this.text);
  }

  accept(text: string): boolean {
    if (this.text !== text) return false;
    this.advance();
    return true;
  }

  expect(...texts: string[]): void {
    for (const text of texts) if (!this.accept(text)) this.unexpected(text);
  }

  identifier(): string {
    return this.kind === 'name' ? this.advance() : this.unexpected('a name');
  }

  list<T>(separator: string, parse: () => T): T[] {
    const items = [parse()];
    while (this.accept(separator)) items.push(parse());
    return items;
  }

  /** Takes `label :` if that comes next. */
  label(): string | undefined {
    if (this.kind !== 'name' || this.peek() !== ':') return undefined;
    const label = this.advance();
    this.advance();
    return label;
  }

  /** Takes `end`, any of the words, any name, and the semicolon. */
  close(...words: string[]): void {
    this.expect('end');
    for (const word of words) this.accept(word);
    if (this.kind === 'name' || this.kind === 'string') this.advance();
    this.expect(';');
  }

  skipPast(text: string): void {
    while (!this.accept(text)) {
      if (this.kind === 'end') this.unexpected(text);
      this.advance();
    }
  }

  nested<T>(parse: () => T): T {
    if (++this.depth > LIMITS.vhdlNesting)
      fail(this.at, `cannot read text that is nested more than ${LIMITS.vhdlNesting} deep`);
    const result = parse();
    this.depth--;
    return result;
  }

  unexpected(wanted: string): never {
    return fail(this.at, `cannot read ${this.text.slice(0, 40) || 'the end of the file'} here`, `expected ${wanted}`);
  }
}
