import { z } from 'zod';
import { InputError } from '../../support/diagnostic.ts';
import { unknownName } from '../../support/suggest.ts';
import { PORT_NOTE, type TracePort, type TracePorts } from '../write/port-note.ts';
import { CANDIDATE_SCOPES, findScope, scopesOf } from '../write/scopes.ts';
import { type GuessOptions, guessPorts } from './guess-ports.ts';
import type { TraceReader } from './reader.ts';

export interface PortOptions extends GuessOptions {
  /** The scope of each trace in which to look for ports by name. */
  scopeA?: string;
  scopeB?: string;
}

type Port = TracePort<number>;
type Ports = TracePorts<number>;

/** The ports that nclsim noted in a trace of its own. */
function notedPorts({ header, path }: TraceReader): Ports | undefined {
  const pieces = header.comments.filter((comment) => comment.startsWith(PORT_NOTE));
  if (pieces.length === 0) return undefined;
  const bit = z
    .string()
    .transform((id) => header.variables.get(id)?.firstBit)
    .pipe(z.number());
  const bits = z.array(bit);
  const direction = z.enum(['input', 'output']);
  const schema = z.object({
    ports: z.array(
      z.object({
        name: z.string(),
        channel: z.string(),
        direction,
        bits: bits.min(1),
        rail0: bits.optional(),
        moreRails: z.array(bits).optional(),
        request: bit.optional(),
        phases: z.literal([2, 4]).optional(),
        enables: bits.optional(),
      }),
    ),
    clock: bit.optional(),
    reset: z.object({ bit, activeLevel: z.number() }).optional(),
  });
  try {
    return schema.parse(JSON.parse(pieces.map((piece) => piece.slice(PORT_NOTE.length)).join('')));
  } catch {
    throw new InputError(`cannot read the comments that list the ports of ${path} because they are damaged`, {
      remedy: 'write the trace again, or find its ports by name with --scope-a or --scope-b',
    });
  }
}

const fullName = ({ channel, name }: Port) => (channel ? `${channel}_${name}` : name);
const goesBy = (port: Port, name: string) => port.name === name || fullName(port) === name.replace('.', '_');

/** Pairs ports by channel and name, and then those that are left by name alone. */
function pairUp(inA: readonly Port[], inB: readonly Port[]): [Port, Port][] {
  const twins = new Map<Port, Port>();
  const free = new Set(inB);
  for (const nameOf of [fullName, (port: Port) => port.name]) {
    for (const port of inA.filter((other) => !twins.has(other))) {
      const isTwin = (other: Port) =>
        nameOf(other) === nameOf(port) && (other.direction ?? port.direction) === (port.direction ?? other.direction);
      const twin = [...free].find(isTwin);
      if (!twin) continue;
      twins.set(port, twin);
      free.delete(twin);
    }
  }
  return inA.flatMap((port) => {
    const twin = twins.get(port);
    return twin ? [[port, twin]] : [];
  });
}

/** The ways to see a trace's ports, the likeliest first. */
function candidatesOf(reader: TraceReader, scope: string | undefined, options: GuessOptions) {
  const noted = scope === undefined ? notedPorts(reader) : undefined;
  if (noted) return [{ ...noted, enablesOf: (port: Port) => port.enables }];
  const scopes = scope === undefined ? scopesOf(reader.header).slice(0, CANDIDATE_SCOPES) : [findScope(reader, scope)];
  const found = scopes.map((path) => guessPorts(reader, path, options)).filter(({ ports }) => ports.length > 0);
  if (found.length > 0) return found;
  const sought = options.clock === undefined ? 'a clock' : `the clock ${options.clock}`;
  throw new InputError(`cannot find ports in ${reader.path} because it has neither dual-rail signals nor ${sought}`, {
    remedy: 'name the clock with --clock, or compare with --edges',
  });
}

function directionOf([a, b]: [Port, Port], { inputs = [], outputs = [] }: GuessOptions): Port['direction'] {
  const isAmong = (names: readonly string[]) => names.some((name) => goesBy(a, name) || goesBy(b, name));
  if (isAmong(inputs)) return 'input';
  if (isAmong(outputs)) return 'output';
  const byName = /^(in|i)(_|$)|_(in|i)$/i.test(a.name)
    ? 'input'
    : /^(out|o)(_|$)|_(out|o)$/i.test(a.name)
      ? 'output'
      : undefined;
  return a.direction ?? b.direction ?? byName ?? (inputs.length > 0 ? 'output' : undefined);
}

/** The ports that two traces share, in the same order on both sides, each with its direction. */
export function matchPorts(
  first: TraceReader,
  second: TraceReader,
  options: PortOptions,
): { sides: Ports[]; unmatched: string[] } {
  const { inputs = [], outputs = [] } = options;
  const ofB = candidatesOf(second, options.scopeB, options);
  const { views, pairs } = candidatesOf(first, options.scopeA, options)
    .flatMap((a) => ofB.map((b) => ({ views: [a, b], pairs: pairUp(a.ports, b.ports) })))
    .reduce((best, other) => (other.pairs.length > best.pairs.length ? other : best));
  const namesOf = (ports: readonly Port[]) => ports.map(({ name }) => name);
  const missing = [...inputs, ...outputs].find((name) => !pairs.flat().some((port) => goesBy(port, name)));
  if (missing !== undefined) throw unknownName('in both traces a port', missing, namesOf(pairs.map(([a]) => a)));

  const isListed = (pair: Port[]) => [...inputs, ...outputs].some((name) => pair.some((port) => goesBy(port, name)));
  const chosen = pairs
    .map((pair) => ({ pair, direction: directionOf(pair, options) }))
    .filter(
      ({ pair, direction }) => outputs.length === 0 || isListed(pair) || (direction === 'input' && inputs.length === 0),
    );
  if (chosen.every(({ direction }) => direction === 'input')) {
    const [inA, inB] = views.map(({ ports }) => namesOf(ports).slice(0, 8).join(', '));
    throw new InputError(
      `cannot compare tokens because the traces share no output: one has ${inA}, and the other ${inB}`,
      {
        remedy: 'name the scopes that hold the ports with --scope-a and --scope-b',
      },
    );
  }
  const shownName = ([port]: Port[]) =>
    pairs.filter(([other]) => other.name === port.name).length > 1 ? `${port.channel}.${port.name}` : port.name;
  const sides = views.map(({ clock, reset, enablesOf }, side) => ({
    clock,
    reset,
    ports: chosen.map(({ pair, direction }) => ({
      ...pair[side],
      name: shownName(pair),
      direction: direction ?? 'output',
      enables: enablesOf({ ...pair[side], direction }),
    })),
  }));
  const paired = new Set(pairs.flat());
  return { sides, unmatched: namesOf(views.flatMap(({ ports }) => ports.filter((port) => !paired.has(port)))) };
}
