import type { Channel } from '../../netlist/channels.ts';
import { InputError } from '../../support/diagnostic.ts';
import { bestFits, ownWords, type Role, wordsOf } from './roles.ts';
import type { Side, TopPort } from './top-port.ts';

/** A request and what answers it. */
export interface Pair {
  request: Role;
  acknowledge?: Role;
}

/** One-bit ports that are no part of a token, unless their names or a flag tie them to one. */
const NOT_DATA = /^(go|start|run|stop|en|enable|busy|idle|test|scan|debug|dbg|vdd|vcc|vss|gnd|vpwr|vgnd)$/;

const DATA = /data|^[dq]_?(i|o|in|out)?\d*$|^(in|out)\d*$/i;

const keyOf = (words: string[]) => words.join(' ');

/** Pairs requests with acknowledges that go the other way: by stem, then leaving out in and out, then in order. */
export function pairUp(roles: readonly Role[], hasPlainRails: boolean): Pair[] {
  const pairs: Pair[] = roles.flatMap((request) => (request.kind === 'request' ? [{ request }] : []));
  const free = new Set(roles.filter(({ kind }) => kind === 'acknowledge'));
  const isFlagged = (...both: Role[]) => both.some(({ evidence }) => evidence === 'flag');
  const isOnly = ({ port }: Role, among: Role[]) =>
    among.filter((role) => role.port.direction === port.direction && role.evidence !== 'hint').length === 1;
  const waiting = () => pairs.filter(({ acknowledge }) => !acknowledge);
  const areLast = (request: Role, other: Role) =>
    !hasPlainRails &&
    isOnly(other, [...free]) &&
    isOnly(
      request,
      waiting().map((pair) => pair.request),
    );
  const tests: ((request: Role, other: Role) => boolean)[] = [
    (request, other) => keyOf(wordsOf(request.stem)) === keyOf(wordsOf(other.stem)),
    (request, other) => keyOf(ownWords(request.stem)) === keyOf(ownWords(other.stem)),
    (request, other) =>
      request.evidence !== 'hint' && other.evidence !== 'hint' && (isFlagged(request) || areLast(request, other)),
  ];
  for (const test of tests) {
    for (const pair of waiting()) {
      const { request } = pair;
      pair.acknowledge = [...free].find(
        (other) =>
          other.port.direction !== request.port.direction &&
          other.port.nets.length === request.port.nets.length &&
          (other.evidence !== 'k' || isFlagged(request)) &&
          test(request, other),
      );
      if (pair.acknowledge) free.delete(pair.acknowledge);
    }
  }
  // Logic with a matched delay has a request in and a request out, and no acknowledge.
  const bare = waiting().filter(({ request }) => request.evidence === 'word' && request.port.nets.length === 1);
  const isThrough = new Set(bare.map(({ request }) => request.port.direction)).size === 2 && !hasPlainRails;
  return pairs.filter((pair) => pair.acknowledge || isFlagged(pair.request) || (isThrough && bare.includes(pair)));
}

/** The request that a single-rail port travels with or answers. With `byNameOnly` there is no default. */
function ownerOf(port: TopPort, requests: readonly Role[], byNameOnly: boolean): Role | undefined {
  // As at a request-grant-done arbiter, this is part of a protocol, whatever its stem.
  const isDone = port.nets.length === 1 && wordsOf(port.name).at(-1) === 'done';
  if (isDone) return requests.find(({ fields }) => fields?.includes(port.name));
  const along = requests.filter((request) => request.port.direction === port.direction);
  // A stem such as in or out says nothing of a port that goes the other way.
  const against = requests.filter((role) => !along.includes(role) && (role.fields || ownWords(role.stem).length > 0));
  const named = bestFits([...along, ...against], port.name);
  const best = named.length > 1 ? named.filter((request) => along.includes(request)) : named;
  if (best.length > 0 || byNameOnly) return best.length === 1 ? best[0] : undefined;
  if (port.nets.length === 1 && wordsOf(port.name).some((word) => NOT_DATA.test(word))) return undefined;
  const mayAnswer = along.length === 0 && (port.direction === 'output' || /data/i.test(port.name));
  const open = (mayAnswer ? requests : along).filter(({ fields }) => !fields);
  const plain = open.length > 1 ? open.filter(({ stem }) => ownWords(stem).length === 0) : open;
  return plain.length === 1 ? plain[0] : undefined;
}

/** The channels of request and acknowledge pairs, with the single-rail ports among `data` that belong to them. */
export function bundledChannels(
  pairs: readonly Pair[],
  data: readonly TopPort[],
  phases: 2 | 4,
  byNameOnly: boolean,
): { side: Side; channel: Channel }[] {
  const single = pairs.map(({ request }) => request).filter(({ port }) => port.nets.length === 1);
  // Where nothing looks like data, the other wires are a controller's, with a protocol of their own.
  const hasData = data.some(({ name, nets }) => nets.length > 1 || DATA.test(name));
  const owners = new Map(data.map((port) => [port, ownerOf(port, single, byNameOnly || !hasData)]));
  return pairs.flatMap(({ request, acknowledge }) => {
    const { port, stem, isInverted } = request;
    if (isInverted) throw new InputError(`cannot invert the request ${port.name}`, { remedy: 'a request rests low' });
    const own = data.filter((field) => owners.get(field) === request);
    const make = (side: Side, forward: number, backward: number[], idleLevel: 0 | 1, suffix = '') => {
      const signals = own.flatMap(({ name, nets, direction }) => (direction === side ? { scope: 0, name, nets } : []));
      const bundle = { request: forward, phases, signals };
      const name = (ownWords(stem).length > 0 ? stem : side.replace('put', '')) + suffix;
      const handshake = { acknowledges: backward, idleLevel, codes: [], sleeps: [], bundle };
      return { side, channel: { name, buses: [], handshake } };
    };
    const side = port.direction as Side;
    const answers = acknowledge?.port.nets ?? [];
    const idleLevel = acknowledge?.isInverted ? 1 : 0;
    const pushed = port.nets.map((net, bit) =>
      make(side, net, answers.slice(bit, bit + 1), idleLevel, port.nets.length > 1 ? `[${bit}]` : ''),
    );
    if (answers.length === 0 || idleLevel === 1 || own.every(({ direction }) => direction === side)) return pushed;
    // Data that goes against the request is bundled with the acknowledge.
    if (side === 'input') return [...pushed, make('output', answers[0], [], 0)];
    const asked = own.some(({ direction }) => direction === side) ? [make('output', port.nets[0], [], 0)] : [];
    return [make('input', answers[0], [port.nets[0]], 1), ...asked];
  });
}
