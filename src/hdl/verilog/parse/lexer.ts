import { fail, type Position } from '../../sources.ts';

/** `symbol` is an operator or a keyword. `based` is the part of a number from its apostrophe on, without blanks. */
export type TokenKind = 'name' | 'symbol' | 'decimal' | 'real' | 'based' | 'string' | 'system' | 'directive' | 'end';

const KEYWORDS = new Map(
  `always and assign automatic begin buf bufif0 bufif1 case casex casez cmos deassign default defparam disable edge
  else end endcase endfunction endgenerate endmodule endprimitive endspecify endtable endtask event for force forever
  fork function generate genvar highz0 highz1 if ifnone initial inout input integer join localparam macromodule module
  nand negedge nmos nor not notif0 notif1 or output parameter pmos posedge primitive pull0 pull1 pulldown pullup rcmos
  real realtime reg release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared signed specify specparam strong0 strong1
  supply0 supply1 table task time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg unsigned uwire vectored wait wand
  weak0 weak1 while wire wor xnor xor always_comb always_ff always_latch typedef endpackage endinterface modport join_any join_none`
    .split(/\s+/)
    .map((word) => [word, word]),
);

const OPERATOR =
  /<<<=?|>>>=?|[=!]==|&&&|<<=?|>>=?|[=!<>+\-*/%&|^]=|&&|\|\||\*\*|~[&|^]|\^~|[-=*]>|[+\-:]:|\+\+|--|[-+*/%&|^~!<>=?:@{}'$]/y;
const BASED = /'(?:s?[bodh]\s*[0-9a-fxz?][0-9a-fxz?_]*|[01xz](?!\w))/iy;
const FRACTION = /(?:\.\d[\d_]*)?(?:e[+-]?\d[\d_]*)?/iy;
const STRING = /"(?:[^"\\\n]|\\[\s\S])*"/y;
const ESCAPED_NAME = /\\\S+/y;
const NOT_AN_ATTRIBUTE = /\(\*\s*\)/y;

const [OTHER, BLANK, PUNCTUATION, DOLLAR, DIGIT, LETTER] = [0, 1, 2, 3, 4, 5];
const CLASSES = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  if (/\s/.test(character)) return BLANK;
  if (/\d/.test(character)) return DIGIT;
  if (/\w/.test(character)) return LETTER;
  if (character === '$') return DOLLAR;
  return '),;.#[]'.includes(character) ? PUNCTUATION : OTHER;
});
const CHARACTERS = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));

/** Keywords are lower-case letters with at most a final digit, which rules out most names without a look-up. */
function mayBeKeyword(source: string, start: number, end: number): boolean {
  return source.charCodeAt(start) >= 97 && source.charCodeAt(start + 1) >= 97 && source.charCodeAt(end - 2) >= 97;
}

const RECENT_WORDS = 2 ** 13;

function standsAt(word: string, source: string, start: number, end: number): boolean {
  if (word.length !== end - start) return false;
  for (let i = word.length - 1; i >= 0; i--) if (word.charCodeAt(i) !== source.charCodeAt(start + i)) return false;
  return true;
}

/** Cuts text into tokens. It holds one token at a time, in its own fields, so that reading allocates little. */
export class Lexer {
  kind: TokenKind = 'end';
  text = '';
  /** The text of an operator or keyword, and otherwise empty. */
  symbol = '';
  at: Position = 0;

  protected source = '';
  protected offset = 0;
  /** The position of `source`, or of the macro's use when `source` is a macro's text. */
  protected origin: Position = 0;
  protected inMacro = false;

  /** Words by their hash. A netlist uses most names again soon, and these uses then share one string. */
  private readonly recentWords: string[] = new Array(RECENT_WORDS).fill('');
  private readonly isKeyword = new Uint8Array(RECENT_WORDS);

  protected scan(): void {
    const { source } = this;
    const start = this.skipBlanks();
    this.at = this.inMacro ? this.origin : this.origin + start;
    this.symbol = '';
    if (start >= source.length) {
      this.take('end', start);
      return;
    }
    const code = source.charCodeAt(start);
    const type = CLASSES[code];
    if (type === LETTER) {
      this.scanWord(start, code);
    } else if (type === PUNCTUATION || code === 40) {
      this.offset = start + 1;
      this.setSymbol(CHARACTERS[code]);
    } else if (type === DIGIT) {
      this.scanNumber(start);
    } else {
      this.scanRare(source[start]);
    }
  }

