import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { InputError } from '../support/diagnostic.ts';
import { readText } from '../support/text.ts';

/** What a list of files gives, in the order in which it is written. */
export interface FileList {
  /** Source files, and plusargs such as `+define+` and `+incdir+`. */
  words: string[];
  libraryFolders: string[];
  libraryFiles: string[];
  top?: string;
}

const MOST_NESTED = 16;
const WORD = /\/\*[\s\S]*?\*\/|\/\/.*|^[ \t]*#.*|"([^"\n]*)"|((?:(?!\/\/)\S)+)/gm;

/**
 * Reads a command file as `iverilog -f` does. A path counts from the working directory, or if nothing is there, from
 * the list's own folder. `$NAME`, `$(NAME)` and `${NAME}` are variables of the environment.
 */
export function readFileList(
  path: string,
  into: FileList = { words: [], libraryFolders: [], libraryFiles: [] },
  depth = 0,
): FileList {
  const text = readText(path);
  const found = [...text.matchAll(WORD)].filter(([, quoted, plain]) => quoted ?? plain);
  for (let match = found.shift(); match; match = found.shift()) {
    const place = { file: path, line: text.slice(0, match.index).split('\n').length };
    const refuse = (message: string, remedy?: string): never => {
      throw new InputError(message, { place, remedy });
    };
    const expand = ([, quoted, plain]: RegExpMatchArray) =>
      (quoted ?? plain).replace(/\$(?:\((\w+)\)|\{(\w+)\}|(\w+))/g, (_, ...names: (string | undefined)[]) => {
        const name = names[0] ?? names[1] ?? names[2] ?? '';
        return process.env[name] ?? refuse(`cannot find the variable ${name} in the environment`);
      });
    const locate = (name: string) =>
      isAbsolute(name) || existsSync(name) || !existsSync(join(dirname(path), name)) ? name : join(dirname(path), name);
    const word = expand(match);
    const [, flag, attached] = /^(-[fFcyvlIDs])(.*)$/.exec(word) ?? [];
    const value =
      flag && (attached || expand(found.shift() ?? refuse(`cannot read ${flag} because nothing follows it`)));
    if (/^-[fFc]$/.test(flag)) {
      if (depth >= MOST_NESTED)
        refuse(`cannot read lists nested more than ${MOST_NESTED} deep`, 'see whether one names itself');
      readFileList(locate(value), into, depth + 1);
    } else if (flag === '-y') into.libraryFolders.push(locate(value));
    else if (flag === '-v' || flag === '-l') into.libraryFiles.push(locate(value));
    else if (flag === '-I') into.words.push(`+incdir+${locate(value)}`);
    else if (flag === '-D') into.words.push(`+define+${value}`);
    else if (flag === '-s') into.top = value;
    else if (word.startsWith('+incdir+'))
      into.words.push(['+incdir', ...word.split('+').slice(2).filter(Boolean).map(locate)].join('+'));
    else if (word.startsWith('+libdir+'))
      into.libraryFolders.push(...word.split('+').slice(2).filter(Boolean).map(locate));
    else if (/^(-|\+(timescale|parameter)\+)/.test(word)) {
      refuse(
        `cannot use ${word} in a list of files`,
        'a list may hold files, -f, -y, -v, -I, -D, -s, +incdir+, +define+, +libext+ and plusargs',
      );
    } else into.words.push(word.startsWith('+') ? word : locate(word));
  }
  return into;
}
