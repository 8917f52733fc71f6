import { CLOCK_NAME, RESET_NAME, railPairs, resetLevelOf } from '../../netlist/port-names.ts';
import { InputError } from '../../support/diagnostic.ts';
import { unknownName } from '../../support/suggest.ts';
import type { TracePort, TracePorts } from '../write/port-note.ts';
import { bitsOf, type TraceSignal } from './header.ts';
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

const HANDSHAKE = /(^|_)(valid|ready)(_|$)/i;
const SIDES = { input: ['in', 'i', 'input'], output: ['out', 'o', 'output'] };

/** Pairs of signals; or where there is none, vectors of two bits. */
function dualRailPorts(signals: Signals, declared: readonly TraceSignal[]): Port[] {
  const pairs = railPairs([...signals.keys()]).flatMap(({ name, rails }) => {
    const [rail0, bits] = rails.map((rail) => signals.get(rail) ?? []);
    return rail0.length === bits.length ? [{ name, bits, rail0 }] : [];
  });
  if (pairs.length > 0) return pairs;
  return declared.flatMap(({ name, bits }) => {
    const [low, high] = [bits.get(0), bits.get(1)];
    return bits.size === 2 && low !== undefined && high !== undefined ? [{ name, rail0: [low], bits: [high] }] : [];
  });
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
  const declared = header.signals.filter((signal) => signal.scope === scope);
  const signals: Signals = new Map(declared.map((signal) => [signal.name, bitsOf(signal)]));
  const named = (test: (name: string) => boolean) =>
    [...signals].find(([name, bits]) => bits.length === 1 && test(name));
  const clock = named((name) => (options.clock === undefined ? CLOCK_NAME.test(name) : name === options.clock));
  const resetPin = named((name) => RESET_NAME.test(name));
  const reset = resetPin && { bit: resetPin[1][0], activeLevel: resetLevelOf(resetPin[0]) };
  if (!clock || named((name) => /^k[io]$/i.test(name))) {
    return { ports: dualRailPorts(signals, declared), reset, enablesOf: () => undefined };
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
