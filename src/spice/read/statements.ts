// The first step in reading SPICE: lines joined into statements, with comments gone and included files in place.
import { dirname, isAbsolute, join } from 'node:path';
import { InputError, type Place, type Warn } from '../../support/diagnostic.ts';
import { isFile } from '../../support/files.ts';
import { forEachLine, inputName, readText } from '../../support/text.ts';

export const SPICE_LIMITS = { bytes: 64 * 2 ** 20, files: 2000, depth: 20, statementCharacters: 2 ** 20 } as const;

export interface Statement {
  /** Its words. `name = value` is one word, `name=value`, and so is all that stands in braces or quotes. */
  readonly words: readonly string[];
  readonly place: Place;
  /** The line on which each word starts. */
  readonly wordPlaces: readonly Place[];
}

/** A statement's first word in lower case, since SPICE knows no letter case. */
export const keywordOf = ({ words }: Statement): string => words[0].toLowerCase();

export const spiceError = ({ place }: Pick<Statement, 'place'>, cause: string, remedy?: string): InputError =>
  new InputError(`cannot read this SPICE because ${cause}`, { place, remedy });

const CLOSERS: Record<string, string> = { '{': '}', "'": "'", '"': '"' };

/** Adds the words of one line. `open` holds the closing marks that are awaited, and lasts from line to line. */
function splitWords(text: string, words: string[], open: string[]): void {
  let isWithinWord = open.length > 0;
  for (let i = 0; i < text.length; i++) {
    const character = text[i];
    const isSpace = /\s/.test(character);
    if (open.length === 0) {
      if (character === ';' || (!isWithinWord && (character === '$' || text.startsWith('//', i)))) return;
      if (isSpace) {
        isWithinWord = false;
        continue;
      }
    }
    const joins = isWithinWord || character === '=' || words.at(-1)?.endsWith('=');
    if (joins && words.length > 0) words[words.length - 1] += isSpace ? ' ' : character;
    else words.push(character);
    isWithinWord = true;
    if (character === open.at(-1)) open.pop();
    else if (Object.hasOwn(CLOSERS, character) && open.at(-1) !== '"') open.push(CLOSERS[character]);
  }
}

/** The statements of one file, up to its `.end`. */
function statementsOf(text: string, file: string): Statement[] {
  const statements: { words: string[]; place: Place; wordPlaces: Place[] }[] = [];
  const open: string[] = [];
  let characters = 0;
  let hasEnded = false;
  const finish = () => {
    const last = statements.at(-1);
    // A first line may be a title, in which anything goes.
    const isTitle = last?.place.line === 1 && !last.words[0].startsWith('.');
    if (last && open.length > 0 && !isTitle) throw spiceError(last, `a ${open.at(-1)} is missing`);
    open.length = 0;
  };
  forEachLine(text, (whole, line) => {
    const trimmed = whole.trim();
    if (hasEnded || trimmed === '' || trimmed.startsWith('*')) return;
    const place = { file, line, text: whole };
    const continues = trimmed.startsWith('+');
    characters = (continues ? characters : 0) + trimmed.length;
    if (characters > SPICE_LIMITS.statementCharacters) {
      throw spiceError({ place }, `a statement is longer than ${SPICE_LIMITS.statementCharacters} characters`);
    }
    if (continues) {
      const last = statements.at(-1);
      if (!last) throw spiceError({ place }, 'this line continues no statement', 'is the start of the file lost?');
      splitWords(trimmed.slice(1), last.words, open);
      while (last.wordPlaces.length < last.words.length) last.wordPlaces.push(place);
      return;
    }
    finish();
    const words: string[] = [];
    splitWords(trimmed, words, open);
    hasEnded = words[0]?.toLowerCase() === '.end';
    if (words.length > 0 && !hasEnded) statements.push({ words, place, wordPlaces: words.map(() => place) });
  });
  finish();
  return statements;
}

