import { LIMITS } from '../../limits.ts';
import { fail, type Position, type Sources } from '../../sources.ts';
import type { Arguments, Name, NumberLiteral, Parameter, SourceText } from '../syntax.ts';
import { Preprocessor, type PreprocessorOptions } from './preprocessor.ts';

export const DELAY_SELECTIONS = ['min', 'typ', 'max'] as const;

export interface ParseOptions extends PreprocessorOptions {
  /** Which of `min:typ:max` counts. */
  delaySelection?: (typeof DELAY_SELECTIONS)[number];
}

const NUMBER_LIST = /[\d.,: ]+\)/y;

/** The token stream with what every part of the parser needs. */
export class Cursor extends Preprocessor {
  readonly parsed: SourceText = {
    definitions: new Map(),
    globals: [],
    instantiated: new Set(),
    unread: [],
    interfaces: new Map(),
    hasBehaviour: false,
    reachedNames: new Set(),
    showsStrengths: false,
    systemCalls: new Set(),
  };
  /** SystemVerilog's types are not reserved, since older designs call nets `bit` and `byte`. */
  readonly typeNames = new Set(['logic', 'bit', 'byte', 'shortint', 'int', 'longint', 'struct']);
  /** A netlist repeats a few lists of delays very many times, so each is parsed once. */
  readonly numberLists = new Map<string, Arguments>();
  readonly indices = new Map<string, { index: number; literal: NumberLiteral }>();
  /** For each type, the last few lists of ports that its instances named. */
  readonly portLists = new Map<string, (readonly string[])[]>();
  /** The constants of the enumerations that were read last, until the item that holds them is complete. */
  readonly labels: Parameter[] = [];
  readonly selection: number;
  private depth = 0;
  private second: Cursor | undefined;

  constructor(sources: Sources, options: ParseOptions) {
    super(sources, options);
    this.selection = DELAY_SELECTIONS.indexOf(options.delaySelection ?? 'typ');
  }

  is(symbol: string): boolean {
    return this.symbol === symbol;
  }

  accept(symbol: string): boolean {
    if (this.symbol !== symbol) return false;
    this.next();
    return true;
  }

  /** Takes a word that is a keyword only in SystemVerilog. */
  acceptWord(word: string): boolean {
    if (this.kind !== 'name' || this.text !== word) return false;
    this.next();
    return true;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) this.unexpected(symbol);
  }

  /** After an opening bracket: the text up to and with the closing one, if it holds only plain numbers. */
  peekNumberList(): string | undefined {
    NUMBER_LIST.lastIndex = this.offset;
    return NUMBER_LIST.test(this.source) ? this.source.slice(this.offset, NUMBER_LIST.lastIndex) : undefined;
  }

  /** Whether the text after this token starts with a match of a sticky pattern. */
  isFollowedBy(pattern: RegExp): boolean {
    pattern.lastIndex = this.skipBlanks();
    return pattern.test(this.source);
  }

  /** The text from a position up to this token, if both are in the present file. */
  textSince(at: Position): string {
    return this.inMacro || at < this.origin ? '' : this.source.slice(at - this.origin, this.offset);
  }

  /** Moves past text that was peeked at. */
  skip(text: string): void {
    this.skipTo(this.offset + text.length);
  }

  /** Where a match ends that starts after this token, unless the token comes from a macro. */
  endInFile(pattern: RegExp): number | undefined {
    pattern.lastIndex = this.offset;
    return !this.inMacro && pattern.test(this.source) ? pattern.lastIndex : undefined;
  }

  skipTo(offset: number): void {
    this.offset = offset;
    this.next();
  }

  /** A cursor that can go back to statements of the present file, under the present timescale. */
  rereader(): Cursor {
    const { source, origin, timescale } = this;
    if (this.second?.origin !== origin || this.second.timescale !== timescale) {
      this.second = new Cursor(this.sources, this.options);
      Object.assign(this.second, { source, origin, timescale, obeysDirectives: false });
    }
    return this.second;
  }

  goTo(at: Position): void {
    this.skipTo(at - this.origin);
  }

  /** Returns the token's text and moves on. */
  advance(): string {
    const { text } = this;
    this.next();
    return text;
  }

  identifier(): string {
    if (this.kind !== 'name') this.unexpected('a name');
    return this.advance();
  }

  name(): Name {
    return { kind: 'name', at: this.at, name: this.identifier() };
  }

  unexpected(wanted: string): never {
    this.refuseMissingMacro();
    const found = this.kind === 'end' ? 'the end of the file' : this.text.slice(0, 40);
    return fail(this.at, `cannot read ${found} here`, `expected ${wanted}`);
  }

  commaList<T>(parse: (cursor: Cursor) => T): T[] {
    const list = [parse(this)];
    while (this.accept(',')) list.push(parse(this));
    return list;
  }

  /** The optional `: name` after `begin`, `end` and their kind. */
  label(): string | undefined {
    return this.accept(':') ? this.identifier() : undefined;
  }

  nested<T>(parse: (cursor: Cursor) => T): T {
    if (++this.depth > LIMITS.nesting) fail(this.at, `cannot read code nested more than ${LIMITS.nesting} deep`);
    try {
      return parse(this);
    } finally {
      this.depth--;
    }
  }
}
