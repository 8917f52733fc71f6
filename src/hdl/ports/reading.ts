import { type Pair, pairUp } from './bundles.ts';
import { findRailed, isPlainlyRailed, isSurelyRailed, type Railed } from './rails.ts';
import { findRoles, fit, type Role } from './roles.ts';
import { bareName, listOf, type PortOptions, type TopPort } from './top-port.ts';

/** What the names of the ports would make of them, if the circuit is self-timed. */
export interface Reading {
  pairs: Pair[];
  /** The roles that are in no pair. */
  spare: Role[];
  railed: Railed[];
}

export const isSure = ({ evidence }: Role): boolean => evidence !== 'hint';
export const isSureAcknowledge = (role: Role): boolean => role.kind === 'acknowledge' && isSure(role);
export const rolesIn = (pairs: readonly Pair[]): Role[] =>
  pairs.flatMap(({ request, acknowledge }) => (acknowledge ? [request, acknowledge] : [request]));

/** Whether an acknowledge, or the request that pulls a field, is named after that field and suits its width. */
export function serves(role: Role, { name, ports, rails }: Railed): boolean {
  const { direction, nets } = role.port;
  const suits = nets.length === 1 || nets.length === rails[0].length;
  return role.kind !== 'sleep' && direction !== ports[0].direction && suits && fit(role, name) > 0;
}

/** A field may be called req or ack: beside `ki` or `ko` in any form, and else if its rails are beyond doubt. */
function withoutFields(roles: readonly Role[]): Role[] {
  const hasK = roles.some(({ evidence }) => evidence === 'k');
  const worded = roles.flatMap(({ port, evidence }) => (evidence === 'word' ? port : []));
  const rails = findRailed(worded, {}).flatMap((field) => (hasK || isSurelyRailed(field) ? field.ports : []));
  return roles.filter(({ port }) => !rails.includes(port));
}

/** Those of the ports that could be rails which are, going by the company that they keep. */
function confirmed({ railed, pairs, spare }: Reading, portCount: number, { rails, oneOf }: PortOptions): Railed[] {
  const isFlagged = ({ name }: Railed) => listOf(oneOf).some((text) => bareName(text) === name);
  const isServed = (field: Railed) => spare.some((role) => serves(role, field));
  const answers = spare.filter(isSureAcknowledge);
  // Beside requests, rails need an acknowledge of their own. The rest is bundled data.
  if (pairs.length > 0) {
    const isAnswered = ({ ports }: Railed) => answers.some(({ port }) => port.direction !== ports[0].direction);
    return railed.filter((field) => isFlagged(field) || isServed(field) || isAnswered(field));
  }
  const dual = railed.flatMap((field) => (field.rails.length === 2 || field.ports.length === 1 ? field.ports : []));
  const isAllRails = dual.length + spare.filter(({ kind }) => kind === 'sleep').length === portCount;
  const isAsked = (rails ?? oneOf) !== undefined;
  return isAsked || isAllRails || answers.length > 0 || railed.some(isPlainlyRailed) || railed.some(isServed)
    ? railed
    : [];
}

/** `hasMemory` says whether the circuit holds state, without which names such as ri and ao are plain logic's. */
export function readNames(ports: readonly TopPort[], options: PortOptions, hasMemory: () => boolean): Reading {
  const named = withoutFields(findRoles(ports, options));
  const controls = named.filter(isSure).map(({ port }) => port);
  const candidates = findRailed(
    ports.filter((port) => !controls.includes(port)),
    options,
  );
  const paired = candidates.flatMap((field) => (field.ports.length > 1 ? field.ports : []));
  const roles = named.filter(({ port }) => !paired.includes(port));
  const pairs = pairUp(roles, candidates.some(isPlainlyRailed)).filter(
    (pair) => rolesIn([pair]).every(isSure) || hasMemory(),
  );
  const unpaired = roles.filter((role) => !rolesIn(pairs).includes(role));

  // A two-bit port that acknowledges each bit of a field is no field itself.
  const serving = unpaired.filter((role) => candidates.some((field) => serves(role, field))).map(({ port }) => port);
  const railed = candidates.filter((field) => !serving.includes(field.ports[0]));
  const spare = unpaired.filter(({ port }) => !railed.some((field) => field.ports.includes(port)));
  return { pairs, spare, railed: confirmed({ railed, pairs, spare }, ports.length, options) };
}