  /** The first character of the next token, which tells a type's name from a net of the same name. */
  peekCharacter(): string {
    return this.source.charAt(this.skipBlanks());
  }

  /** Moves past white space, comments and attributes. */
  protected skipBlanks(): number {
    const { source } = this;
    let offset = this.offset;
    while (offset < source.length) {
      const code = source.charCodeAt(offset);
      if (code <= 32 && CLASSES[code] === BLANK) offset++;
      else if (code === 47 || code === 40) {
        const end = this.endOfComment(offset, code, source.charCodeAt(offset + 1));
        if (end === offset) break;
        offset = end;
      } else break;
    }
    this.offset = offset;
    return offset;
  }

  private endOfComment(start: number, first: number, second: number): number {
    if (first === 47 && second === 47) return this.source.indexOf('\n', start) + 1 || this.source.length;
    if (second !== 42) return start;
    NOT_AN_ATTRIBUTE.lastIndex = start;
    if (NOT_AN_ATTRIBUTE.test(this.source)) return start;
    const [closer, what] = first === 47 ? ['*/', 'comment'] : ['*)', 'attribute'];
    const end = this.source.indexOf(closer, start + 2);
    if (end < 0) fail(this.origin + (this.inMacro ? 0 : start), `cannot find the end of this ${what}`, `add ${closer}`);
    return end + 2;
  }

  private endOfWord(from: number): number {
    const { source } = this;
    let end = from;
    while (end < source.length && CLASSES[source.charCodeAt(end)] >= DOLLAR) end++;
    return end;
  }

  private scanWord(start: number, first: number): void {
    const { source, recentWords } = this;
    let hash = first;
    let end = start + 1;
    for (; end < source.length; end++) {
      const code = source.charCodeAt(end);
      if (code >= 128 || CLASSES[code] < DOLLAR) break;
      hash = (Math.imul(hash, 31) + code) | 0;
    }
    const slot = hash & (RECENT_WORDS - 1);
    let word = recentWords[slot];
    if (!standsAt(word, source, start, end)) {
      word = source.slice(start, end);
      const keyword = mayBeKeyword(source, start, end) ? KEYWORDS.get(word) : undefined;
      word = keyword ?? word;
      recentWords[slot] = word;
      this.isKeyword[slot] = keyword ? 1 : 0;
    }
    this.offset = end;
    this.kind = 'name';
    this.text = word;
    if (this.isKeyword[slot]) this.setSymbol(word);
  }

  private scanNumber(start: number): void {
    let end = start;
    let code: number;
    do code = this.source.charCodeAt(++end);
    while ((code >= 48 && code <= 57) || code === 95);
    FRACTION.lastIndex = end;
    if (code === 46 || (code | 32) === 101) FRACTION.test(this.source);
    this.take(FRACTION.lastIndex > end ? 'real' : 'decimal', FRACTION.lastIndex);
  }

  private scanRare(first: string): void {
    const wordEnd = first === '$' || first === '`' ? this.endOfWord(this.offset + 1) : 0;
    if (wordEnd > this.offset + 1) {
      this.take(first === '$' ? 'system' : 'directive', wordEnd);
    } else if (first === '"') {
      if (!this.match('string', STRING)) fail(this.at, 'cannot find the end of this string', 'add " on the same line');
    } else if (first === '\\' && this.match('name', ESCAPED_NAME)) {
      this.text = this.text.slice(1);
    } else if (first === "'" && this.match('based', BASED)) {
      this.text = this.text.replace(/[\s_]/g, '').toLowerCase();
    } else if (this.match('symbol', OPERATOR)) {
      this.symbol = this.text;
    } else {
      const code = (this.source.codePointAt(this.offset) ?? 0).toString(16).toUpperCase().padStart(4, '0');
      fail(this.at, `cannot read the character ${first} (U+${code}) as Verilog`, 'remove it or retype it in ASCII');
    }
  }

  protected match(kind: TokenKind, pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    if (!pattern.test(this.source)) return false;
    this.take(kind, pattern.lastIndex);
    return true;
  }

  private take(kind: TokenKind, end: number): void {
    this.kind = kind;
    this.text = this.source.slice(this.offset, end);
    this.offset = end;
  }

  private setSymbol(symbol: string): void {
    this.kind = 'symbol';
    this.text = symbol;
    this.symbol = symbol;
  }
}
