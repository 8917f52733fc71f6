import type { Scenario } from './scenario.ts';
import type { Sent } from './testbed.ts';

/** What a scenario shows, and the tokens that had gone in by then. */
export interface Sighting {
  timePs: number;
  tokens: readonly Sent[];
}

export interface ShrinkOptions {
  trials: number;
  /** Transitions that the trials for one finding may take. */
  work: number;
  /** Tokens that the caller chose may be dropped but never altered, since not every value need be legal. */
  mayAlter: boolean;
}

function* fewerTokens(current: () => Scenario): Generator<Scenario> {
  for (let size = current().tokens.length; size > 1; ) {
    size = Math.ceil(size / 2);
    for (let start = 0; start < current().tokens.length; ) {
      const before = current();
      yield { ...before, tokens: before.tokens.toSpliced(start, size) };
      if (current() === before) start += size;
    }
  }
}

function* shorterDelays(current: () => Scenario): Generator<Scenario> {
  for (let before: Scenario | undefined; before !== current(); ) {
    before = current();
    if (before.slow.some(({ delayPs }) => delayPs > 1000)) {
      yield { ...before, slow: before.slow.map((one) => ({ ...one, delayPs: one.delayPs / 10 })) };
    }
  }
}

/** Clears each field in all tokens at once and then in each, and at last bit by bit. */
function* smallerValues(current: () => Scenario): Generator<Scenario> {
  function* masking(field: string, mask: bigint, only?: number): Generator<Scenario> {
    const { tokens } = current();
    const touches = ({ token }: Sent, i: number) => (only ?? i) === i && ((token[field] ?? 0n) & mask) !== 0n;
    if (!tokens.some(touches)) return;
    const cleared = (sent: Sent) => ({ ...sent, token: { ...sent.token, [field]: sent.token[field] & ~mask } });
    yield { ...current(), tokens: tokens.map((sent, i) => (touches(sent, i) ? cleared(sent) : sent)) };
  }
  const fields = new Set(current().tokens.flatMap(({ token }) => Object.keys(token)));
  const targets = current().tokens.length > 1 ? [undefined, ...current().tokens.keys()] : [undefined];
  for (const only of targets) for (const field of fields) yield* masking(field, -1n, only);
  for (const only of targets) {
    for (const field of fields) {
      const all = current().tokens.reduce((bits, { token }) => bits | (token[field] ?? 0n), 0n);
      for (let bit = all.toString(2).length - 1; bit >= 0; bit--) yield* masking(field, 1n << BigInt(bit), only);
    }
  }
}

/** A scenario that `look` still sees the fault in, and from which nothing more can go within the trials allowed. */
export function shrink<S extends Sighting>(
  start: Scenario,
  first: S,
  look: (scenario: Scenario) => S | undefined,
  { trials, mayAlter }: ShrinkOptions,
  isSpent: () => boolean,
): { scenario: Scenario; sighting: S } {
  let best = { scenario: start, sighting: first };
  const current = () => best.scenario;
  function* candidates(): Generator<Scenario> {
    if (first.tokens.length < start.tokens.length) yield { ...start, tokens: first.tokens };
    if (current().tokens.length > 0) yield { ...current(), tokens: [] };
    yield* fewerTokens(current);
    yield* shorterDelays(current);
    if (mayAlter) yield* smallerValues(current);
  }
  let left = trials;
  for (const scenario of candidates()) {
    if (left-- <= 0 || isSpent()) break;
    const sighting = look(scenario);
    if (sighting) best = { scenario, sighting };
  }
  return best;
}
