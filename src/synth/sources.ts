import { realpathSync, statSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import { InputError, type Place } from '../support/diagnostic.ts';
import { isFile } from '../support/files.ts';
import { inputName, readText } from '../support/text.ts';
import { mended } from './mend/index.ts';
import { EditedText } from './mend/text.ts';

/** A file on disk, or text with a name for messages. */
export type RtlSource = string | { name: string; text: string };

interface SourceFile {
  name: string;
  text: string;
}

/** Comments are matched so that what stands in them is left alone. */
const QUOTED = /\/\/[^\n]*|\/\*.*?\*\/|(`include\s*|`define\s+(\w+)\s+)?"((?:[^"\\\n]|\\.)*)"/gs;
const READ_MEMORY = /(\$readmem[hb]\s*\(\s*)("(?:[^"\\\n]|\\.)*"|[^,;\n]+)(?=\s*,)/g;
const LEFT_OUT = /(?:\/\/|\/\*)\s*(?:synopsys|synthesis)\s+translate_off.*?(?:translate_on(?:\s*\*\/)?|$)/gs;

const isVerilog = (plain: string) => plain.endsWith('.v');

/**
 * The files of the RTL. Yosys runs with a file system of its own, so each goes in under a plain name, and `include and
 * $readmem are pointed at those names. No other string is touched.
 */
export class SourceFiles {
  /** The plain names of the files that were given, in order. */
  readonly given: string[];
  /** Everything that was read from disk. */
  readonly paths: string[] = [];
  private readonly originals = new Map<string, SourceFile>();
  private readonly plainNames = new Map<string, string>();
  /** The files whose includes are being followed, each included by the one before. */
  private readonly open: string[] = [];
  /** The plain name of the data file that a string names. */
  private readonly dataFiles = new Map<string, string>();
  private lastMended: Record<string, string> = {};

