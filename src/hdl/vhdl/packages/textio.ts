import { fail, type Position } from '../../sources.ts';
import type { Frame } from '../model/frame.ts';
import { parseScalar, plainText } from '../model/image.ts';
import {
  BIT,
  BIT_VECTOR,
  BOOLEAN,
  CHARACTER,
  FILE_OPEN_KIND,
  INTEGER,
  LOGIC_CHARACTERS,
  Logic,
  NATURAL,
  REAL,
  STRING,
  TIME,
} from '../model/standard.ts';
import { elementOf, enumeration, newType, type Type } from '../model/types.ts';
import { Box, Composite, itemsOf, scalarsOf, stringOf, textOf, type Value } from '../model/values.ts';
import { openFile, STANDARD_OUTPUT } from './files.ts';
import { digitsText } from './logic.ts';
import { changed, type Formals, NativePackage, optional } from './native.ts';
import { FILE_OPEN_STATUS, realText, timeText } from './standard.ts';

const LINE = newType({ kind: 'access', name: 'line', element: STRING });
const TEXT = newType({ kind: 'file', name: 'text', element: STRING });
const SIDE = enumeration('side', ['right', 'left']);
const NAME_ERROR = 2;

const lineText = (line: Value) => (line instanceof Box ? textOf(line.content) : '');
const lineOf = (text: string) => new Box(stringOf(text));
const justified = (text: string, side: Value, field: Value) =>
  side ? text.padEnd(field as number) : text.padStart(field as number);
const LAYOUT = { justified: optional(SIDE, 0), field: optional(NATURAL, 0) };

/** Takes a value from the start of a line. `old` is what the variable holds, which gives a vector's length. */
type Scan = (text: string, old: Value) => { value: Value; length: number } | undefined;

function declareRead(made: NativePackage, names: string, type: Type, scan: Scan): void {
  const plain = { l: changed(LINE), value: changed(type) };
  for (const formals of [plain, { ...plain, good: changed(BOOLEAN) }]) {
    made.routine(names, formals, undefined, (args, _, at) => {
      const text = lineText(args[0]);
      const found = scan(text, args[1]);
      if (!found && args.length < 3) fail(at, `cannot read ${type.name} from the line "${text.slice(0, 40)}"`);
      if (found) [args[0], args[1]] = [lineOf(text.slice(found.length)), found.value];
      args[2] = Number(found !== undefined);
      return undefined;
    });
  }
}

function declareWrite(
  made: NativePackage,
  names: string,
  type: Type,
  show: (value: Value, more: number) => string,
  more: Formals = {},
): void {
  made.routine(names, { l: changed(LINE), value: type, ...LAYOUT, ...more }, undefined, (args) => {
    args[0] = lineOf(lineText(args[0]) + justified(show(args[1], args[4] as number), args[2], args[3]));
    return undefined;
  });
}

const scanScalar =
  (type: Type, pattern: RegExp, spell = (word: string) => word): Scan =>
  (text) => {
    const [taken] = pattern.exec(text) ?? [];
    const value = taken === undefined ? undefined : parseScalar(type, spell(taken.trim()));
    return taken === undefined || value === undefined ? undefined : { value, length: taken.length };
  };

/** The values of `std_logic` that a binary, octal or hexadecimal digit stands for. */
function valuesOfDigit(digit: string, bits: number): number[] {
  if (bits === 1 || /[xz]/i.test(digit))
    return Array(bits).fill(LOGIC_CHARACTERS.indexOf(bits === 1 ? digit : digit.toUpperCase()));
  const number = Number.parseInt(digit, 2 ** bits);
  return Array.from({ length: bits }, (_, i) =>
    Number.isNaN(number) ? -1 : Logic.ZERO + ((number >> (bits - 1 - i)) & 1),
  );
}

const scanVector =
  (bits: number, isBits: boolean): Scan =>
  (text, old) => {
    const { length } = itemsOf(old);
    const [taken] = new RegExp(`^\\s*(?:_?[^\\s_]){${Math.ceil(length / bits)}}`).exec(text) ?? [];
    if (taken === undefined) return undefined;
    const all = [...taken.replace(/[\s_]/g, '')].flatMap((digit) => valuesOfDigit(digit, bits));
    const values = all.slice(all.length - length).map((value) => value - (isBits ? Logic.ZERO : 0));
    const isLost = all.slice(0, all.length - length).includes(Logic.ONE);
    if (isLost || values.some((value) => value < 0 || (isBits && value > 1))) return undefined;
    return { value: new Composite(values), length: taken.length };
  };

/** Reading and writing of one type of vector, in every radix, and of its elements if `withElement`. */
export function declareVectorText(made: NativePackage, type: Type, withElement: boolean): void {
  const element = elementOf(type).base;
  const isBits = element === BIT;
  for (const [prefixes, bits] of [
    [['', 'b', 'binary_'], 1],
    [['o', 'octal_'], 3],
    [['h', 'hex_'], 4],
  ] as const) {
    const named = (verb: string) => prefixes.map((prefix) => prefix + verb).join(' ');
    declareRead(made, named('read'), type, scanVector(bits, isBits));
    declareWrite(made, named('write'), type, (value) => {
      const values = scalarsOf(value).map((each) => each + (isBits ? Logic.ZERO : 0));
      return digitsText(values, bits, type.name === 'signed' ? values[0] : undefined);
    });
  }
  if (!withElement) return;
  declareRead(
    made,
    'read',
    element,
    scanScalar(element, /^\s*\S/, (word) => `'${word}'`),
  );
  declareWrite(made, 'write', element, (value) => plainText(element, value));
}

