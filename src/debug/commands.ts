import { structureOf } from '../check/circuit/structure.ts';
import { formatChain } from '../check/findings/waits.ts';
import { changeColumns, columns, formatCycle } from '../check/format.ts';
import { describePorts } from '../hdl/ports/describe.ts';
import { DELAY_MODELS } from '../kernel/kernel.ts';
import { parseWord } from '../sim/tokens/parse-word.ts';
import { fieldsOf } from '../sim/tokens/tokens.ts';
import { InputError } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';
import { exactTime, parseTimePs } from '../support/time.ts';
import { type Debugger, RUN_LIMIT, type Snapshot, type Stop } from './debugger.ts';
import { formatValue } from './probe.ts';

/** What commands work on. */
export interface Desk {
  readonly debugger: Debugger;
  readonly snapshots: Map<string, Snapshot>;
  print(lines: readonly string[]): void;
  writeVcd(path: string): void;
  quit(): void;
}

export interface DebugCommand {
  usage: string;
  about: string;
  /** The least and the most words after the command's own. */
  words: readonly [number, number];
  run(desk: Desk, words: readonly string[]): void;
}

const MAX_LISTED = 200;

function numberOf(text: string): bigint {
  const value = parseWord(text);
  if (value !== undefined) return value;
  throw new InputError(`cannot read ${JSON.stringify(text)} as a number`, {
    remedy: "give one such as 31, 0x1f, 0b11111 or 8'h1f",
  });
}

function countOf(text: string | undefined, fallback: number): number {
  const count = text === undefined ? fallback : Number(numberOf(text));
  if (count >= 1 && Number.isSafeInteger(count)) return count;
  throw new InputError(`cannot use ${text} as a count`, { remedy: 'give a whole number of at least 1' });
}

function oneOf<T extends string>(what: string, text: string, choices: readonly T[]): T {
  const choice = choices.find((known) => known.toLowerCase() === text.toLowerCase());
  if (choice === undefined) throw unknownName(what, text, choices);
  return choice;
}

function describeStop({ debugger: session }: Desk, { reason, timePs, breaks }: Stop): string {
  const endings = {
    time: '',
    quiet: ', at rest',
    break: `, at a breakpoint: ${breaks.map((name) => `${name} = ${formatValue(session.get(name))}`).join(', ')}`,
    limit: `, still switching after ${RUN_LIMIT.toLocaleString('en-US')} transitions`,
    ended: ', and the run has ended',
  };
  return `now ${exactTime(timePs)}${endings[reason]}`;
}

function step(desk: Desk, [count]: readonly string[]): void {
  for (let left = countOf(count, 1); left > 0; left--) {
    const stop = desk.debugger.step();
    const rows = stop.changes
      .slice(0, MAX_LISTED)
      .map((change) => [exactTime(change.timePs), ...changeColumns(change)]);
    desk.print([...columns(rows, 'rl'), ...more(stop.changes.length)]);
    if (stop.reason === 'time') continue;
    desk.print([describeStop(desk, stop)]);
    return;
  }
}

const more = (count: number) => (count > MAX_LISTED ? [`and ${count - MAX_LISTED} more`] : []);

function run(desk: Desk, words: readonly string[]): void {
  const isAbsolute = words[0] === 'to';
  const time = words.slice(Number(isAbsolute)).join('');
  const untilPs = words.length === 0 ? Infinity : parseTimePs(time) + (isAbsolute ? 0 : desk.debugger.nowPs);
  desk.print([describeStop(desk, desk.debugger.run(untilPs))]);
}

function send({ debugger: session }: Desk, words: readonly string[]): void {
  const port = words.length > 0 && !words[0].includes('=') ? words[0] : undefined;
  const inputs = session.given.ports?.inputs ?? [];
  const channel = inputs.find(({ name }) => name === port) ?? (inputs.length === 1 && !port ? inputs[0] : undefined);
  const known = channel && fieldsOf(channel).map(({ name }) => name);
  const fields = words.slice(port === undefined ? 0 : 1).map((word) => {
    const [, field, value] = /^(.+)=([^=]*)$/.exec(word) ?? [];
    if (field === undefined) throw new InputError(`cannot read ${word} as a field`, { remedy: 'give NAME=VALUE' });
    if (known && !known.includes(field)) throw unknownName('field', field, known);
    return [field, numberOf(value)];
  });
  session.send(words.length === 0 ? [] : [Object.fromEntries(fields)], port);
}

