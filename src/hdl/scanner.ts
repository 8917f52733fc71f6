import { fail, type Position } from './sources.ts';

/** Steps through the tokens of a small language. At the end of the text, `token` is empty. */
export class Scanner {
  token = '';
  /** Where the token starts in `text`. */
  protected start = 0;
  protected end = 0;

  /** Both patterns are sticky. `gap` matches a run of white space or one comment. */
  constructor(
    protected readonly text: string,
    private readonly origin: Position,
    private readonly gap: RegExp,
    private readonly word: RegExp,
  ) {
    this.advance();
  }

  get at(): Position {
    return this.origin + this.start;
  }

  /** Returns the token and moves on. */
  advance(): string {
    const { token, text, gap, word } = this;
    this.start = this.end;
    for (gap.lastIndex = this.end; gap.test(text); ) this.start = gap.lastIndex;
    word.lastIndex = this.start;
    if (word.test(text)) this.end = word.lastIndex;
    else if (this.start === text.length) this.end = this.start;
    else if (text.startsWith('/*', this.start)) fail(this.at, 'cannot find the end of this comment');
    else if (text[this.start] === '"') fail(this.at, 'cannot find the closing quote');
    else fail(this.at, `cannot read the character ${JSON.stringify(text[this.start])}`);
    this.token = text.slice(this.start, this.end);
    return token;
  }

  accept(token: string): boolean {
    if (this.token !== token) return false;
    this.advance();
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token)) this.unexpected(token);
  }

  unexpected(wanted: string): never {
    return fail(this.at, `cannot read ${this.token.slice(0, 40) || 'the end of the file'} here`, `expected ${wanted}`);
  }
}
