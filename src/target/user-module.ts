import { realpathSync } from 'node:fs';
import { register } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Design, type StyleOptions, toNetlist } from '../design/index.ts';
import { cannotOptimize } from '../design/optimize/goal.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { InputError, type Place } from '../support/diagnostic.ts';
import { readText } from '../support/text.ts';
import { plainGates, type Target } from './target.ts';

/** Makes 'nclsim' mean this very copy, so that a module runs from any folder with nothing installed beside it. */
function shareLibrary(): void {
  const library = import.meta.url.replace(/target\/user-module(\.\w+)$/, 'index$1');
  const hook = `export const resolve = (name, context, next) => next(name === 'nclsim' ? ${JSON.stringify(library)} : name, context);`;
  register(`data:text/javascript,${encodeURIComponent(hook)}`);
}

/** The innermost line of the module that an error passed through. */
function placeIn(error: unknown, path: string, url: string, text: string): Place {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  const [, line, column] = /^:(\d+):(\d+)/.exec(stack.split(url)[1] ?? '') ?? [];
  if (line === undefined) return { file: path };
  return { file: path, line: Number(line), column: Number(column), text: text.split(/\r?\n/)[Number(line) - 1] };
}

async function defaultExport(path: string): Promise<unknown> {
  const text = readText(path);
  const url = pathToFileURL(realpathSync(resolve(path))).href;
  shareLibrary();
  // Errors of the design API are raised many calls below the user's line.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 100;
  try {
    return (await import(url)).default;
  } catch (error) {
    const place = placeIn(error, path, url, text);
    if (error instanceof InputError) throw new InputError(error.diagnostic.message, { place, ...error.diagnostic });
    const remedy =
      error instanceof SyntaxError && place.line === undefined ? `node --check ${path} shows where` : undefined;
    throw new InputError(`cannot load the design because of ${String(error)}`, { place, remedy });
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** Gates for a JavaScript module whose default export is a design or a netlist. The module runs as any program does. */
async function loadDesignModule(path: string, options: StyleOptions): Promise<Netlist> {
  const exported = await defaultExport(path);
  const has = (field: string) => typeof exported === 'object' && exported !== null && field in exported;
  if (has('logic') && has('links')) return toNetlist(exported as Design, options);
  if (!has('cellOf')) {
    throw new InputError(`cannot run ${path} because its default export is neither a design nor a netlist`, {
      remedy: "end it with export default design('name', (d) => { ... })",
    });
  }
  if ((options.optimize ?? 'none') !== 'none') throw cannotOptimize(path);
  if (options.style !== 'sync' && options.completion === undefined && !options.clockGating) return exported as Netlist;
  throw new InputError(
    `cannot change the style, completion or clock gating of ${path} because it exports finished gates`,
    {
      remedy: 'export a design',
    },
  );
}

export function moduleTarget([path, ...more]: readonly string[]): Target {
  const refuse = (what: string) =>
    new InputError(`cannot give ${what} to a design module`, { remedy: 'name it alone; it can import what it needs' });
  if (more.length > 0) throw refuse('more arguments');
  return {
    kind: 'module',
    name: path,
    parameters: {},
    styles: ['ncl', 'sync'],
    async build({ parameters = {}, ...style } = {}) {
      if (Object.keys(parameters).length > 0) throw refuse('--param');
      return plainGates(await loadDesignModule(path, style), [path]);
    },
  };
}
