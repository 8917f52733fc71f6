import type { Channel, ClockedChannel } from '../../netlist/netlist.ts';
import { InputError } from '../../support/diagnostic.ts';
import { didYouMean, unknownName } from '../../support/suggest.ts';

/** One value for each field of a port. */
export type Token = Record<string, bigint>;
/** A token as a caller may give it. Fields that the port lacks are ignored. */
export type TokenInput = Readonly<Record<string, bigint | number | boolean | undefined>>;
/** Tokens for the only input port, or for each port by name. */
export type Tokens = Iterable<TokenInput> | Readonly<Record<string, Iterable<TokenInput>>>;

/** The one-bit bus that carries the handshake of a port with no fields. It is sent as 0, and is in no token. */
export const PLACEHOLDER_FIELD = '_token';

export interface Field {
  name: string;
  width: number;
  /** A conditional bus, which stays NULL when a token leaves it out. */
  optional?: boolean;
  /** Of a one-of-N code: how many values it has, which may be fewer than its width could hold. */
  values?: bigint;
}

export function fieldsOf(port: Channel | ClockedChannel): Field[] {
  const { buses = [], handshake } = 'buses' in port ? port : {};
  const signals = 'buses' in port ? (handshake?.bundle?.signals ?? []) : port.signals;
  const fields: Field[] = [
    ...buses.map(({ name, rail1, conditional }) => ({ name, width: rail1.length, optional: conditional })),
    ...(handshake?.codes ?? []).map(({ name, rails }) => {
      const values = BigInt(rails.length) ** BigInt(rails[0].length);
      return { name, width: (values - 1n).toString(2).length, values };
    }),
    ...signals.map(({ name, nets }) => ({ name, width: nets.length })),
  ];
  return fields.filter(({ name }) => name !== PLACEHOLDER_FIELD);
}

/** How many values a field can take. */
export const valueCount = ({ width, values }: Field): bigint => values ?? 1n << BigInt(width);

/** Brings a word of the field's width into its range. */
export const withinRange = ({ values }: Field, word: bigint): bigint => (values === undefined ? word : word % values);

/** A value as a word of `width` bits. `action` completes "cannot ...". */
export function toWord(value: unknown, width: number, action: () => string): bigint {
  if (typeof value !== 'bigint' && typeof value !== 'boolean' && !Number.isSafeInteger(value)) {
    const shown = typeof value === 'string' ? JSON.stringify(value) : String(value);
    throw new InputError(`cannot ${action()} because ${shown} is not an exact whole number`, {
      remedy: 'give a bigint',
    });
  }
  const word = BigInt(value as bigint | number | boolean);
  if (BigInt.asUintN(width, word) === word) return word;
  throw new InputError(`cannot ${action()} because ${word} does not fit in ${width} bit${width === 1 ? '' : 's'}`, {
    remedy: `give 0 to ${(1n << BigInt(width)) - 1n}`,
  });
}

function checkToken(given: TokenInput, fields: readonly Field[], where: () => string): Token {
  if (typeof given !== 'object' || given === null) {
    const remedy = `give { ${fields.map(({ name }) => name).join(', ')} }`;
    throw new InputError(`cannot send ${where()} because it is not a record of fields`, { remedy });
  }
  const token: Token = {};
  for (const { name, width, optional, values } of fields) {
    if (given[name] !== undefined) token[name] = toWord(given[name], width, () => `send ${name} of ${where()}`);
    else if (!optional) {
      const strays = Object.keys(given).filter((key) => !fields.some((field) => field.name === key));
      const misspelt = strays.find((key) => didYouMean(key, [name]));
      throw new InputError(`cannot send ${where()} because it has no field ${name}`, {
        remedy: misspelt ? `is ${misspelt} meant to be ${name}?` : `give ${fields.map(({ name }) => name).join(', ')}`,
      });
    }
    if (values !== undefined && token[name] >= values) {
      throw new InputError(`cannot send ${name} of ${where()} because its code has no rail for ${token[name]}`, {
        remedy: `give 0 to ${values - 1n}`,
      });
    }
  }
  return token;
}

const isIterable = (value: unknown): value is Iterable<TokenInput> =>
  typeof value === 'object' && value !== null && Symbol.iterator in value;

/** Whether all tokens are there already, so that reading them early changes nothing. */
export const areArrays = (tokens: Tokens): boolean =>
  isIterable(tokens) ? Array.isArray(tokens) : Object.values(tokens).every((list) => Array.isArray(list));

/** The checked tokens of one port, read one ahead. An array is checked whole, before anything is simulated. */
export class TokenQueue {
  /** The token that goes next. */
  head: Token | undefined;
  /** How many have gone. */
  index = 0;
  /** How many there are, if they came as an array. */
  readonly length: number | undefined;
  private readonly rest: Iterator<Token, undefined>;
  /** Tokens read ahead, from `aheadFrom` on. */
  private ahead: Token[] = [];
  private aheadFrom = 0;

  constructor(port: Channel | ClockedChannel, given: Iterable<TokenInput>) {
    const fields = fieldsOf(port);
    function* checked(): Generator<Token, undefined> {
      let index = 0;
      for (const token of given) {
        yield checkToken(token, fields, () => `token ${index} to port ${port.name}`);
        index++;
      }
    }
    this.length = Array.isArray(given) ? given.length : undefined;
    this.rest = Array.isArray(given) ? [...checked()].values() : checked();
    this.head = this.rest.next().value;
  }

  advance(): void {
    this.index++;
    this.head = undefined;
    this.head = this.aheadFrom < this.ahead.length ? this.ahead[this.aheadFrom++] : this.rest.next().value;
    if (2 * this.aheadFrom <= this.ahead.length) return;
    this.ahead = this.ahead.slice(this.aheadFrom);
    this.aheadFrom = 0;
  }

  /** Up to `count` of the tokens after the head and `skipped` more. They stay in the queue. */
  upcoming(count: number, skipped = 0): readonly Token[] {
    const first = this.aheadFrom + skipped;
    while (this.ahead.length < first + count) {
      const token = this.rest.next().value;
      if (!token) break;
      this.ahead.push(token);
    }
    return this.ahead.slice(first, first + count);
  }
}

export function queueTokens(ports: readonly (Channel | ClockedChannel)[], tokens: Tokens): TokenQueue[] {
  const names = ports.map(({ name }) => name);
  if (isIterable(tokens)) {
    if (ports.length === 1) return [new TokenQueue(ports[0], tokens)];
    if (tokens[Symbol.iterator]().next().done) return ports.map((port) => new TokenQueue(port, []));
    throw new InputError(`cannot feed one list of tokens because the circuit has ${ports.length} input ports`, {
      remedy: ports.length ? `give { ${names.map((name) => `${name}: [...]`).join(', ')} }` : 'give [] and set expect',
    });
  }
  const byPort = new Map(Object.entries(tokens));
  for (const [name, list] of byPort) {
    if (!isIterable(list)) {
      throw new InputError(`cannot feed ${name} because it is not a list of tokens`, { remedy: 'give [{ ... }, ...]' });
    }
    if (!names.includes(name)) throw unknownName('input port', name, names);
  }
  return ports.map((port) => new TokenQueue(port, byPort.get(port.name) ?? []));
}