  /** `strings` are quoted values from outside the files, which may name data files too. */
  constructor(
    sources: readonly RtlSource[],
    private readonly includeFolders: readonly string[] = [],
    strings: readonly string[] = [],
  ) {
    const files = sources.map((source) => (typeof source === 'string' ? this.read(source) : source));
    this.given = files.map((file) => this.register(file, /^\s*\{/.test(file.text) ? 'json' : 'v'));
    for (const plain of this.given) this.addIncluded(plain);
    const verilog = this.verilog().map(([, file]) => file);
    if (!verilog.some(({ text }) => text.includes('$readmem'))) return;
    const folders = ['.', ...files.map(({ name }) => dirname(name)), ...includeFolders];
    for (const file of [...verilog, { name: files[0].name, text: strings.join('\n') }]) this.addData(file, folders);
  }

  /** The files as the user wrote them, less what synthesis leaves out. `prefix` goes before an included file's name. */
  asWritten(prefix = ''): Record<string, string> {
    const entries = [...this.originals].map(([plain, file]) => [
      plain,
      isVerilog(plain) ? this.redirect(file, prefix) : file.text,
    ]);
    return Object.fromEntries(entries);
  }

  /** The same, with Yosys's known faults worked round. */
  forYosys(options?: Parameters<typeof mended>[1]): Record<string, string> {
    const tree = this.asWritten();
    const names = Object.keys(tree).filter(isVerilog);
    const texts = mended(
      names.map((name) => tree[name]),
      options,
    );
    this.lastMended = Object.fromEntries(names.map((name, i) => [name, texts[i]]));
    return { ...tree, ...this.lastMended };
  }

  /** The Verilog files, each with its plain name. */
  verilog(): [plain: string, file: SourceFile][] {
    return [...this.originals].filter(([plain]) => isVerilog(plain));
  }

  /** The numbers and strings that stand in the Verilog. */
  literals(): string[] {
    return this.verilog().flatMap(([, { text }]) => new EditedText(text).words.filter((word) => /^["'\d]./.test(word)));
  }

  /** The first place in a user's file that a `src` attribute or a message of Yosys's names. */
  placeIn(text: string | undefined): Place | undefined {
    const [, plain, line, column] = /\b(file\d+\.v):(\d+)(?:\.(\d+))?/.exec(text ?? '') ?? [];
    const file = this.originals.get(plain);
    if (file) {
      if (line === '0') return { file: file.name };
      const [quoted, seen] = [file.text, this.lastMended[plain]].map((each) => each?.split('\n')[Number(line) - 1]);
      const hasMoved = seen?.length !== quoted?.length;
      return { file: file.name, line: Number(line), column: (!hasMoved && Number(column)) || undefined, text: quoted };
    }
    // Yosys JSON remembers the RTL that it came from.
    const [, foreign, foreignLine] = /^([^|:]+):(\d+)\.\d+-/.exec(text ?? '') ?? [];
    return foreign && !foreign.startsWith('/share/') ? { file: foreign, line: Number(foreignLine) } : undefined;
  }

  /** A message with the user's file names in it. */
  restoreNames(message: string): string {
    return message.replace(/\bfile\d+\.\w+/g, (plain) => this.originals.get(plain)?.name ?? plain);
  }

  private read(path: string): SourceFile {
    this.paths.push(path);
    return { name: inputName(path), text: readText(path) };
  }

  private register(file: SourceFile, kind: 'v' | 'json' | 'dat'): string {
    const plain = `file${this.originals.size}.${kind}`;
    this.originals.set(plain, file);
    this.plainNames.set(resolve(file.name), plain);
    if (kind === 'json') checkJson(file);
    return plain;
  }

  private locate(quoted: string, from: SourceFile): string | undefined {
    return [dirname(from.name), ...this.includeFolders, '.'].map((folder) => resolve(folder, quoted)).find(isFile);
  }

  /** The file that a match of QUOTED includes, at once or through the macro that it defines. */
  private includedBy([, directive, macro, quoted]: readonly (string | undefined)[], from: SourceFile) {
    const isIncluded = (name: string) =>
      this.verilog().some(([, { text }]) => new RegExp(`\`include\\s*\`${name}\\b`).test(text));
    return directive && quoted && (!macro || isIncluded(macro)) ? this.locate(quoted, from) : undefined;
  }

  private addIncluded(plain: string): void {
    const file = this.originals.get(plain);
    if (!file || !isVerilog(plain)) return;
    this.open.push(plain);
    for (const match of file.text.matchAll(QUOTED)) {
      const path = this.includedBy(match, file);
      if (path === undefined) continue;
      this.refuseCycle(path);
      if (!this.plainNames.has(path)) this.addIncluded(this.register(this.read(path), 'v'));
    }
    this.open.pop();
  }

  /** A data file's name may come through a parameter, so any string that names one counts. */
  private addData(file: SourceFile, folders: readonly string[]): void {
    const allowed = folders
      .filter((folder) => statSync(folder, { throwIfNoEntry: false }))
      .map((folder) => realpathSync(folder));
    for (const [, directive, macro, quoted] of file.text.matchAll(QUOTED)) {
      const path = quoted && (macro || !directive) ? this.locate(quoted, file) : undefined;
      if (!path || !allowed.some((folder) => realpathSync(path).startsWith(folder + sep))) continue;
      const plain = this.plainNames.get(path) ?? this.register(this.read(path), 'dat');
      if (!this.dataFiles.has(quoted)) this.dataFiles.set(quoted, plain);
    }
  }

  private redirect(file: SourceFile, prefix: string): string {
    const plainOf = (path: string | undefined) => this.plainNames.get(path ?? '');
    const dataName = (name: string) => {
      if (name.startsWith('"')) return `"${plainOf(this.locate(name.slice(1, -1), file)) ?? name.slice(1, -1)}"`;
      const choices = [...this.dataFiles].map(([quoted, plain]) => `(${name}) == "${quoted}" ? "${plain}" : `);
      return choices.join('') + name;
    };
    return file.text
      .replace(LEFT_OUT, (text) => text.replace(/[^\n]/g, ''))
      .replace(QUOTED, (...match: string[]) => {
        const plain = plainOf(this.includedBy(match, file));
        return plain ? `${match[1]}"${prefix}${plain}"` : match[0];
      })
      .replace(READ_MEMORY, (_, call: string, name: string) => call + dataName(name));
  }

  /** Yosys would go round for ever. */
  private refuseCycle(path: string): void {
    const start = this.open.indexOf(this.plainNames.get(path) ?? '');
    const cycle = start < 0 ? [] : this.open.slice(start).flatMap((plain) => this.originals.get(plain) ?? []);
    if (cycle.length === 0 || cycle.some(({ text }) => /`ifn?def/.test(text))) return;
    throw new InputError(`cannot read ${cycle[0].name} because it includes itself`, {
      remedy: 'guard it with `ifndef',
    });
  }
}

/** Yosys's own reader names no place, and may crash on JSON of another kind. */
function checkJson({ name, text }: { name: string; text: string }): void {
  let modules: unknown;
  try {
    modules = JSON.parse(text).modules;
  } catch (error) {
    throw new InputError(`cannot read ${name} as JSON: ${error instanceof Error ? error.message : error}`);
  }
  if (typeof modules !== 'object' || modules === null) {
    throw new InputError(`cannot read ${name} because it has no modules`, {
      remedy: "write it with Yosys's write_json",
    });
  }
}
