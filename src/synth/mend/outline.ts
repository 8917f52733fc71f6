// What a file declares, and where each name holds. The simulator's parser is not used: it must stay independent of
// what Yosys is given, and its syntax does not say where things end.
import { type EditedText, isName } from './text.ts';

export interface Scope {
  keyword: string;
  /** Of a module or a package. */
  name?: string;
  from: number;
  to: number;
}

export interface Declared {
  name: string;
  at: number;
  /** Where its direction and type stand. Names in one list share them. */
  head: [from: number, to: number];
  scope: Scope;
}

const wordsOf = (text: string) => new Set(text.split(/\s+/));
const STARTERS = wordsOf(`input output inout wire tri reg logic bit byte shortint int longint integer time real genvar
  parameter localparam typedef var enum struct union function task`);
const MODIFIERS = wordsOf('signed unsigned packed automatic static void');
const OPENERS = wordsOf('module package function task begin');
const CLOSERS = wordsOf('endmodule endpackage endfunction endtask end');
const OTHER_KEYWORDS = wordsOf(`assign else return if case casez casex for while repeat default posedge negedge or
  initial always always_comb always_ff always_latch generate endgenerate endcase unique priority import defparam do
  forever inside disable`);

export const isUsersName = (word: string | undefined = '') =>
  isName(word) && ![STARTERS, MODIFIERS, OPENERS, CLOSERS, OTHER_KEYWORDS].some((keywords) => keywords.has(word));

export class Outline {
  readonly scopes: Scope[] = [];
  readonly declarations: Declared[] = [];
  private readonly byName = new Map<string, Declared[]>();

  constructor(readonly text: EditedText) {
    const { words } = text;
    const open = [this.openScope('file', 0)];
    for (let at = 0; at < words.length; ) {
      const [word, scope] = [words[at], open[open.length - 1]];
      if (OPENERS.has(word)) open.push(this.openScope(word, at));
      else if (CLOSERS.has(word) && open.length > 1) (open.pop() as Scope).to = at;
      if (word === 'function' || word === 'task') at = this.declare(at, this.afterType(at, scope), scope);
      else if (this.startsDeclaration(at)) at = this.declareList(at, scope);
      else if (word === 'module' || word === 'package') at += 2;
      else at += (OPENERS.has(word) || CLOSERS.has(word)) && words[at + 1] === ':' ? 3 : 1;
    }
  }

  /** The declaration that a name means at some word. */
  find(name: string, at: number): Declared | undefined {
    const visible = (this.byName.get(name) ?? []).filter(({ scope }) => scope.from <= at && at <= scope.to);
    return visible.sort((a, b) => b.scope.from - a.scope.from)[0];
  }

  scopeAt(at: number): Scope {
    return this.scopes.findLast(({ from, to }) => from <= at && at <= to) ?? this.scopes[0];
  }

  /** The words of a name's type. An older port has two declarations, which both count. */
  typeOf({ name, scope }: Declared): string[] {
    const own = (this.byName.get(name) ?? []).filter((declared) => declared.scope === scope);
    return own.flatMap(({ head }) => this.text.words.slice(...head));
  }

  /** Whether the reference between these words is the left side of an assignment, where `<=` does not compare. */
  isWritten(from: number, to: number): boolean {
    const { words } = this.text;
    if (words[to] !== '<=') return words[to] === '=';
    const before = words.slice(words.lastIndexOf(';', from) + 1, from);
    const isInExpression = before.includes('=') || before.includes('<=') || before.includes('?');
    return words[this.text.find(to, ';')] === ';' && (!isInExpression || /^(\)|begin|else)$/.test(words[from - 1]));
  }

  /** An expression in brackets, in a form that holds outside its package too. */
  portable(from: number, to: number): string {
    const qualified = this.text.copy(from, to, (word, at) => {
      const scope = this.text.words[at - 1] === '::' ? undefined : this.find(word, at)?.scope;
      return scope?.keyword === 'package' ? `${scope.name}::${word}` : word;
    });
    return `(${qualified})`;
  }

  startsDeclaration(at: number): boolean {
    const { words } = this.text;
    if (STARTERS.has(words[at])) return words[at + 1] !== "'";
    return this.afterTypeName(at) > at;
  }

  private openScope(keyword: string, from: number, to = this.text.words.length): Scope {
    const scope = { keyword, name: this.text.words[from + 1], from, to };
    this.scopes.push(scope);
    return scope;
  }

  /** A name is a type's if another name follows it. */
  private afterTypeName(at: number): number {
    const { words } = this.text;
    if (!isUsersName(words[at])) return at;
    const end = words[at + 1] === '::' ? at + 3 : at + 1;
    return isUsersName(words[this.text.afterRanges(end)]) ? end : at;
  }

  private afterType(from: number, scope: Scope): number {
    const { text } = this;
    for (let at = from; ; ) {
      const word = text.words[at];
      if (word === '{') this.declareWithin(at, text.words.slice(from, at).includes('enum') ? scope : undefined);
      const isKeyword = STARTERS.has(word) || MODIFIERS.has(word);
      const next = word === '[' || word === '{' ? text.after(at) : isKeyword ? at + 1 : this.afterTypeName(at);
      if (next === at) return at;
      at = next;
    }
  }

  /** The labels of an enumeration belong to the scope round it, and the members of a struct to its braces. */
  private declareWithin(open: number, outer: Scope | undefined): void {
    const { text } = this;
    if (outer) for (const [at] of text.listIn(open)) this.declare(at, at, outer);
    else {
      const braces = this.openScope('struct', open, text.after(open) - 1);
      for (let at = open + 1; at < braces.to; at = text.find(at, ';') + 1) this.declareList(at, braces);
    }
  }

  private declare(from: number, at: number, scope: Scope, headEnd = at): number {
    const name = this.text.words[at];
    if (!isUsersName(name)) return Math.max(at, from + 1);
    const declared: Declared = { name, at, head: [from, headEnd], scope };
    this.declarations.push(declared);
    this.byName.set(name, [...(this.byName.get(name) ?? []), declared]);
    return at + 1;
  }

  private declareList(from: number, outer: Scope): number {
    const { text } = this;
    const scope = text.words[from - 2] === 'for' ? this.openScope('for', from, text.find(from)) : outer;
    const headEnd = this.afterType(from, scope);
    for (let at = headEnd; ; at++) {
      at = text.afterRanges(this.declare(from, at, scope, headEnd));
      if (text.words[at] === '=') at = text.find(at, ',', ';');
      if (text.words[at] !== ',' || !isUsersName(text.words[at + 1]) || this.startsDeclaration(at + 1)) return at;
    }
  }
}
