import { findNamed, inputBits, isNone, listOf, type Named, type PortOptions, type TopPort } from './top-port.ts';

/** The part that a port may play in a handshake. */
export interface Role {
  port: TopPort;
  kind: 'request' | 'acknowledge' | 'sleep';
  /** Low when a plain `req`, `ack` or `sleep` would be high, as `ki` and `ko` are. */
  isInverted: boolean;
  /** The name without the word for its role. */
  stem: string;
  /** `flag`: the user named it. `k`: `ki` or `ko`. `word`: `req`, `ack` or `sleep`. `hint`: it needs a partner. */
  evidence: 'flag' | 'k' | 'word' | 'hint';
  /** The fields that it serves, where the user listed them. */
  fields?: readonly string[];
}

const WORD = /[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g;
const DIRECTION = /^(i|o|in|out|input|output)$/;

/** `inA_req2` has the words in, a, req and 2. */
export const wordsOf = (name: string): string[] => (name.match(WORD) ?? []).map((word) => word.toLowerCase());

/** The words of a stem that tell one channel from another on the same side. */
export const ownWords = (stem: string): string[] => wordsOf(stem).filter((word) => !DIRECTION.test(word));

type Form = [pattern: RegExp, kind: Role['kind'], evidence: Role['evidence'], isInverted: boolean];

/** Each matches the word for a role, once all words are set apart by spaces. The first that matches counts. */
const FORMS: Form[] = [
  [/ k(i|o|in|out) /, 'acknowledge', 'k', true],
  [/ (n ?ack|ack ?[nb]) /, 'acknowledge', 'word', true],
  [/ (ack|acknowledge) /, 'acknowledge', 'word', false],
  [/ (req|request) (?![nb] $)/, 'request', 'word', false],
  [/ (n ?(sleep|slp)|(sleep|slp) ?[nb]) /, 'sleep', 'word', true],
  [/ (sleep|slp)(?= |in |out )/, 'sleep', 'word', false],
  [/ ack(?=(i|o|in|out) )|(?<= (i|o|in|out))ack /, 'acknowledge', 'word', false],
  [/ req(?=(i|o|in|out) )|(?<= (i|o|in|out))req /, 'request', 'word', false],
  [/ack | ack|comp | (grant|gnt) /, 'acknowledge', 'hint', false],
  [/req (?![nb] $)| req(?! [nb] $)/, 'request', 'hint', false],
  [/ valid /, 'request', 'hint', false],
  // Single letters: x_r and x_a, lr and la, x.e, Rin and Ain, r1 and a1.
  [/(?<=. |^ [lr])r $/, 'request', 'hint', false],
  [/(?<=. |^ [lr])a $/, 'acknowledge', 'hint', false],
  [/(?<=. |^ [lr])e $/, 'acknowledge', 'hint', true],
  [/^ r(?= .|(i|o|in|out) )/, 'request', 'hint', false],
  [/^ a(?= .|(i|o|in|out) )/, 'acknowledge', 'hint', false],
];

/** What a port's name says of it. */
function roleByName(port: TopPort): Role | undefined {
  const words = [...port.name.matchAll(WORD)];
  const spaced = ` ${wordsOf(port.name).join(' ')} `;
  const form = FORMS.find(([pattern]) => pattern.test(spaced));
  const match = form?.[0].exec(spaced);
  if (!form || !match) return undefined;
  // Where each character of `spaced` stands in the name, or -1 for a space.
  const places = [-1, ...words.flatMap(({ 0: word, index }) => [...[...word].map((_, i) => index + i), -1])];
  const own = places.slice(match.index, match.index + match[0].length).filter((place) => place >= 0);
  const [before, after] = [port.name.slice(0, own[0]), port.name.slice(own[own.length - 1] + 1)];
  const stem = [before.replace(/[_.]+$/, ''), after.replace(/^[_.]+/, '')].filter(Boolean).join('_');
  const [, kind, , isInverted] = form;
  // Fant's completion signals end in capitals, unlike a comparator's output.
  const evidence = /.COMP$/.test(port.name) ? 'word' : form[2];
  // As in ack_out_n. A request that rests high is not understood.
  if (!/._n$/i.test(after)) return { port, stem, kind, evidence, isInverted };
  return kind === 'request' ? undefined : { port, stem: stem.slice(0, -2), kind, evidence, isInverted: !isInverted };
}

function flaggedRoles(ports: readonly TopPort[], options: PortOptions): Role[] {
  const facing = (direction: string) => ports.filter((port) => port.direction === direction);
  const role = (kind: Role['kind'], flips: boolean) => (named: Named) => {
    const { port, fields, isInverted } = named;
    const stem = roleByName(port)?.stem ?? port.name.replace(/_[^_]*$/, '');
    return { port, kind, stem, fields, evidence: 'flag' as const, isInverted: isInverted !== flips };
  };
  const find = (flag: 'ki' | 'ko' | 'ack' | 'req' | 'sleep', what: string, candidates: readonly TopPort[]) =>
    listOf(options[flag]).map((text) => findNamed(candidates, what, `--${flag}`, text));
  const sleeps = isNone('--sleep', options.sleep) ? [] : find('sleep', 'a one-bit input', inputBits(ports));
  return [
    ...find('ki', 'an input', facing('input')).map(role('acknowledge', true)),
    ...find('ko', 'an output', facing('output')).map(role('acknowledge', true)),
    ...find('ack', 'a port', ports).map(role('acknowledge', false)),
    ...find('req', 'a port', ports).map(role('request', false)),
    ...sleeps.map(role('sleep', false)),
  ];
}

/** The roles that flags give, and those that names suggest where no flag names a port of that kind and direction. */
export function findRoles(ports: readonly TopPort[], options: PortOptions): Role[] {
  const flagged = flaggedRoles(ports, options);
  const isSettled = ({ port, kind, evidence }: Role) =>
    (evidence !== 'k' && options.held?.includes(port.name)) ||
    (kind === 'sleep' && (port.nets.length > 1 || isNone('--sleep', options.sleep))) ||
    flagged.some((other) => other.port === port || (other.kind === kind && other.port.direction === port.direction));
  const guessed = ports.flatMap((port) => (port.rails ? [] : (roleByName(port) ?? [])));
  // A controller's wire gp is the request that gp_ack answers.
  const answered = ports.flatMap((port): Role[] => {
    const named = guessed.filter(({ stem }) => stem === port.name);
    const isAnswer = (role: Role) =>
      role.kind === 'acknowledge' && role.evidence === 'word' && role.port.direction !== port.direction;
    if (port.nets.length > 1 || named.length !== 1 || !isAnswer(named[0]) || guessed.some((role) => role.port === port))
      return [];
    return [{ port, kind: 'request', stem: port.name, evidence: 'hint', isInverted: false }];
  });
  return [...flagged, ...[...guessed, ...answered].filter((role) => !isSettled(role))];
}

/** How well a handshake's name fits a field's: 0 for not at all, and more for a longer stem. */
export function fit({ stem, fields }: Pick<Role, 'stem' | 'fields'>, field: string): number {
  if (fields) return fields.includes(field) ? Infinity : 0;
  const words = wordsOf(field);
  const whole = wordsOf(stem);
  if (whole.length > 0 && whole.every((word, i) => words[i] === word)) return 2 * whole.length + 1;
  const own = ownWords(stem);
  if (own.every((word) => words.includes(word))) return 2 * own.length;
  // As carry does carryout, and insel does selector.
  const starts = own.length === 1 ? [own[0], own[0].replace(/^(in|out)/, '')] : [];
  return Number(starts.some((start) => start.length > 2 && words[0]?.startsWith(start)));
}

/** Those that fit a field best, or none. */
export function bestFits<T extends Pick<Role, 'stem' | 'fields'>>(candidates: readonly T[], field: string): T[] {
  const best = Math.max(1, ...candidates.map((candidate) => fit(candidate, field)));
  return candidates.filter((candidate) => fit(candidate, field) === best);
}