function slow({ debugger: session }: Desk, [name, time, ...rest]: readonly string[]): void {
  const to = rest.at(-2) === 'to' ? rest.at(-1) : undefined;
  const edge = rest.slice(0, to === undefined ? undefined : -2).join(' ');
  const level = edge === '' ? undefined : oneOf('edge', edge, ['rise', 'fall']) === 'rise' ? 1 : 0;
  session.slow(name, parseTimePs(time), { level, to });
}

function list(desk: Desk, [scope = '']: readonly string[]): void {
  const { debugger: session } = desk;
  const start = scope === '' ? '' : `${scope.replace(/\.$/, '')}.`;
  const names = session.names.complete(start).filter((name) => name.endsWith('.') || !session.names.find(name).isGate);
  if (names.length === 0 && scope !== '') throw unknownName('scope', scope, session.names.scopeNames);
  const rows = names
    .slice(0, MAX_LISTED)
    .map((name) => [name, name.endsWith('.') ? '' : formatValue(session.get(name))]);
  desk.print([...columns(rows, 'l'), ...more(names.length)]);
}

function stages(desk: Desk): void {
  const { netlist, simulation } = desk.debugger;
  const structure = structureOf(netlist);
  const rows = structure.registers.map((register) => {
    const high = register.gates.filter((gate) => simulation.kernel.level(gate)).length;
    const bits = Math.ceil(register.gates.length / 2);
    const holds = high === 0 ? 'NULL' : high === bits ? 'DATA' : `${high} of ${bits} bits`;
    return [structure.nameOf(register), holds, simulation.kernel.level(register.request) ? 'DATA' : 'NULL'];
  });
  desk.print(
    rows.length > 0 ? columns([['register', 'holds', 'is asked for'], ...rows], 'll') : ['no NCL registers were found'],
  );
}

function why(desk: Desk, [name, depth]: readonly string[]): void {
  const limit = countOf(depth, 20);
  const causes = desk.debugger.why(name, limit + 1);
  const rows = causes.slice(0, limit).map((cause) => [exactTime(cause.timePs), ...changeColumns(cause)]);
  const rest = causes.length > limit ? [`the chain goes on; why ${name} ${2 * limit} shows more`] : [];
  desk.print(rows.length > 0 ? [...columns(rows, 'rl'), ...rest] : [`no change of ${name} is on record`]);
}

function trigger(add: (session: Debugger, words: readonly string[]) => void): DebugCommand['run'] {
  return (desk, words) => {
    const { triggerNames } = desk.debugger;
    if (words.length > 0) add(desk.debugger, words);
    else desk.print(triggerNames.length > 0 ? triggerNames : ['there are no watches or breakpoints']);
  };
}

function restore(desk: Desk, [name = 'last']: readonly string[]): void {
  const snapshot = desk.snapshots.get(name);
  if (!snapshot) throw unknownName('a saved state named', name, [...desk.snapshots.keys()]);
  desk.debugger.restore(snapshot);
  desk.print([`now ${exactTime(desk.debugger.nowPs)}`]);
}

const command = (
  usage: string,
  about: string,
  words: DebugCommand['words'],
  run: DebugCommand['run'],
): [string, DebugCommand] => [usage.split(' ')[0], { usage, about, words, run }];

