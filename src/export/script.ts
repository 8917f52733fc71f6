import type { FeedOptions } from '../sim/feed/feed-options.ts';
import type { Simulation } from '../sim/simulation.ts';
import { queueTokens, type Token, type TokenInput, type Tokens, toWord } from '../sim/tokens/tokens.ts';
import { InputError } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';
import type { ChannelPins, Pinout } from './ports.ts';

/** What a bench sends and expects. */
export interface Script
  extends Pick<FeedOptions, 'maxInFlight' | 'barrier' | 'after' | 'answered' | 'tag' | 'latencyCycles'> {
  tokens: Tokens;
  /**
   * The tokens of the only output port, or of each by name. Any token will do where one is undefined. With a `tag`,
   * they stand in the order of the inputs.
   */
  expected: readonly Expected[] | Readonly<Record<string, readonly Expected[]>>;
  /** With a `tag` and several inputs: for each token of each, its position in `expected`. */
  positions?: Readonly<Record<string, readonly number[]>>;
}
type Expected = TokenInput | undefined;

/** A script that expects what the simulation gives. It feeds the tokens to find that out. */
export function recordScript(
  simulation: Simulation,
  tokens: Tokens,
  options: FeedOptions = {},
): Script & { expected: Record<string, Token[]> } {
  const { name, ports } = simulation.netlist;
  const sent = Object.fromEntries(ports?.inputs.map((port) => [port.name, [] as Token[]]) ?? []);
  simulation.on('token', ({ direction, port, token }) => direction === 'in' && sent[port].push(token));
  const { findings, outputsByPort, status } = simulation.feed(tokens, { ...options, tag: undefined });
  if (status !== 'done' || findings.length > 0) {
    throw new InputError(`cannot write a bench for ${name} because it fails here: ${findings[0]?.message}`);
  }
  const { maxInFlight, barrier, after, answered, latencyCycles } = options;
  return { tokens: sent, expected: outputsByPort, maxInFlight, barrier, after, answered, latencyCycles };
}

/** The tokens of one port, as the bench's data file has them: a row a token, and a column a word. */
export interface Rows {
  readonly channel: ChannelPins;
  /** The first are the bench's own. An optional field has a second column, which says whether it is there. */
  readonly columns: readonly string[];
  readonly rows: readonly (readonly bigint[])[];
}

function rowsOf(channel: ChannelPins, own: readonly string[], entries: readonly [number[], TokenInput][]): Rows {
  const { fields } = channel;
  const columns = fields.flatMap(({ name, optional }) => (optional ? [name, `${name}?`] : [name]));
  const rows = entries.map(([lead, token], index) => [
    ...lead.map(BigInt),
    ...fields.flatMap(({ name, pins, optional }) => {
      const word = toWord(token[name] ?? 0, pins[0].nets.length, () => `expect ${name} of token ${index}`);
      return optional ? [word, BigInt(token[name] !== undefined)] : [word];
    }),
  ]);
  return { channel, columns: [...own, ...columns], rows };
}

/**
 * Each input's row starts with the count of outputs that must have come before it goes. With a tag, its position among
 * the expected tokens follows.
 */
export function inputRows({ netlist }: Simulation, { inputs }: Pinout, script: Script): Rows[] {
  const { maxInFlight = Infinity, barrier, answered, after, tag, positions } = script;
  if (tag !== undefined && inputs.length > 1 && !positions) {
    throw new InputError(`cannot pair the tokens of several inputs by ${tag}`, { remedy: 'give their positions' });
  }
  return queueTokens(netlist.ports?.inputs ?? [], script.tokens).map((queue, port) => {
    const { name } = inputs[port];
    const entries: [number[], Token][] = [];
    for (let asked = 0; queue.head; queue.advance()) {
      const position = positions?.[name]?.[queue.index] ?? asked;
      const limit = barrier?.(queue.head, queue.index, name) ? position : position + 1 - maxInFlight;
      const waits = Math.max(limit, after?.(queue.head, queue.index, name) ?? 0);
      entries.push([tag === undefined ? [waits] : [waits, position], queue.head]);
      asked += Number(answered?.(queue.head, queue.index, name) ?? true);
    }
    return rowsOf(inputs[port], tag === undefined ? ['after'] : ['after', 'position'], entries);
  });
}

/** Each output's row starts with 1 if it is compared. With a tag, the first output's rows serve all. */
export function outputRows({ outputs }: Pinout, { expected, tag }: Script): Rows[] {
  const names = outputs.map(({ name }) => name);
  const byPort = new Map<string, readonly Expected[]>(
    Array.isArray(expected) ? [[names[0], expected]] : Object.entries(expected),
  );
  for (const name of byPort.keys()) if (!names.includes(name)) throw unknownName('output port', name, names);
  const entry = (token: Expected): [number[], TokenInput] => [[Number(token !== undefined)], token ?? {}];
  return outputs
    .slice(0, tag === undefined ? undefined : 1)
    .map((channel) => rowsOf(channel, ['compared'], (byPort.get(channel.name) ?? []).map(entry)));
}
