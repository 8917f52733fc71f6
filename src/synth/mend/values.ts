// Verilog that Yosys 0.55 misreads or stops at, rewritten so that its meaning is spelt out.
import type { Outline } from './outline.ts';
import { isSigned, variableWidth, widthAt } from './shapes.ts';
import { isName } from './text.ts';

/** Yosys gives the variable of a `for` loop the sign and width of what is assigned to it, and not its own. */
export function typeLoopVariables(outline: Outline): void {
  const { text } = outline;
  const { words } = text;
  for (const start of text.indicesOf('for')) {
    const [equals, test] = [text.find(start + 2, '=', ';'), text.find(start + 2, ';')];
    const [step, end] = [text.find(test + 1, ';') + 1, text.after(start + 1) - 1];
    const name = words[equals - 1];
    const declared = outline.find(name, equals);
    const width = declared && variableWidth(outline, declared);
    const isSimple = text.find(equals, ',', ';') === test && text.find(step, ',') === end;
    if (!width || words[equals] !== '=' || !isSimple) continue;
    const cast = `${isSigned(outline, declared) ? '$signed' : '$unsigned'}(${width}'(`;
    text.wrap(equals + 1, test, cast, '))');
    const operator = words[step] === name ? words[step + 1] : words[step];
    if (operator === '=') text.wrap(step + 2, end, cast, '))');
    else if (operator === '++' || operator === '--')
      text.replace(step, end, `${name} = ${cast}${name} ${operator[0]} 1))`);
    else if (operator.endsWith('=')) {
      text.replace(step + 1, step + 2, `= ${cast}${name} ${operator.slice(0, -1)} (`);
      text.wrap(step + 2, end, '', ')))');
    }
  }
}

/** Yosys works out what is written to part of a memory word at its own width, and fills the rest with zeros. */
export function widenPartialWrites(outline: Outline): void {
  const { text } = outline;
  const { words } = text;
  const memories = outline.declarations.filter(({ at }) => words[at + 1] === '[');
  for (const at of text.indicesOf(...new Set(memories.map(({ name }) => name)))) {
    const operator = text.afterRanges(at + 1);
    if (operator === at + 1 || !outline.isWritten(at, operator)) continue;
    let last = at + 1;
    while (text.after(last) < operator) last = text.after(last);
    const [width, end] = [last > at + 1 && widthAt(text, last), text.find(operator, ';', ',')];
    const value = operator + (words[operator + 1] === '#' && words[operator + 2] !== '(' ? 3 : 1);
    if (width && !/^[#.]/.test(words[value])) text.wrap(value, end, `${width}'(`, ')');
  }
}

/** A module's ports in order, each with whether it is an input. */
function portsOf(module: string, all: readonly Outline[]): Map<string, boolean> | undefined {
  for (const outline of all) {
    const { text } = outline;
    const scope = outline.scopes.find(({ keyword, name }) => keyword === 'module' && name === module);
    if (!scope) continue;
    const open = text.words[scope.from + 2] === '#' ? text.after(scope.from + 3) : scope.from + 2;
    const own = outline.declarations.filter((declared) => declared.scope === scope);
    const ports = text.listIn(open).flatMap(([from, to]) => {
      return own.find(({ at }) => from <= at && at < to) ?? own.find(({ name }) => name === text.words[from]) ?? [];
    });
    return new Map(ports.map((port) => [port.name, outline.typeOf(port).includes('input')]));
  }
  return undefined;
}

/** The connections of instances that may be a whole wire under another sign than its own, as `{s}` and `s[3:0]` are. */
export function* resignedConnections(outline: Outline, all: readonly Outline[]) {
  const { text } = outline;
  const { words } = text;
  const modules = all.flatMap(({ scopes }) => scopes.filter(({ keyword }) => keyword === 'module'));
  for (const type of text.indicesOf(...modules.map(({ name = '' }) => name))) {
    const name = words[type + 1] === '#' ? text.after(type + 2) : type + 1;
    const open = text.afterRanges(name + 1);
    const ports = isName(words[name]) && words[open] === '(' ? portsOf(words[type], all) : undefined;
    for (const [position, item] of ports ? text.listIn(open).entries() : []) {
      const isNamed = words[item[0]] === '.';
      const [from, to] = isNamed ? [item[0] + 3, item[1] - 1] : item;
      const isInput = isNamed ? ports?.get(words[item[0] + 1]) : [...(ports?.values() ?? [])][position];
      const hasSign = (word: string) => {
        const declared = outline.find(word, from);
        return declared ? isSigned(outline, declared) : /^\$(un)?signed$/.test(word);
      };
      if (to > from + 1 && words.slice(from, to).some(hasSign)) yield { from, to, isInput };
    }
  }
}

/** Such a connection fails an assertion in Yosys. An input gets a gate that changes nothing, and an output its plain name. */
export function separateConnections(outline: Outline, all: readonly Outline[]): void {
  const { text } = outline;
  for (const { from, to, isInput } of resignedConnections(outline, all)) {
    const declared = outline.find(text.words[from], from);
    const select = text.words.slice(from + 1, to).join('');
    if (isInput) text.wrap(from, to, '(', `) | (${text.copy(from, to)})`);
    else if (text.words[from] === '{' && to === from + 3) text.replace(from, to, `${text.words[from + 1]} `);
    else if (declared && outline.typeOf(declared).join('').endsWith(select)) text.replace(from + 1, to, '');
  }
}
