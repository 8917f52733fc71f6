// The models and subcircuits in users' SPICE files. Decks get a checked copy of these, and never the files themselves,
// so that no file name, comment or control block reaches ngspice.
import { formatPlace, type Warn } from '../../support/diagnostic.ts';
import { isFile } from '../../support/files.ts';
import { sum } from '../../support/lists.ts';
import { didYouMean } from '../../support/suggest.ts';
import { keywordOf, SPICE_LIMITS, type Statement, StatementReader, spiceError } from './statements.ts';

export interface Subcircuit {
  readonly name: string;
  readonly pins: readonly string[];
  readonly header: Statement;
  /** All between the header and its `.ends`. */
  readonly body: readonly Statement[];
}

export interface Model {
  readonly name: string;
  /** In lower case: `nmos`, `pmos`, `d` and so on. */
  readonly type: string;
}

/** The maps are by name in lower case. */
export interface Definitions {
  readonly subcircuits: ReadonlyMap<string, Subcircuit>;
  readonly models: ReadonlyMap<string, Model>;
  /** What stands outside subcircuits: models, parameters, functions and options. */
  readonly shared: readonly Statement[];
  readonly files: readonly string[];
}

const DEFINING = /^\.(?:model|param|func|options?|global|if|elseif|else|endif)(?:\(|$)/;
const FOR_A_BENCH =
  /^\.(?:tran|dc|ac|op|noise|meas|measure|print|plot|probe|save|ic|nodeset|temp|title|four|width|protect|unprotect|prot|unprot)$/;
/** For each letter that starts an element, the least words after its name. */
const ELEMENT_WORDS = new Map(
  Object.entries({ m: 5, n: 3, x: 1, r: 3, c: 3, l: 3, d: 3, q: 4, j: 4, k: 3, v: 2, i: 2 }),
);
for (const source of 'befgh') ELEMENT_WORDS.set(source, 3);

const NUMBER = /^([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)(meg|mil|[tgkmunpfa])?[a-z]*$/i;
const SCALES = {
  t: 1e12,
  g: 1e9,
  meg: 1e6,
  k: 1e3,
  mil: 25.4e-6,
  m: 1e-3,
  u: 1e-6,
  n: 1e-9,
  p: 1e-12,
  f: 1e-15,
  a: 1e-18,
};

/** The value of a plain number such as `0.18u`. */
export function spiceNumber(word: string): number | undefined {
  const [, digits, scale] = NUMBER.exec(word) ?? [];
  if (digits === undefined) return undefined;
  return Number(digits) * (scale ? SCALES[scale.toLowerCase() as keyof typeof SCALES] : 1);
}

/** The words of a statement before its first parameter. */
export function positional({ words }: Statement): string[] {
  const first = words.findIndex((word) => word.includes('=') || word.toLowerCase() === 'params:');
  return words.slice(0, first < 0 ? undefined : first);
}

function checkParameters(statement: Statement): void {
  for (const [i, word] of statement.words.entries()) {
    const [, name, value] = /^\(?([\w.]*)=(?!=)(.*?)[,)]*$/s.exec(word) ?? [];
    if (name === undefined) continue;
    const at = { place: statement.wordPlaces[i] };
    if (name === '' || value === '' || /^\w+=[^=]/.test(value)) throw spiceError(at, `${word} lacks a name or a value`);
    const isMeantAsNumber = /^[+-]?[\d.][\w.]*(?:e[+-][\w.]*)?$/i.test(value) && name.toLowerCase() !== 'version';
    if (isMeantAsNumber && spiceNumber(value) === undefined) throw spiceError(at, `${value} is not a number`);
  }
}

function modelOf(statement: Statement): Model {
  const [, name, typed] = statement.words;
  const type = /^[a-z]\w*(?=\(|$)/i.exec(typed ?? '')?.[0].toLowerCase();
  if (!type) throw spiceError(statement, 'this .model lacks its name or type', 'write .model NAME nmos ...');
  const loose = statement.words.findIndex((word, i) => i > 2 && !/=|^[(),]+$/.test(word));
  const hasBareArithmetic = statement.words.some((word) => /^[-+*/]$/.test(word));
  if (loose >= 0 && !hasBareArithmetic && statement.words.some((word) => word.includes('='))) {
    throw spiceError({ place: statement.wordPlaces[loose] }, `${statement.words[loose]} is not of the form name=value`);
  }
  // The bins of one model are named NAME.1, NAME.2 and so on.
  return { name: name.replace(/\.\d+$/, ''), type };
}

function checkElement(statement: Statement): void {
  const [name] = statement.words;
  const least = ELEMENT_WORDS.get(name[0].toLowerCase());
  if (least === undefined) {
    throw spiceError(statement, `${name} is no element that a cell may have`, 'a line that goes on starts with +');
  }
  const given = (/^[mx]/i.test(name) ? positional(statement) : statement.words).length - 1;
  if (given < least) throw spiceError(statement, `${name} lacks a node, a model or a value`);
}

/** A file's name, or `FILE:SECTION` for one section of a library of corners. */
function splitSection(path: string): [file: string, section?: string] {
  const [, file, section] = /^(.+):([\w.-]+)$/s.exec(path) ?? [];
  return file !== undefined && !isFile(path) && isFile(file) ? [file, section] : [path];
}

/** Gathers definitions, statement by statement. */
class Gatherer {
  readonly subcircuits = new Map<string, Subcircuit>();
  readonly models = new Map<string, Model>();
  readonly shared: Statement[] = [];
  readonly passedOver: Statement[] = [];
  private readonly open: { header: Statement; body: Statement[] }[] = [];

  constructor(private readonly warn?: Warn) {}

  add(statement: Statement): void {
    const keyword = keywordOf(statement);
    const outermost = this.open.at(0);
    if (keyword === '.control') {
      throw spiceError(statement, 'a .control block runs commands', 'give a file with only models and subcircuits');
    }
    if (keyword === '.subckt' || keyword === '.ends') {
      this.addBoundary(statement);
    } else if (DEFINING.test(keyword)) {
      checkParameters(statement);
      const model = keyword === '.model' ? modelOf(statement) : undefined;
      if (model && !outermost) this.models.set(model.name.toLowerCase(), model);
      (outermost?.body ?? this.shared).push(statement);
    } else if (FOR_A_BENCH.test(keyword)) {
      this.passedOver.push(statement);
    } else if (keyword.startsWith('.')) {
      const known = ['.subckt', '.ends', '.model', '.param', '.include', '.lib', '.global', '.option'];
      throw spiceError(statement, `${statement.words[0]} is unknown`, didYouMean(keyword, known));
    } else if (outermost || statement.place.line !== 1) {
      checkElement(statement);
      checkParameters(statement);
      (outermost?.body ?? this.passedOver).push(statement);
    }
  }

  endFile(): void {
    const innermost = this.open.at(-1);
    if (innermost) throw spiceError(innermost.header, 'this .subckt has no .ends', 'is the end of the file lost?');
  }

  private addBoundary(statement: Statement): void {
    const [, name] = positional(statement);
    if (keywordOf(statement) === '.subckt') {
      if (name === undefined) throw spiceError(statement, 'this .subckt has no name');
      this.open.at(0)?.body.push(statement);
      this.open.push({ header: statement, body: [] });
      return;
    }
    const closed = this.open.pop();
    if (!closed) throw spiceError(statement, 'this .ends ends no .subckt');
    const [, own, ...pins] = positional(closed.header);
    if (name !== undefined && name.toLowerCase() !== own.toLowerCase()) {
      throw spiceError(statement, `this .ends names ${name}, but ${own} is open`);
    }
    this.open.at(0)?.body.push(statement);
    if (this.open.length > 0) return;
    const earlier = this.subcircuits.get(own.toLowerCase());
    // Kits do define some twice, and ngspice keeps the first.
    const message = earlier && `${own} is defined at ${formatPlace(earlier.header.place)} too, and that one counts`;
    if (message) this.warn?.({ severity: 'warning', message, place: closed.header.place });
    else this.subcircuits.set(own.toLowerCase(), { name: own, pins, ...closed });
  }
}

/** Reads models and subcircuits. A bench in the same files, with its sources and analyses, is passed over. */
export function readDefinitions(paths: readonly string[], warn?: Warn): Definitions {
  const reader = new StatementReader(warn);
  const gatherer = new Gatherer(warn);
  for (const path of paths) {
    for (const statement of reader.statements(...splitSection(path))) gatherer.add(statement);
    gatherer.endFile();
  }
  const { subcircuits, models, shared, passedOver } = gatherer;
  if (passedOver.length > 0) {
    const message = `passing over ${passedOver.length} statements that define no model or subcircuit, from this one on`;
    warn?.({ severity: 'warning', message, place: passedOver[0].place });
  }
  return { subcircuits, models, shared, files: reader.files };
}

/** A statement as one line of a deck. */
export const lineOf = ({ words }: Statement): string => words.join(' ');

export const linesOf = ({ header, body }: Subcircuit): string[] => [header, ...body].map(lineOf).concat('.ends');

/** A subcircuit and all that it calls, once each. It checks that every model and subcircuit in them is defined. */
export function withCallees(top: Subcircuit, { subcircuits, models }: Definitions): Subcircuit[] {
  const found = new Set<Subcircuit>();
  const visit = (subcircuit: Subcircuit, callers: readonly Subcircuit[]) => {
    if (found.has(subcircuit)) return;
    const local = subcircuit.body
      .filter((statement) => ['.model', '.subckt'].includes(keywordOf(statement)))
      .map(({ words }) => words[1].toLowerCase().replace(/\.\d+$/, ''));
    for (const statement of subcircuit.body) {
      const kind = keywordOf(statement)[0];
      const words = positional(statement);
      const name = kind === 'm' ? words[5] : words.at(-1);
      if ((kind !== 'm' && kind !== 'x') || name === undefined || local.includes(name.toLowerCase())) continue;
      const known = kind === 'm' ? models : subcircuits;
      if (!known.has(name.toLowerCase())) {
        const near = didYouMean(
          name,
          [...known.values()].map((each) => each.name),
        );
        const cause = `there is no ${kind === 'm' ? 'model' : 'subcircuit'} ${name}`;
        throw spiceError(statement, cause, near ?? 'give the file that defines it with --models');
      }
      const callee = kind === 'x' ? subcircuits.get(name.toLowerCase()) : undefined;
      if (!callee) continue;
      if (callee === subcircuit || callers.includes(callee) || callers.length >= SPICE_LIMITS.depth) {
        throw spiceError(statement, `${name} contains itself, or lies more than ${SPICE_LIMITS.depth} deep`);
      }
      if (callee.pins.length !== words.length - 2) {
        throw spiceError(statement, `${name} has ${callee.pins.length} pins, and ${words.length - 2} are given`);
      }
      visit(callee, [...callers, subcircuit]);
    }
    found.add(subcircuit);
  };
  visit(top, []);
  return [...found];
}

/** Those of a subcircuit that `withCallees` has accepted. */
export function countTransistors({ body }: Subcircuit, definitions: Definitions): number {
  const counts = body.map((statement) => {
    const callee =
      keywordOf(statement)[0] === 'x' &&
      definitions.subcircuits.get(String(positional(statement).at(-1)).toLowerCase());
    return callee ? countTransistors(callee, definitions) : Number(keywordOf(statement)[0] === 'm');
  });
  return sum(counts);
}
