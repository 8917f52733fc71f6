// SystemVerilog that Yosys does not read, rewritten as what it does.
import type { Outline, Scope } from './outline.ts';

/** Yosys names no line when `always_comb` makes a latch, and does when `always @*` makes one. */
export function plainAlways({ text }: Outline): void {
  for (const at of text.indicesOf('always_comb')) text.replace(at, at + 1, 'always @*  ');
}

function namesIn(packageName: string, all: readonly Outline[]): string[] {
  const isInside = ({ keyword, name }: Scope) => keyword === 'package' && name === packageName;
  return all.flatMap(({ declarations }) => declarations.filter(({ scope }) => isInside(scope)).map(({ name }) => name));
}

/** In Yosys one package cannot name what is in another, so a package that imports another gets a copy of it. */
export function copyImports(outline: Outline, all: readonly Outline[]): void {
  const { text } = outline;
  for (const start of text.indicesOf('import')) {
    const isWhole = text.words[start + 3] === '*' && text.words[start + 4] === ';';
    if (outline.scopeAt(start).keyword !== 'package' || !isWhole) continue;
    for (const other of all) {
      const scope = other.scopes.find(({ keyword, name }) => keyword === 'package' && name === text.words[start + 1]);
      if (scope) text.replace(start, start + 5, other.text.copy(scope.from + 3, scope.to));
    }
  }
}

/** `import p::*` goes, and each name that it brought gets `p::` in front. */
export function qualifyImports(outline: Outline, all: readonly Outline[]): void {
  const { text } = outline;
  const { words } = text;
  for (const start of text.indicesOf('import')) {
    const end = text.find(start, ';');
    const homes = new Map<string, string>();
    for (let at = start + 1; at < end && words[at + 1] === '::'; at += 4) {
      for (const name of namesIn(words[at], all)) if (['*', name].includes(words[at + 2])) homes.set(name, words[at]);
    }
    if (homes.size === 0) continue;
    text.replace(start, end + 1, '');
    for (let at = end + 1, { to } = outline.scopeAt(start); at < to; at++) {
      const home = homes.get(words[at]);
      const isPlain = !['.', '::'].includes(words[at - 1]) && words[at + 1] !== '::';
      if (home && isPlain && !outline.find(words[at], at)) text.replace(at, at + 1, `${home}::${words[at]}`);
    }
  }
}

const RETURNED = 'nclsim_returned';

/**
 * The first `return` that is reached sets the function's value, and the rest of the body runs on to no effect. That
 * holds unless the rest sets the value in the older way, has outputs, or needs the `return` to end a loop.
 */
function assignReturnsOf(outline: Outline, scope: Scope, returns: readonly number[]): void {
  const { text, declarations } = outline;
  const { words } = text;
  const name = declarations.find(({ head }) => head[0] === scope.from)?.name;
  const body = words.slice(scope.from, scope.to);
  const runsOn = body.some((word) => ['while', 'forever', 'output', 'inout', 'void'].includes(word));
  if (name === undefined || runsOn || words.slice(returns[0], scope.to).includes(name)) return;
  let first = text.find(scope.from, ';') + 1;
  while (first < scope.to && outline.startsDeclaration(first)) first = text.find(first, ';') + 1;
  for (const at of returns) {
    const end = text.find(at, ';');
    text.replace(at, at + 1, `begin if (!${RETURNED}) ${name} =`);
    text.replace(end, end + 1, `; ${RETURNED} = 1; end`);
  }
  text.wrap(first, first + 1, `reg ${RETURNED}; ${RETURNED} = 0; `, '');
}

export function assignReturns(outline: Outline): void {
  const returns = [...outline.text.indicesOf('return')];
  for (const scope of outline.scopes.filter(({ keyword }) => keyword === 'function')) {
    const own = returns.filter((at) => scope.from < at && at < scope.to);
    if (own.length > 0) assignReturnsOf(outline, scope, own);
  }
}
