import { realpathSync, statSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import { InputError, type Place } from '../support/diagnostic.ts';
import { isFile } from '../support/files.ts';
import { inputName, readText } from '../support/text.ts';

/** A file on disk, or text with a name for messages. */
export type RtlSource = string | { name: string; text: string };

/** Comments are matched so that what stands in them is left alone. */
const QUOTED = /\/\/[^\n]*|\/\*.*?\*\/|(`include\s*)?"((?:[^"\\\n]|\\.)*)"/gs;

/**
 * The files that Yosys may see. It runs with a file system of its own, so each goes in under a plain name, and
 * `include and $readmem are pointed at those names.
 */
export class SourceFiles {
  readonly tree: Record<string, string> = {};
  /** The plain names of the files that were given, in order. */
  readonly given: string[];
  /** Everything that was read from disk. */
  readonly paths: string[] = [];
  private readonly originals = new Map<string, { name: string; text: string }>();
  private readonly plainNames = new Map<string, string>();
  /** The files that are being redirected, each included by the one before. */
  private readonly open: string[] = [];
  private readonly dataFolders: string[];
  private readonly readsData: boolean;

  constructor(
    sources: readonly RtlSource[],
    private readonly includeFolders: readonly string[] = [],
  ) {
    const files = sources.map((source) => (typeof source === 'string' ? this.read(source) : source));
    this.dataFolders = ['.', ...files.map(({ name }) => dirname(name)), ...includeFolders];
    this.readsData = files.some(({ text }) => /\$readmem|`include/.test(text));
    this.given = files.map((file) => this.add(file, /^\s*\{/.test(file.text) ? 'json' : 'v'));
  }

  /** The first place in a user's file that a `src` attribute or a message of Yosys's names. */
  placeIn(text: string | undefined): Place | undefined {
    const [, plain, line, column] = /\b(file\d+\.v):(\d+)(?:\.(\d+))?/.exec(text ?? '') ?? [];
    const file = this.originals.get(plain);
    if (file) {
      if (line === '0') return { file: file.name };
      const quoted = file.text.split('\n')[Number(line) - 1];
      return { file: file.name, line: Number(line), column: Number(column) || undefined, text: quoted };
    }
    // Yosys JSON remembers the RTL that it came from.
    const [, foreign, foreignLine] = /^([^|:]+):(\d+)\.\d+-/.exec(text ?? '') ?? [];
    return foreign && !foreign.startsWith('/share/') ? { file: foreign, line: Number(foreignLine) } : undefined;
  }

  /** The matches of a pattern in the Verilog files, each with its place. */
  *search(pattern: RegExp): Generator<{ match: RegExpMatchArray; place: Place | undefined }> {
    for (const [plain, { text }] of this.originals) {
      for (const match of plain.endsWith('.v') ? text.matchAll(pattern) : []) {
        yield { match, place: this.placeIn(`${plain}:${text.slice(0, match.index).split('\n').length}`) };
      }
    }
  }

  /** A message with the user's file names in it. */
  restoreNames(message: string): string {
    return message.replace(/\bfile\d+\.\w+/g, (plain) => this.originals.get(plain)?.name ?? plain);
  }

  private read(path: string): { name: string; text: string } {
    this.paths.push(path);
    return { name: inputName(path), text: readText(path) };
  }

  private add(file: { name: string; text: string }, kind: 'v' | 'json' | 'dat'): string {
    const plain = `file${this.originals.size}.${kind}`;
    this.originals.set(plain, file);
    this.plainNames.set(resolve(file.name), plain);
    if (kind === 'json') checkJson(file);
    this.open.push(plain);
    this.tree[plain] = kind === 'v' ? this.redirect(file) : file.text;
    this.open.pop();
    return plain;
  }

  /** A data file's name may come through a parameter, so any string that names one counts. */
  private redirect({ name, text }: { name: string; text: string }): string {
    return text.replace(QUOTED, (whole, include?: string, quoted?: string) => {
      if (!quoted || !(include || this.readsData)) return whole;
      const folders = [dirname(name), ...this.includeFolders, '.'];
      const path = folders.map((folder) => resolve(folder, quoted)).find(isFile);
      if (!path || !(include || this.mayHoldData(path))) return whole;
      if (include) this.refuseCycle(path);
      return `${include ?? ''}"${this.plainNames.get(path) ?? this.add(this.read(path), include ? 'v' : 'dat')}"`;
    });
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

  private mayHoldData(path: string): boolean {
    const folders = this.dataFolders.filter((folder) => statSync(folder, { throwIfNoEntry: false }));
    return folders.some((folder) => realpathSync(path).startsWith(realpathSync(folder) + sep));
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
