import { InputError } from '../support/diagnostic.ts';
import { context } from './context.ts';
import { type Bit, invert, isConstant, TRUE } from './logic.ts';
import { expectWord, mapWords } from './record.ts';
import { bitsFor, constant, reduceTree, Word } from './word.ts';

/** Joins words, the most significant first, as Verilog's braces do. */
export function cat(...words: readonly Word[]): Word {
  return new Word(words.toReversed().flatMap((word) => word.bits));
}

function zipRecords<T>(first: T, second: T, combine: (a: Bit, b: Bit) => Bit): T {
  const zip = (a: Word, name: string, twin: unknown) => {
    const b = expectWord(twin, name);
    const width = Math.max(a.width, b.width);
    const others = b.resize(width).bits;
    return new Word(a.resize(width).bits.map((bit, i) => combine(bit, others[i])));
  };
  return mapWords(first, zip, second);
}

/** Zero, in the shape of a word or record. */
export function zeroed<T>(like: T): T {
  return mapWords(like, (word) => constant(0, word.width));
}

/** A multiplexer over words or whole records. */
export function mux<T>(select: Word, ifOne: T, ifZero: T): T {
  const bit = select.asBit();
  return zipRecords(ifOne, ifZero, (one, zero) => context().logic.mux(bit, one, zero));
}

/**
 * Logic that sees no wavefront, and so spends no energy, unless the condition holds. `otherwise` is zero by default;
 * given as a function, it is such a region too.
 */
export function when<T>(condition: Word, build: () => T, otherwise?: T | (() => T)): T {
  const { logic } = context();
  const select = logic.enter(condition.asBit());
  const inside = (bit: Bit, make: () => T) => logic.within(isConstant(bit) ? logic.region : logic.open(bit), make);
  const inner = inside(select, build);
  if (otherwise instanceof Function) {
    return zipRecords(inner, inside(invert(select), otherwise), (one, zero) => logic.either(select, one, zero));
  }
  return zipRecords(inner, otherwise ?? zeroed(inner), (one, zero) => logic.leave(select, one, zero));
}

/** Walks an index's bits from the top. Where options run out, a bit is ignored. */
export function byIndex<T>(
  index: Word,
  count: number,
  option: (position: number) => T,
  branch: (bit: Word, ifOne: () => T, ifZero: () => T) => T,
): T {
  const needed = bitsFor(count - 1);
  if (count === 0 || index.width < needed) {
    throw new InputError(`cannot choose among ${count} options with an index of ${index.width} bits`);
  }
  const walk = (first: number, level: number): T => {
    if (level < 0) return option(first);
    const low = () => walk(first, level - 1);
    return first + 2 ** level < count
      ? branch(index.bit(level), () => walk(first + 2 ** level, level - 1), low)
      : low();
  };
  return walk(0, needed - 1);
}

/** `options[index]`, as a tree of multiplexers. An index past the end gives one of the options. */
export function select<T>(index: Word, options: readonly T[]): T {
  return byIndex(
    index,
    options.length,
    (position) => options[position],
    (bit, ifOne, ifZero) => mux(bit, ifOne(), ifZero()),
  );
}

/** The OR of the options whose bit is set: with one bit set, that option. */
export function selectOneHot<T>(oneHot: Word, options: readonly T[]): T {
  const { logic } = context();
  const gated = options.map((option, i) => mapWords(option, (word) => word.onlyIf(oneHot.bit(i))));
  return reduceTree(gated, (a, b) => zipRecords(a, b, (x, y) => logic.or(x, y)));
}

/** The value of the first option that is valid, or of the last if none is. */
export function firstValid<T>(options: readonly { valid: Word; value: T }[]): { valid: Word; value: T } {
  return reduceTree(options, (a, b) => ({ valid: a.valid.or(b.valid), value: mux(a.valid, a.value, b.value) }));
}

/** One bit for each of the first `count` values, set for the index's own. */
export function decode(index: Word, count = 2 ** index.width): Word {
  return new Word(Array.from({ length: count }, (_, value) => index.eq(value).asBit()));
}

/** The zeros above the highest one; the width when there is none. */
export function leadingZeros(word: Word): Word {
  const countWidth = bitsFor(word.width);
  const count = (part: Word): Word => {
    if (part.width === 1) return constant(0, 0);
    const [high, low] = [part.top(part.width / 2), part.slice(0, part.width / 2)];
    return cat(high.any().not(), mux(high.any(), count(high), count(low)));
  };
  const padding = new Word([TRUE]).repeat(2 ** countWidth - word.width);
  return count(cat(word, padding));
}

/** Adds three words bit by bit. Their total is `sum` plus twice `carry`. */
export function fullAdd(a: Word, b: Word, c: Word): { sum: Word; carry: Word } {
  const { logic } = context();
  const width = Math.max(a.width, b.width, c.width);
  const [x, y, z] = [a, b, c].map((word) => word.resize(width).bits);
  return {
    sum: new Word(x.map((bit, i) => logic.sum(bit, y[i], z[i]))),
    carry: new Word(x.map((bit, i) => logic.majority(bit, y[i], z[i]))),
  };
}

/** How many bits of a word are 1. */
export function countOnes(word: Word): Word {
  if (word.width <= 1) return word;
  const rest = word.slice(1);
  const half = rest.width >> 1;
  const [low, high] = [countOnes(rest.slice(0, half)), countOnes(rest.slice(half))];
  return low.resize(bitsFor(word.width)).add(high, word.bit(0));
}
