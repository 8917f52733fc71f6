import { bitsFor, cat, constant, decode, firstValid, type Word } from '../../design/index.ts';

/**
 * The paper's output selector, for a power of two of requests: `grants` has the lowest request alone, if `enable` is set,
 * and `carry` says whether there is any. Carries go up the tree, and enables come back down.
 */
export function selectFirst(requests: Word, enable: Word): { grants: Word; carry: Word } {
  const carry = requests.any();
  if (requests.width === 2) {
    const [first, second] = requests.split();
    return { carry, grants: cat(second.and(first.not()), first).onlyIf(enable) };
  }
  const halves = [requests.slice(0, requests.width / 2), requests.top(requests.width / 2)];
  const enables = selectFirst(cat(halves[1].any(), halves[0].any()), enable).grants;
  const [low, high] = halves.map((half, i) => selectFirst(half, enables.bit(i)).grants);
  return { carry, grants: cat(high, low) };
}

/** The paper's coder, for a power of two of lines, from four: the place of the one high line from 1, or 0 for none. */
export function codeOneHot(lines: Word): Word {
  if (lines.width === 4) {
    const [a1, a2, a3, a4] = lines.split();
    return cat(a4, a2.or(a3), a1.or(a3));
  }
  const n = lines.width / 2;
  const k = Math.log2(n);
  const [a, b, c] = [0, n / 2, n].map((start) => codeOneHot(lines.slice(start, start + n)));
  return cat(c.bit(k), b.bit(k - 1).or(c.bit(k - 1)), a.or(c).slice(0, k));
}

/** The bit of an output that is numbered from 1. None is set for 0, or for a number past the last. */
export const lineOf = (output: Word, ports: number): Word => decode(output, ports + 1).slice(1);

/** Ways to find the lowest request, as a one-hot word and as its number from 1. */
export const SELECTORS = {
  recursive(requests: Word): { grants: Word; output: Word } {
    const { grants } = selectFirst(requests, constant(1));
    return { grants, output: codeOneHot(grants) };
  },
  /** The paper's baseline: a loop that stops at the first set bit, which is a chain of multiplexers. */
  scan(requests: Word): { grants: Word; output: Word } {
    const none = constant(0, bitsFor(requests.width));
    const output = requests.split().reduceRight((later, request, i) => request.choose(i + 1, later), none);
    return { grants: lineOf(output, requests.width), output };
  },
  /** The same loop with its multiplexers in a balanced tree, as a synthesis tool may arrange them. */
  'balanced-scan'(requests: Word): { grants: Word; output: Word } {
    const bits = bitsFor(requests.width);
    const { valid, value } = firstValid(requests.split().map((valid, i) => ({ valid, value: constant(i + 1, bits) })));
    const output = value.onlyIf(valid);
    return { grants: lineOf(output, requests.width), output };
  },
};

export type SelectorKind = keyof typeof SELECTORS;