function descriptorOf(file: Value, at: Position): number {
  return ((file as Box).content as number) || fail(at, 'cannot use a file that is not open');
}

const readerOf = (file: Value, { context }: Frame, at: Position) =>
  context.files().reader(descriptorOf(file, at), at) ?? fail(at, 'cannot use a file that is not open');

function declareFiles(made: NativePackage): void {
  const opening = { f: TEXT, external_name: STRING, open_kind: optional(FILE_OPEN_KIND, 0) };
  const write = (file: Value, text: string, { context }: Frame, at: Position) =>
    void context.files().write(descriptorOf(file, at), text, at);
  made.routine(
    'file_open',
    opening,
    undefined,
    ([file, name, kind], frame, at) => void openFile(file as Box, textOf(name), kind as number, frame, at, true),
  );
  made.routine('file_open', { status: changed(FILE_OPEN_STATUS), ...opening }, undefined, (args, frame, at) => {
    const file = args[1] as Box;
    args[0] = file.content ? 1 : openFile(file, textOf(args[2]), args[3] as number, frame, at, false) ? 0 : NAME_ERROR;
    return undefined;
  });
  made.routine('file_close', { f: TEXT }, undefined, ([file], { context }) => {
    context.files().close((file as Box).content as number);
    (file as Box).content = 0;
    return undefined;
  });
  made.routine('flush', { f: TEXT }, undefined, () => undefined);
  made.routine('write', { f: TEXT, value: STRING }, undefined, ([file, value], frame, at) =>
    write(file, textOf(value), frame, at),
  );
  made.routine(
    'endfile',
    { f: TEXT },
    BOOLEAN,
    ([file], frame, at) => {
      const { text, offset } = readerOf(file, frame, at);
      return Number(offset >= text.length);
    },
    { isPure: false },
  );
  made.routine('readline', { f: TEXT, l: changed(LINE) }, undefined, (args, frame, at) => {
    const reader = readerOf(args[0], frame, at);
    const { text, offset } = reader;
    if (offset >= text.length) fail(at, 'cannot read a line because the file has ended', 'ask endfile first');
    reader.offset = text.indexOf('\n', offset) + 1 || text.length;
    args[1] = lineOf(text.slice(offset, reader.offset).replace(/\r?\n$/, ''));
    return undefined;
  });
  for (const name of ['writeline', 'tee']) {
    made.routine(name, { f: TEXT, l: changed(LINE) }, undefined, (args, frame, at) => {
      for (const file of name === 'tee' ? [args[0], new Box(STANDARD_OUTPUT)] : [args[0]])
        write(file, `${lineText(args[1])}\n`, frame, at);
      args[1] = lineOf('');
      return undefined;
    });
  }
}

export function textioPackage(): NativePackage {
  const made = new NativePackage();
  for (const type of [LINE, TEXT, SIDE]) made.type(type);
  made.type(NATURAL, 'width');
  made.constant('output', TEXT, new Box(STANDARD_OUTPUT));
  declareFiles(made);
  declareVectorText(made, BIT_VECTOR, true);
  const number = String.raw`^\s*[-+]?\d[\d_]*`;
  const real = String.raw`${number}(\.\d[\d_]*)?(e[-+]?\d+)?`;
  for (const [type, pattern] of [
    [INTEGER, number],
    [REAL, real],
    [TIME, String.raw`${real}\s+[a-z]+`],
    [BOOLEAN, String.raw`^\s*(true|false)`],
  ] as const)
    declareRead(made, 'read', type, scanScalar(type, new RegExp(pattern, 'i')));
  declareRead(made, 'read', CHARACTER, (text) => (text ? { value: text.charCodeAt(0), length: 1 } : undefined));
  declareRead(made, 'read', STRING, (text, old) => {
    const { length } = itemsOf(old);
    return text.length < length ? undefined : { value: stringOf(text.slice(0, length)), length };
  });
  for (const type of [INTEGER, CHARACTER]) declareWrite(made, 'write', type, (value) => plainText(type, value));
  declareWrite(made, 'write swrite string_write', STRING, textOf);
  declareWrite(made, 'write', BOOLEAN, (value) => (value ? 'TRUE' : 'FALSE'));
  declareWrite(made, 'write', REAL, (value, digits) => realText(value as number, digits), {
    digits: optional(NATURAL, 0),
  });
  declareWrite(made, 'write', TIME, (value, unit) => timeText(value as number, unit), { unit: optional(TIME, 1e6) });
  made.routine('justify', { value: STRING, ...LAYOUT }, STRING, ([value, side, field]) =>
    stringOf(justified(textOf(value), side, field)),
  );
  return made;
}
