import { formatToken } from '../check/runs/scenario.ts';
import { InputError, type Place } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';
import { exactTime } from '../support/time.ts';
import { COMMANDS, type Desk } from './commands.ts';
import type { Debugger, Snapshot } from './debugger.ts';
import { formatValue } from './probe.ts';
import type { Notice } from './session.ts';

const ALIASES = new Map(
  Object.entries({
    s: 'step',
    r: 'run',
    c: 'run',
    continue: 'run',
    p: 'get',
    print: 'get',
    b: 'break',
    ls: 'list',
    q: 'quit',
    exit: 'quit',
    '?': 'help',
  }),
);

/** From the first to the last character before a `;` that is neither a space nor escaped. */
const COMMAND = /(?:\\[;\\]|[^;\s])(?:\s*(?:\\[;\\]|[^;\s]))*/g;

function formatNotice(notice: Notice): string[] {
  const time = exactTime(notice.timePs);
  if (notice.type === 'change') return [`${time}  ${notice.name} = ${formatValue(notice.value)}`];
  if (notice.type === 'token') {
    const { direction, port, token } = notice.token;
    return [`${time}  ${port} ${direction === 'in' ? 'takes' : 'gives'} ${formatToken(token) || 'a token'}`];
  }
  const { kind, message, details = [] } = notice.finding;
  return [`${time}  ${kind}: ${message}`, ...details.map((line) => `  ${line}`)];
}

/** The debugger's commands as text, for a prompt or a script. */
export class DebugConsole implements Desk {
  readonly debugger: Debugger;
  readonly snapshots = new Map<string, Snapshot>();
  hasQuit = false;

  constructor(
    session: Debugger,
    readonly print: (lines: readonly string[]) => void,
    readonly writeVcd = (path: string) => session.writeVcd(path),
  ) {
    this.debugger = session;
    this.snapshots.set('start', session.save());
    session.on('notice', (notice) => print(formatNotice(notice)));
  }

  quit(): void {
    this.hasQuit = true;
  }

  /** Runs the commands of one line, which `;` separates. A `#` starts a comment, and `\;` is a `;` in a name. `at` goes into errors. */
  execute(text: string, at?: Pick<Place, 'file' | 'line'>): void {
    for (const { 0: command, index } of text.replace(/(^|\s)#.*/, '').matchAll(COMMAND)) {
      if (this.hasQuit) return;
      try {
        this.dispatch(command.split(/\s+/).map((word) => word.replace(/\\([;#\\])/g, '$1')));
      } catch (error) {
        if (!(error instanceof InputError) || !at || error.diagnostic.place) throw error;
        const place = { ...at, text, column: index + 1, length: command.length };
        throw new InputError(error.diagnostic.message, { place, remedy: error.diagnostic.remedy });
      }
    }
  }

  /** The ways to go on from the last word of a line, and that word, as readline wants them. */
  complete(line: string): [string[], string] {
    const words = (line.split(';').at(-1) ?? '').trimStart().split(/\s+/);
    const last = words[words.length - 1];
    const starting = (choices: Iterable<string>) => [...choices].filter((choice) => choice.startsWith(last));
    if (words.length === 1) return [starting([...COMMANDS.keys()].map((name) => `${name} `)), last];
    if (words[0] === 'restore') return [starting(this.snapshots.keys()), last];
    return [this.debugger.names.complete(last), last];
  }

  private dispatch([typed, ...words]: readonly string[]): void {
    const command = COMMANDS.get(ALIASES.get(typed) ?? typed);
    if (!command) throw unknownName('command', typed, [...COMMANDS.keys()]);
    const [least, most] = command.words;
    if (words.length < least || words.length > most) {
      const amount = words.length < least ? 'few' : 'many';
      throw new InputError(`cannot run ${typed} because it has too ${amount} words`, {
        remedy: `give ${command.usage}`,
      });
    }
    command.run(this, words);
  }
}
