import type { Net } from '../../netlist/netlist.ts';
import { InputError } from '../../support/diagnostic.ts';
import { unknownName } from '../../support/suggest.ts';

/** A port of the top module, in any language. A member of a record or interface is one, named `port.member`. */
export interface TopPort {
  name: string;
  direction: 'input' | 'output' | 'inout';
  /** Least significant first. */
  nets: readonly Net[];
  /** For each net, which rail it is, when the port's type says so: 0 or 1, or up to N - 1 in a one-of-N code. */
  rails?: readonly number[];
  /** Declared `[0:1]`, so that index 0 is the upper bit. */
  isRising?: boolean;
}

export type Side = 'input' | 'output';
export const SIDES: readonly Side[] = ['input', 'output'];

type Names = string | readonly string[];

/**
 * Names for when the guess is wrong. `~` in front of a handshake, sleep or reset means that the port is inverted, and
 * `=a,b` after a handshake or sleep lists the fields that it serves.
 */
export interface PortOptions {
  /** Inputs, and outputs, that ask for DATA when high. */
  ki?: Names;
  ko?: Names;
  /** Ports that are high once DATA is taken. */
  ack?: Names;
  /** Requests of bundled data. */
  req?: Names;
  /** Of every request. By default the circuit's gates tell. */
  phases?: 2 | 4;
  /** Sleep inputs of multi-threshold NCL, or `none`. */
  sleep?: Names;
  /** Names, or `none`. */
  reset?: Names;
  /** A name, or `none` to hold every clock pin low. */
  clock?: string;
  /** Pairs of patterns such as `*_n,*_p` for rail 0 and rail 1, `interleaved`, or `none`. */
  rails?: Names;
  /** Fields in a one-of-N code: a vector, the stem of `x_0` to `x_3`, or `x=4` for a vector of several digits. */
  oneOf?: Names;
  /** Input channels that take turns, each group as `a,b`; or `none`. */
  takeTurns?: Names;
  /** How long sources and sinks take to answer. Giving it says that the circuit relies on its delays. */
  responsePs?: number;
  /** Inputs that the caller drives, and that are therefore no bundled data, request, sleep or further reset. */
  held?: readonly string[];
  /** The circuit is known to be a controller, so a wire that is in no handshake is no data either. */
  isController?: boolean;
  /** Tokens will be sent, so single-rail logic without a clock gets one that nothing reads. */
  needsChannels?: boolean;
}

export const listOf = (names: Names = []): readonly string[] => [names].flat();

/** Whether the names are just `none`. */
export function isNone(flag: string, names?: Names): boolean {
  const list = listOf(names);
  const other = list.find((name) => name !== 'none');
  if (other === undefined || !list.includes('none')) return list.length > 0 && other === undefined;
  throw new InputError(`cannot use ${flag} none with ${flag} ${other}`);
}

/** A port as an option names it. */
export interface Named {
  port: TopPort;
  isInverted: boolean;
  fields?: string[];
}

/** The name in `~name=a,b`. */
export const bareName = (text: string): string => text.replace(/^~|=.*/g, '');

/** Finds the port of `~name=a,b` among those that would do, which `what` describes. */
export function findNamed(candidates: readonly TopPort[], what: string, flag: string, text: string): Named {
  const port = candidates.find(({ name }) => name === bareName(text));
  const known = candidates.map(({ name }) => name);
  if (!port) throw unknownName(`${what} for ${flag} named`, bareName(text), known);
  const fields = /=(.*)/.exec(text)?.[1].split(',');
  return { port, isInverted: text.startsWith('~'), fields: fields?.map((name) => name.trim()).filter(Boolean) };
}

export const inputBits = (ports: readonly TopPort[]): TopPort[] =>
  ports.filter(({ direction, nets }) => direction === 'input' && nets.length === 1);