const unquoted = (word: string) => word.replace(/^(["'])(.*)\1$/s, '$2');
const opensSection = (statement: Statement) => keywordOf(statement) === '.lib' && statement.words.length === 2;

/** A file's statements by section of `.lib NAME` to `.endl`. Those outside all stand under the empty name. */
function sectionsOf(statements: readonly Statement[]): Map<string, Statement[]> {
  const outside: Statement[] = [];
  const sections = new Map([['', outside]]);
  let opening: Statement | undefined;
  let current = outside;
  for (const statement of statements) {
    if (opensSection(statement)) {
      if (opening) break;
      [opening, current] = [statement, []];
      sections.set(unquoted(statement.words[1]).toLowerCase(), current);
    } else if (keywordOf(statement) === '.endl') {
      if (!opening) throw spiceError(statement, 'this .endl ends no .lib');
      [opening, current] = [undefined, outside];
    } else {
      current.push(statement);
    }
  }
  if (opening) throw spiceError(opening, 'this .lib has no .endl');
  return sections;
}

/** Reads SPICE files and those that they include, within `SPICE_LIMITS`. */
export class StatementReader {
  private readonly sections = new Map<string, Map<string, Statement[]>>();
  private readonly read = new Set<Statement[]>();
  private bytes = 0;

  constructor(private readonly warn?: Warn) {}

  /** Every file that was read. */
  get files(): string[] {
    return [...this.sections.keys()];
  }

  /** The statements of a file, or of one section of it. What is included a second time is passed over. */
  statements(path: string, section = '', chain: readonly Statement[] = []): Statement[] {
    const sections = this.open(path, chain.at(-1));
    const own = sections.get(section.toLowerCase());
    const names = [...sections.keys()].slice(1);
    if (!own || (own.length === 0 && chain.length === 0 && names.length > 0)) {
      const cause = own ? 'all of it is in .lib sections' : `it has no section ${section}`;
      throw new InputError(`cannot read ${path} because ${cause}`, {
        place: chain.at(-1)?.place,
        remedy: names.length > 0 ? `name one of ${names.join(', ')}, as in ${path}:${names[0]}` : undefined,
      });
    }
    if (own.length === 0 && chain.length === 0) throw spiceError({ place: { file: path } }, 'it has no statements');
    if (this.read.has(own)) return [];
    this.read.add(own);
    return own.flatMap((statement) => this.expand(statement, path, chain));
  }

  private expand(statement: Statement, path: string, chain: readonly Statement[]): Statement[] {
    const keyword = keywordOf(statement);
    if (!['.include', '.inc', '.lib'].includes(keyword)) return [statement];
    const [, name, section] = statement.words.map(unquoted);
    if (name === undefined) throw spiceError(statement, `this ${keyword} names no file`);
    if (chain.length >= SPICE_LIMITS.depth) {
      throw spiceError(statement, `files include each other more than ${SPICE_LIMITS.depth} deep`);
    }
    const included = isAbsolute(name) ? name : join(dirname(path), name);
    if (!isFile(included)) throw spiceError(statement, `there is no file ${included}`, 'check the path');
    return this.statements(included, keyword === '.lib' ? section : '', [...chain, statement]);
  }

  private open(path: string, from?: Statement): Map<string, Statement[]> {
    const known = this.sections.get(path);
    if (known) return known;
    const text = readText(path, { maxBytes: SPICE_LIMITS.bytes, warn: this.warn });
    this.bytes += text.length;
    if (this.bytes > SPICE_LIMITS.bytes || this.sections.size >= SPICE_LIMITS.files) {
      const cause = `the files are more than ${SPICE_LIMITS.files}, or hold more than ${SPICE_LIMITS.bytes / 2 ** 20} MiB`;
      throw spiceError(from ?? { place: { file: path } }, cause, 'include only the models that the cells use');
    }
    const sections = sectionsOf(statementsOf(text, inputName(path)));
    this.sections.set(path, sections);
    return sections;
  }
}
