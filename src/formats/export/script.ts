import type { FeedOptions } from '../../sim/feed-options.ts';
import type { Simulation } from '../../sim/simulation.ts';
import { queueTokens, type Token, type TokenInput, type Tokens, toWord } from '../../sim/tokens.ts';
import { InputError } from '../../support/diagnostic.ts';
import { unknownName } from '../../support/suggest.ts';
import type { ChannelPins, Pinout } from './ports.ts';

/** What a bench sends and expects. */
export interface Script extends Pick<FeedOptions, 'maxInFlight' | 'barrier' | 'answered' | 'tag' | 'latencyCycles'> {
  tokens: Tokens;
  /**
   * The tokens of the only output port, or of each by name. Any token will do where one is undefined. With a `tag`,
   * they stand in the order of the inputs.
   */
  expected: readonly Expected[] | Readonly<Record<string, readonly Expected[]>>;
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
  const { maxInFlight, barrier, answered, latencyCycles } = options;
  return { tokens: sent, expected: outputsByPort, maxInFlight, barrier, answered, latencyCycles };
}

/** The tokens of one port, as the bench's data file has them: a row a token, and a column a word. */
export interface Rows {
  readonly channel: ChannelPins;
  /** The first is the bench's own. An optional field has a second column, which says whether it is there. */
  readonly columns: readonly string[];
  readonly rows: readonly (readonly bigint[])[];
}

function rowsOf(channel: ChannelPins, first: string, entries: readonly [number, TokenInput][]): Rows {
  const { fields } = channel;
  const columns = fields.flatMap(({ name, optional }) => (optional ? [name, `${name}?`] : [name]));
  const rows = entries.map(([lead, token], index) => [
    BigInt(lead),
    ...fields.flatMap(({ name, pins, optional }) => {
      const word = toWord(token[name] ?? 0, pins[0].nets.length, () => `expect ${name} of token ${index}`);
      return optional ? [word, BigInt(token[name] !== undefined)] : [word];
    }),
  ]);
  return { channel, columns: [first, ...columns], rows };
}

/** Each input's row starts with the count of outputs that must have come before it goes. */
export function inputRows({ netlist }: Simulation, { inputs }: Pinout, script: Script): Rows[] {
  const { maxInFlight = Infinity, barrier, answered } = script;
  return queueTokens(netlist.ports?.inputs ?? [], script.tokens).map((queue, port) => {
    const { name } = inputs[port];
    const entries: [number, Token][] = [];
    for (let asked = 0; queue.head; queue.advance()) {
      const after = barrier?.(queue.head, queue.index, name) ? asked : Math.max(0, asked + 1 - maxInFlight);
      entries.push([after, queue.head]);
      asked += Number(answered?.(queue.head, queue.index, name) ?? true);
    }
    return rowsOf(inputs[port], 'after', entries);
  });
}

/** Each output's row starts with 1 if it is compared. */
export function outputRows({ outputs }: Pinout, { expected }: Script): Rows[] {
  const names = outputs.map(({ name }) => name);
  const byPort = new Map<string, readonly Expected[]>(
    Array.isArray(expected) ? [[names[0], expected]] : Object.entries(expected),
  );
  for (const name of byPort.keys()) if (!names.includes(name)) throw unknownName('output port', name, names);
  return outputs.map((channel) => {
    const tokens = byPort.get(channel.name) ?? [];
    return rowsOf(
      channel,
      'compared',
      tokens.map((token) => [Number(token !== undefined), token ?? {}]),
    );
  });
}
