/** Comments, attributes and directives are matched first, so that what stands in them is left alone. */
const PASSED_OVER = String.raw`//.*|/\*[^]*?\*/|\(\*(?!\s*\))[^]*?\*\)|\`define\b(?:\\\r?\n|.)*|\`(?:ifn?def|elsif|undef)\s+\w+|\`(?:else|endif)\b`;
const WORD = String.raw`"(?:[^"\\\n]|\\.)*"|\\\S+|'s?[bodh]\s*[\w?]+|'[01xz]\b|[\`$\w][\w$]*|::|\+\+|--|[+-]:|[<>=!]==?|(?:<<<?|>>>?|[-+*/%&|^])=|\S`;
const PIECE = new RegExp(`${PASSED_OVER}|(${WORD})`, 'gi');
const OPENERS = new Set('([{');
const CLOSERS = new Set(')]}');

export const isName = (word: string | undefined): boolean => /^[a-z_\\]/i.test(word ?? '');

/** Verilog as a list of words, which can be edited. Macros are not expanded, and every word stays on its line. */
export class EditedText {
  readonly words: string[] = [];
  private readonly starts: number[] = [];
  private readonly edits = new Map<number, string>();

  constructor(private readonly source: string) {
    for (const { 1: word, index } of source.matchAll(PIECE)) {
      if (word === undefined) continue;
      this.words.push(word);
      this.starts.push(index);
    }
  }

  *indicesOf(...wanted: string[]): Generator<number> {
    for (const [at, word] of this.words.entries()) if (wanted.includes(word)) yield at;
  }

  /** The first of `stops` from here on that is outside brackets, or else the bracket that closes round it all. */
  find(from: number, ...stops: string[]): number {
    const { words } = this;
    let at = from;
    for (let depth = 0; at < words.length; at++) {
      if (depth === 0 && stops.includes(words[at])) break;
      if (OPENERS.has(words[at])) depth++;
      else if (CLOSERS.has(words[at]) && --depth < 0) break;
    }
    return at;
  }

  /** The word after the bracket that opens here. */
  after(open: number): number {
    return this.find(open + 1) + 1;
  }

  /** The word after any ranges and selects that start here. */
  afterRanges(from: number): number {
    let at = from;
    while (this.words[at] === '[') at = this.after(at);
    return at;
  }

  /** Where each item of the list in these brackets starts and ends. */
  listIn(open: number): [from: number, to: number][] {
    const items: [number, number][] = [];
    for (let to = open; items.length === 0 || this.words[to] === ','; ) {
      const from = to + 1;
      to = this.find(from, ',');
      items.push([from, to]);
    }
    return items;
  }

  /** The words from `from` up to `to`, on one line. */
  copy(from: number, to: number, change = (word: string, _at: number) => word): string {
    const isApart = (at: number) => this.starts[at] + this.words[at].length < this.starts[at + 1];
    return this.words
      .slice(from, to)
      .map((word, i) => change(word, from + i) + (isApart(from + i) ? ' ' : ''))
      .join('');
  }

  lineOf(at: number): number {
    return this.source.slice(0, this.starts[at]).split('\n').length;
  }

  replace(from: number, to: number, text: string): void {
    for (let at = from; at < to; at++) this.edits.set(at, at === from ? text : '');
  }

  wrap(from: number, to: number, before: string, after: string): void {
    this.edits.set(from, before + this.edited(from));
    this.edits.set(to - 1, `${this.edited(to - 1)}${after && ' '}${after}`);
  }

  toString(): string {
    let [text, done] = ['', 0];
    for (const at of [...this.edits.keys()].filter((at) => at < this.words.length).sort((a, b) => a - b)) {
      text += this.source.slice(done, this.starts[at]) + this.edited(at);
      done = this.starts[at] + this.words[at].length;
    }
    return text + this.source.slice(done);
  }

  private edited(at: number): string {
    return this.edits.get(at) ?? this.words[at];
  }
}
