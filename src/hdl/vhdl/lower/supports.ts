import type { Node } from '../model/scope.ts';
import { flatten } from '../model/values.ts';
import { scalarsIn, signalsIn, type Usage } from './usage.ts';

const readBy = (nodes: readonly Node[]) => scalarsIn(signalsIn(nodes));

/** For each scalar of a value, the signals that it depends on. Nothing if the expression does not tell them apart. */
function dependencies({ value, signal, form, operands }: Node): number[][] | undefined {
  if (value !== undefined) return flatten(value).map(() => []);
  if (signal?.layout !== undefined) return flatten(signal.layout).map((scalar) => [scalar]);
  if (!form) return undefined;
  const parts: number[][][] = [];
  for (const operand of operands) {
    const isScalar = operand.type.kind === 'enumeration';
    const part = dependencies(operand) ?? (isScalar ? [readBy([operand])] : undefined);
    if (!part) return undefined;
    parts.push(part);
  }
  if (form === 'joined') return parts.flat();
  const length = Math.max(...parts.map((part) => part.length));
  return Array.from({ length }, (_, i) => parts.flatMap((part) => part[i] ?? part[0] ?? []));
}

/** For each signal that a process drives, those that it may depend on. Nothing if some has more than `most`. */
export function supportsOf(usage: Usage, most: number): Map<number, Set<number>> | undefined {
  const { drives, reads, assignments } = usage;
  if (!usage.isTransparent || assignments.some(({ target }) => target.signal?.layout === undefined))
    return reads.size > most ? undefined : new Map([...drives].map((output) => [output, reads]));
  const supports = new Map([...drives].map((output) => [output, new Set<number>()]));
  for (const { target, value, guards } of assignments) {
    const outputs = readBy([target]);
    const found = dependencies(value);
    const each = found?.length === outputs.length ? found : undefined;
    const common = new Set(readBy(each ? guards : [...guards, value]));
    for (const [i, output] of outputs.entries()) {
      const support = supports.get(output) as Set<number>;
      for (const input of [...common, ...(each?.[i] ?? [])]) support.add(input);
      if (support.size > most) return undefined;
    }
  }
  return supports;
}

/**
 * Gives each input a digit such that no output has two inputs with the same. Counting through the digits then tries
 * every output on all its cases at once, however wide the vectors are.
 */
export function assignDigits(supports: Iterable<Set<number>>): Map<number, number> {
  const supportsWith = new Map<number, Set<number>[]>();
  for (const support of new Set(supports)) {
    for (const input of support) {
      if (!supportsWith.has(input)) supportsWith.set(input, []);
      supportsWith.get(input)?.push(support);
    }
  }
  const digits = new Map<number, number>();
  for (const [input, sharing] of supportsWith) {
    const taken = new Set(sharing.flatMap((support) => [...support].map((other) => digits.get(other))));
    let digit = 0;
    while (taken.has(digit)) digit++;
    digits.set(input, digit);
  }
  return digits;
}
