import { InputError } from '../../support/diagnostic.ts';
import { unknownName } from '../../support/suggest.ts';
import { bitsOf } from './header.ts';
import type { TracePort, TracePorts } from './port-note.ts';
import type { TraceReader } from './reader.ts';

export interface GuessOptions {
  /** Names of ports. With `outputs`, no other output is compared. */
  inputs?: readonly string[];
  outputs?: readonly string[];
  /** The names of the clock and of the outputs' valid signal, where they are not the usual ones. */
  clock?: string;
  valid?: string;
}

type Port = TracePort<number>;
type Signals = Map<string, number[]>;

export interface GuessedPorts extends TracePorts<number> {
  /** A port's valid and ready signals, which can be told only once its direction is known. */
  enablesOf(port: Port): number[] | undefined;
}

const CLOCK = /^(i_)?(clk|clock)(_i)?$/i;
const RESET = /^(i_)?a?(rst|reset)(_?[nb])?(_?i)?$/i;
const HANDSHAKE = /(^|_)(valid|ready)(_|$)/i;
const SIDES = { input: ['in', 'i', 'input'], output: ['out', 'o', 'output'] };

/** Each way to name a 0 rail, and the name of its 1 rail. */
const RAIL_NAMES: readonly [RegExp, string][] = [
  [/^(.+)_0$/, '$1_1'],
  [/^(.+)_f$/, '$1_t'],
  [/^f_(.+)$/, 't_$1'],
  [/^(.*[^_])0$/, '$11'],
];

function dualRailPorts(signals: Signals): Port[] {
  return [...signals].flatMap(([name, rail0]) =>
    RAIL_NAMES.flatMap(([pattern, twin]) => {
      const bits = pattern.test(name) ? signals.get(name.replace(pattern, twin)) : undefined;
      return bits?.length === rail0.length ? [{ name: name.replace(pattern, '$1'), bits, rail0 }] : [];
    }),
  );
}

function handshakeOf(signals: Signals, { name, direction }: Port, word: 'valid' | 'ready', file: string): number[] {
  const find = (stems: string[]) =>
    stems.flatMap((stem) => signals.get(`${stem}_${word}`) ?? signals.get(`${word}_${stem}`) ?? []);
  const own = find([name, name.replace(/_[^_]*$/, '')]);
  if (own.length === 0 && direction === undefined && find([...SIDES.input, ...SIDES.output]).length > 0) {
    throw new InputError(`cannot tell whether ${name} in ${file} is an input or an output`, {
      remedy: 'name the ports with --inputs and --outputs',
    });
  }
  const plain = direction === 'input' ? [] : (signals.get(word) ?? []);
  return [...own, ...find(SIDES[direction ?? 'output']), ...plain].slice(0, 1);
}

/** The ports of one scope, going by names: dual-rail ones, or if there is a clock and no `ki` or `ko`, plain words. */
export function guessPorts({ header, path }: TraceReader, scope: string, options: GuessOptions): GuessedPorts {
  const signals: Signals = new Map(
    header.signals.filter((signal) => signal.scope === scope).map((signal) => [signal.name, bitsOf(signal)]),
  );
  const named = (test: (name: string) => boolean) =>
    [...signals].find(([name, bits]) => bits.length === 1 && test(name));
  const clock = named((name) => (options.clock === undefined ? CLOCK.test(name) : name === options.clock));
  const resetPin = named((name) => RESET.test(name));
  const reset = resetPin && { bit: resetPin[1][0], activeLevel: /[nb](_?i)?$/i.test(resetPin[0]) ? 0 : 1 };
  if (!clock || named((name) => /^k[io]$/i.test(name))) {
    const pairs = dualRailPorts(signals);
    const packed = [...signals].flatMap(([name, bits]) =>
      bits.length === 2 ? [{ name, rail0: [bits[0]], bits: [bits[1]] }] : [],
    );
    return { ports: pairs.length > 0 ? pairs : packed, reset, enablesOf: () => undefined };
  }
  const isControl = (name: string) => [clock[0], resetPin?.[0], options.valid].includes(name) || HANDSHAKE.test(name);
  const ports = [...signals].flatMap(([name, bits]) => (isControl(name) ? [] : [{ name, bits }]));
  const enablesOf = (port: Port) => {
    if (options.valid === undefined || port.direction === 'input') {
      return [...handshakeOf(signals, port, 'valid', path), ...handshakeOf(signals, port, 'ready', path)];
    }
    const valid = signals.get(options.valid);
    if (!valid) throw unknownName(`${path}'s signal`, options.valid, [...signals.keys()]);
    return [...valid, ...handshakeOf(signals, port, 'ready', path)];
  };
  return { ports, clock: clock[1][0], reset, enablesOf };
}
