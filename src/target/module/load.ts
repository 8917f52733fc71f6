// Runs a user's TypeScript or JavaScript module, and traces its errors to the user's own lines.
import { realpathSync } from 'node:fs';
import { register } from 'node:module';
import { homedir } from 'node:os';
import { join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createJiti, type Jiti } from 'jiti';
import { InputError, type Place } from '../../support/diagnostic.ts';
import { digestOfFile } from '../../support/digest.ts';
import { readText } from '../../support/text.ts';

const LIBRARY = import.meta.url.replace(/target\/module\/load(\.\w+)$/, 'index$1');
/** Errors of the design API are raised many calls below the user's line. */
const STACK_FRAMES = 100;
const IMPORT_OF_PATH = /\b(?:from|import|require)\s*\(?\s*(['"`])((?:\.{0,2}\/|file:|#)[^'"`\n]*)\1/g;

const isTypeScript = (path: string) => /\.[cm]?ts$/i.test(path);
const isScript = (path: string) => /\.[cm]?js$/i.test(path);

/** A module that has run. */
export class UserModule {
  exports: Record<string, unknown> = {};
  /** The module and the files that it imports by their paths, as they are called in messages. */
  readonly files: string[];

  constructor(
    readonly path: string,
    private readonly realPaths: readonly string[],
  ) {
    this.files = [path, ...realPaths.slice(1).map((file) => relative('.', file))];
  }

  /** Calls the user's code. Whatever that throws, or rejects with, becomes an InputError at the user's line. */
  guard<T>(doing: string, call: () => T): T {
    const refuse = (error: unknown): never => {
      throw this.explain(doing, error);
    };
    const { stackTraceLimit } = Error;
    const restore = () => {
      if (stackTraceLimit !== STACK_FRAMES) Error.stackTraceLimit = stackTraceLimit;
    };
    Error.stackTraceLimit = STACK_FRAMES;
    let result: T | undefined;
    try {
      result = call();
      return result instanceof Promise ? (result.catch(refuse).finally(restore) as T) : result;
    } catch (error) {
      return refuse(error);
    } finally {
      if (!(result instanceof Promise)) restore();
    }
  }

  private explain(doing: string, error: unknown): InputError {
    const place = this.placeIn(error instanceof Error ? `${error.message}\n${error.stack}` : '');
    if (error instanceof InputError) {
      const { message, remedy, place: own = place } = error.diagnostic;
      return new InputError(message, { place: own, remedy });
    }
    const [cause] = String(error).split('\n');
    const missing = /Cannot find (?:module|package) '(.*?)'/.exec(cause)?.[1];
    if (missing === undefined) {
      const isUnplaced = error instanceof SyntaxError && place.line === undefined;
      return new InputError(`cannot ${doing} because of ${cause.replace(/^Error: (?=\w+Error)/, '').trim()}`, {
        place: (isUnplaced && this.firstSyntaxError()) || place,
        remedy: isUnplaced ? `node --check ${this.path} tells more` : undefined,
      });
    }
    return new InputError(`cannot find the module ${missing}`, {
      place,
      remedy: /^[./]/.test(missing) ? 'its path starts from the file that imports it' : 'install it beside your file',
    });
  }

  /** Node.js does not say where a module's syntax is wrong, but jiti's parser does. */
  private firstSyntaxError(): Place | undefined {
    const jiti = createJiti(this.realPaths[0], { fsCache: false });
    for (const [i, filename] of this.realPaths.entries()) {
      const code = isScript(filename) ? jiti.transform({ source: readText(filename), filename, async: true }) : '';
      const [, line, column] = /^exports\.__JITI_ERROR__.*?"line":(\d+),"column":(\d+)/.exec(code) ?? [];
      if (line !== undefined) return this.placeAt(i, Number(line), Number(column) + 1);
    }
    return undefined;
  }

  /** Without a column, the whole line is meant. */
  private placeAt(fileIndex: number, line: number, column?: number): Place {
    const text = readText(this.realPaths[fileIndex]).split(/\r?\n/)[line - 1] ?? '';
    const span = column === undefined ? { column: text.search(/\S|$/) + 1, length: text.trim().length } : { column };
    return { file: this.files[fileIndex], line, text, ...span };
  }

  /** The innermost line of the user's files in a stack trace. Translated code keeps its lines, but not its columns. */
  private placeIn(stack: string): Place {
    for (const frame of stack.split('\n')) {
      for (const [i, real] of this.realPaths.entries()) {
        const afterUrl = frame.split(pathToFileURL(real).href)[1];
        const [, line, column] = /^:(\d+):(\d+)/.exec(afterUrl ?? frame.split(real)[1] ?? '') ?? [];
        if (line !== undefined)
          return this.placeAt(i, Number(line), afterUrl === undefined ? undefined : Number(column));
      }
    }
    return { file: this.path };
  }
}

/** A module and all that it imports by path, directly or not. Packages are left out. */
function filesUnder(entry: string, jiti: Jiti): string[] {
  const files = new Set([entry]);
  for (const file of files) {
    if (!isScript(file) && !isTypeScript(file)) continue;
    for (const [, , name] of readText(file).matchAll(IMPORT_OF_PATH)) {
      const url = jiti.esmResolve(name, { parentURL: pathToFileURL(file), try: true });
      if (url?.startsWith('file:')) files.add(fileURLToPath(url));
    }
  }
  return [...files];
}

let isLibraryShared = false;

/** JavaScript is left to Node.js, which must also take 'nclsim' to mean this very copy. */
function shareLibrary(): void {
  if (isLibraryShared) return;
  const hook = `export const resolve = (name, context, next) => next(name === 'nclsim' ? ${JSON.stringify(LIBRARY)} : name, context);`;
  register(`data:text/javascript,${encodeURIComponent(hook)}`);
  isLibraryShared = true;
}

/** The digest of each JavaScript file as it was first run. Node.js never reads one again. */
const firstDigests = new Map<string, string | undefined>();

function refuseStale(file: string): void {
  const digest = digestOfFile(file);
  if (!firstDigests.has(file)) firstDigests.set(file, digest);
  if (firstDigests.get(file) === digest) return;
  throw new InputError(`cannot load ${file} again because Node.js keeps the text that it first read`, {
    remedy: 'start the program again, or write the module in TypeScript',
  });
}

const loaded = new Map<string, UserModule>();

/** Runs a module, unless it has run as it stands. It finds 'nclsim' from any folder, with nothing installed beside it. */
export async function loadModule(path: string, what = 'design'): Promise<UserModule> {
  readText(path);
  const entry = realpathSync(path);
  // By itself jiti would keep its translations in a folder that other users of the machine can write.
  const fsCache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'nclsim');
  const options = { fsCache, moduleCache: false };
  const files = filesUnder(entry, createJiti(entry, options));
  const key = JSON.stringify([path, files, files.map(digestOfFile)]);
  const known = loaded.get(key);
  if (known) return known;
  const scripts = files.filter(isScript);
  for (const file of scripts) refuseStale(file);
  if (scripts.length > 0) shareLibrary();
  const module = new UserModule(path, files);
  const virtualModules = files.some(isTypeScript) && { nclsim: await import(LIBRARY) };
  const jiti = createJiti(entry, { ...options, virtualModules: virtualModules || undefined });
  const run = () => (virtualModules ? jiti.import(entry) : import(pathToFileURL(entry).href));
  module.exports = await module.guard(`load the ${what}`, run);
  loaded.set(key, module);
  return module;
}