export const COMMANDS: ReadonlyMap<string, DebugCommand> = new Map([
  command('step [COUNT]', 'go to the next change, and show it', [0, 1], step),
  command('run [[to] TIME]', 'run for a time, to a time, or until the circuit rests', [0, 3], run),
  command('send [PORT] FIELD=VALUE...', 'queue a token, and have the ports do their handshakes', [0, Infinity], send),
  command('limit COUNT', 'keep at most this many tokens in the circuit', [1, 1], (desk, [count]) =>
    desk.debugger.limit(countOf(count, 1)),
  ),
  command('pause SOURCES SINKS', 'have the ports wait up to these times before each step', [2, 2], (desk, [a, b]) =>
    desk.debugger.pause(parseTimePs(a), parseTimePs(b)),
  ),
  command('ports', 'show how the ports were understood', [0, 0], (desk) =>
    desk.print(describePorts(desk.debugger.given)),
  ),
  command('set NAME VALUE', 'drive an input; a dual-rail one takes NULL too', [1, 3], (desk, words) => {
    const [, name, value] = /^(.+?)\s*[= ]\s*(\S+)$/.exec(words.join(' ')) ?? [];
    if (name === undefined)
      throw new InputError(`cannot set ${words[0]} without a value`, { remedy: 'give set NAME VALUE' });
    desk.debugger.set(name, /^null$/i.test(value) ? 'NULL' : numberOf(value));
  }),
  command('get NAME...', 'show values, with dual-rail buses decoded', [1, Infinity], (desk, names) =>
    desk.print(names.map((name) => `${name} = ${formatValue(desk.debugger.get(name))}`)),
  ),
  command('list [SCOPE]', 'show the names and values in a scope', [0, 1], list),
  command('stages', 'show what each register holds and is asked for', [0, 0], stages),
  command(
    'watch [NAME...]',
    'print each change',
    [0, Infinity],
    trigger((session, names) => {
      for (const name of names) session.watch(name);
    }),
  ),
  command(
    'break [NAME [VALUE]]',
    'stop at a change, or at a number, DATA or NULL',
    [0, 3],
    trigger((session, words) => {
      const [, name = words[0], value] = /^(.+?)\s*(?:==?| )\s*([^=\s]+)$/.exec(words.join(' ')) ?? [];
      session.breakOn(
        name,
        value === undefined
          ? undefined
          : /^[nd]/i.test(value)
            ? oneOf('value', value, ['NULL', 'DATA'])
            : numberOf(value),
      );
    }),
  ),
  command('clear [NAME]', 'end the watches and breakpoints on a name, or all', [0, 1], (desk, [name]) => {
    if (desk.debugger.clear(name) === 0 && name !== undefined)
      throw new InputError(`cannot clear ${name} because nothing is set on it`);
  }),
  command('why NAME [COUNT]', 'show the chain of causes behind its last change', [1, 2], why),
  command('why-not NAME', 'show what it waits for, and what that waits for', [1, 1], (desk, [name]) =>
    desk.print(formatChain(desk.debugger.whyNot(name))),
  ),
  command('cycle', 'show the loop that has set the pace so far', [0, 0], (desk) =>
    desk.print(formatCycle(desk.debugger.criticalCycle())),
  ),
  command('save [LABEL]', 'remember the present state', [0, 1], (desk, [name = 'last']) =>
    desk.snapshots.set(name, desk.debugger.save()),
  ),
  command('restore [LABEL]', 'go back to a saved state; start is the first', [0, 1], restore),
  command('stuck NET 0|1', 'hold a net at a level', [2, 2], (desk, [name, level]) =>
    desk.debugger.stuck(name, oneOf('level', level, ['0', '1']) === '1' ? 1 : 0),
  ),
  command('release NET', 'let a stuck net go', [1, 1], (desk, [name]) => desk.debugger.release(name)),
  command('upset NET', 'flip a gate once', [1, 1], (desk, [name]) => desk.debugger.upset(name)),
  command(
    'slow NET TIME [rise|fall] [to GATE]',
    'give a net, or its branch to a gate, this delay from time 0',
    [2, 5],
    slow,
  ),
  command('delays MODEL [SEED]', 'use another delay model from time 0', [1, 2], (desk, [model, seed]) =>
    desk.debugger.setDelays(
      oneOf('delay model', model, DELAY_MODELS),
      seed === undefined ? undefined : Number(numberOf(seed)),
    ),
  ),
  command('vcd FILE', 'write a trace of the run so far', [1, Infinity], (desk, words) =>
    desk.writeVcd(words.join(' ')),
  ),
  command('help', 'show these commands', [0, 1], (desk) => desk.print(commandHelp())),
  command('quit', 'leave', [0, 0], (desk) => desk.quit()),
]);

export function commandHelp(): string[] {
  return columns(
    [...COMMANDS.values()].map(({ usage, about }) => [usage, about]),
    'l',
  );
}
