// Yosys's warnings and errors, with the user's line and a remedy.
import { InputError, type Place, type Warn } from '../support/diagnostic.ts';
import { outlineOf } from './mend/index.ts';
import { resignedConnections } from './mend/values.ts';
import type { SourceFiles } from './sources.ts';

export const SIGN_ASSERTION = /Assert .*is_signed/;

/** By what Yosys says. */
const REMEDIES: [message: RegExp, remedy: string][] = [
  [/not part of the design/, 'add the file that defines it'],
  [/crashed/, 'see whether a module, function or macro contains itself'],
  [/include file/, 'name its folder with -I'],
  [/\$readmem/, "it must lie under the working folder, a source's folder or one given with -I"],
  [SIGN_ASSERTION, "connect the port through a wire of the port's own type"],
  [/^Assert/, 'this is a fault in Yosys; write the construct in a simpler way'],
  [/does not have a port|parameter named/, "check the name against the module's header"],
  [/undefined macro|Unimplemented compiler directive/, 'define it with -D'],
  [/loop/i, 'give the loop constant bounds, and leave it with a flag'],
  [/edge|asynchronous reset|event list/i, 'use one clock edge, and test each asynchronous control first in an if'],
  [/::.* outside of a module/, 'Yosys cannot name one package in another; import it there with ::*'],
  [/implicitly declared|resolve|Failed to detect width/, 'declare it before its use, or add the file that does'],
  [/system (task|function)/i, 'put it under `ifndef SYNTHESIS'],
  [/non-constant|not constant/i, 'use a parameter or a number there'],
  [/Re-definition|redeclar/i, 'remove one of the two'],
];

/** By what stands on the line that Yosys cannot read. */
const GAPS: [line: RegExp, what: string, remedy: string][] = [
  [
    /\b(?:input|output|inout)\b(?:[^;()[]|\[[^\]]*\])*?\b(?!(?:input|output|inout|wire|reg|logic|bit|signed|unsigned)\b)\w+\s*\[[^\]]*\]\s*(?:[,;)[]|\/\/|$)/,
    'a port that is an unpacked array',
    'pack it, as in logic [1:0][3:0] a',
  ],
  [/\breturn\b/, 'this return', "assign the value to the function's name"],
  [/\bimport\b/, 'this import', "give the package's file, or write package::name"],
  [/\b(break|continue)\b/, 'break and continue', 'guard the rest of the loop with a flag'],
  [/\binside\b/, 'inside', 'compare with == and ||, or use casez'],
  [/'\{/, 'an assignment pattern', 'use a concatenation, or assign each member'],
  [/\{\s*(<<|>>)/, 'a streaming operator', 'reorder the bits in a for loop'],
  [/\b(foreach|do)\b/, 'this kind of loop', 'use a for loop'],
  [/\b(parameter|localparam)\s+type\b/, 'a type parameter', 'pass the width instead'],
  [/[=!]=\?/, 'a wildcard comparison', 'use casez'],
  [/\b(struct|union)\s*\{/, 'an unpacked struct', 'write struct packed'],
  [
    /\b(property|sequence|class|covergroup|string)\b|\|[-=]>/,
    'code for verification',
    'put it under `ifndef SYNTHESIS',
  ],
  [/\b[a-z_]\w*'\(/i, 'this cast', "cast to a width, as in 8'(x), or assign to a variable of the type"],
];

const plain = (text: string) => text.replace(/`\\?([^'`]*)['`]/g, '$1').replace(/\\(?=[\w$])/g, '');

/** Where Yosys names no line: the connection that it may have stopped at, or the last name that it quotes. */
function guessPlace(text: string, sources: SourceFiles): Place | undefined {
  const files = sources.verilog();
  const all = files.map(([, file]) => outlineOf(file.text));
  const names = [...text.matchAll(/[`'\\.]([a-z_]\w*)(?=['`\s[]|$)/gi)].map(([, name]) => name);
  const wanted = /referenced in/.test(text) ? names.toReversed() : names;
  for (const name of SIGN_ASSERTION.test(text) ? [undefined] : wanted) {
    for (const [i, outline] of all.entries()) {
      const at = name ? outline.text.words.indexOf(name) : ([...resignedConnections(outline, all)][0]?.from ?? -1);
      if (at >= 0) return sources.placeIn(`${files[i][0]}:${outline.text.lineOf(at)}`);
    }
  }
  return undefined;
}

function errorOf(message: string, place: Place | undefined): InputError {
  const isSyntax = /syntax error|unpacked|port/i.test(message) && !/does not have/.test(message);
  const gap = isSyntax ? GAPS.find(([line]) => line.test(place?.text ?? '')) : undefined;
  if (gap)
    return new InputError(`cannot synthesise ${gap[1]} because Yosys does not read it`, { place, remedy: gap[2] });
  const remedy =
    REMEDIES.find(([said]) => said.test(message))?.[1] ??
    'look for a mistake here or just before; if `nclsim run` reads it, write it in plainer Verilog';
  const cause = message.startsWith('Assert') ? 'Yosys stops at it' : message.replace(/, expecting .*|\bTOK_/g, '');
  return new InputError(`cannot read the RTL: ${cause}`, { place, remedy });
}

/** Throws the first error, and passes the warnings on. */
export function reportMessages(run: { messages: string; failed: boolean }, sources: SourceFiles, warn?: Warn): void {
  for (const entry of run.messages.split(/\n(?=(?:\S+: )?(?:Warning|ERROR):)/)) {
    const [, kind, text] = /(Warning|ERROR): (.*)/.exec(entry) ?? [];
    // Loops and tristates get a refusal of their own.
    if (!kind || /^found logic loop|^Feature .* is experimental/.test(text)) continue;
    const place = sources.placeIn(/^\S+:\d+|file\d+\.v:[\d.]+/.exec(entry)?.[0]);
    const bestPlace = () => (place?.line ? place : (guessPlace(text, sources) ?? place));
    const message = sources.restoreNames(
      plain(text.replace(/\s*\(?(See )?file\d+\.v:[\d.-]+\)?/, '').replace(/[.!:]$/, '')),
    );
    const contested = /^(?:multiple conflicting drivers for|Drivers conflicting with a constant) (.*)/.exec(
      message,
    )?.[1];
    if (contested) {
      const details = { place: bestPlace(), remedy: 'assign it in one place only' };
      throw new InputError(`cannot synthesise ${contested} because it has several drivers`, details);
    }
    if (kind === 'ERROR') throw errorOf(message, bestPlace());
    if (!message.includes('tri-state')) warn?.({ severity: 'warning', message, place });
  }
  if (run.failed) throw new InputError(`cannot read the RTL: ${sources.restoreNames(run.messages.trim().slice(-300))}`);
}
