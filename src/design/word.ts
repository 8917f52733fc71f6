import { InputError } from '../support/diagnostic.ts';
import { context } from './context.ts';
import { type Bit, FALSE, invert, TRUE } from './logic.ts';

/** Where a word is expected, a whole number does too. */
export type Operand = Word | number | bigint;

/** Bits needed to write a value: none for zero. */
export function bitsFor(value: number | bigint): number {
  return value > 0 ? value.toString(2).length : 0;
}

function checkWidth(width: number): void {
  if (!Number.isInteger(width) || width < 0) {
    throw new InputError(`cannot make a word of ${width} bits`, { remedy: 'give a whole number of at least 0' });
  }
}

/** A word with a fixed value. By default it is just wide enough for that value. */
export function constant(value: number | bigint, width = Math.max(1, bitsFor(value))): Word {
  checkWidth(width);
  if ((typeof value === 'number' && !Number.isSafeInteger(value)) || value < 0 || bitsFor(value) > width) {
    throw new InputError(`cannot write ${value} in ${width} bits`, { remedy: 'words hold unsigned whole numbers' });
  }
  const whole = BigInt(value);
  return new Word(Array.from({ length: width }, (_, i) => ((whole >> BigInt(i)) & 1n ? TRUE : FALSE)));
}

export function toWord(operand: Operand): Word {
  return operand instanceof Word ? operand : constant(operand);
}

/** Combines items pairwise in a balanced tree, keeping their order. There must be at least one. */
export function reduceTree<T>(items: readonly T[], combine: (low: T, high: T) => T): T {
  if (items.length === 1) return items[0];
  if (items.length === 0) throw new InputError('cannot combine an empty list', { remedy: 'give at least one item' });
  const half = Math.ceil(items.length / 2);
  return combine(reduceTree(items.slice(0, half), combine), reduceTree(items.slice(half), combine));
}

/** Below this width a comparison is a chain of majority gates; above it, a tree of such chains. */
const LONGEST_COMPARISON_CHAIN = 6;

/** An unsigned number in hardware. The narrower of two operands is extended with zeros. */
export class Word {
  /** `bits` run from the least significant. */
  constructor(readonly bits: readonly Bit[]) {}

  get width(): number {
    return this.bits.length;
  }

  /** Bits `start` up to but not including `end`. */
  slice(start: number, end = this.width): Word {
    if (!(Number.isInteger(start) && Number.isInteger(end) && 0 <= start && start <= end && end <= this.width)) {
      throw new InputError(`cannot take bits ${start} up to ${end} because the word has ${this.width}`);
    }
    return new Word(this.bits.slice(start, end));
  }

  /** One bit, where 0 is the least significant. */
  bit(index: number): Word {
    return this.slice(index, index + 1);
  }

  /** The `count` most significant bits. */
  top(count = 1): Word {
    return this.slice(this.width - count);
  }

  /** One word for each bit, least significant first. */
  split(): Word[] {
    return this.bits.map((bit) => new Word([bit]));
  }

  /** Cuts bits off the top, or adds zeros there. */
  resize(width: number): Word {
    checkWidth(width);
    return new Word(Array.from({ length: width }, (_, i) => this.bits[i] ?? FALSE));
  }

  /** The bits in the opposite order. */
  reverse(): Word {
    return new Word(this.bits.toReversed());
  }

  /** Copies of this word, side by side. */
  repeat(times: number): Word {
    return new Word(Array.from({ length: times }, () => this.bits).flat());
  }

  /** Inverts every bit. */
  not(): Word {
    return new Word(this.bits.map(invert));
  }

  /** Bitwise AND. */
  and(other: Operand): Word {
    return this.zip(other, (a, b) => context().logic.and(a, b));
  }

  /** Bitwise OR. */
  or(other: Operand): Word {
    return this.zip(other, (a, b) => context().logic.or(a, b));
  }

  /** Bitwise exclusive OR. */
  xor(other: Operand): Word {
    return this.zip(other, (a, b) => context().logic.xor(a, b));
  }

  /** This word where the one-bit condition holds, and else zero. */
  onlyIf(condition: Word): Word {
    return this.and(new Word([condition.asBit()]).repeat(this.width));
  }

  /** A ripple-carry sum, as wide as the wider operand. Resize first to keep the carry. */
  add(other: Operand, carryIn: Operand = 0): Word {
    const { logic } = context();
    let carry = toWord(carryIn).asBit();
    return this.zip(other, (a, b) => {
      const sum = logic.sum(a, b, carry);
      carry = logic.majority(a, b, carry);
      return sum;
    });
  }

  /** The difference, which wraps around below zero. */
  sub(other: Operand): Word {
    const [a, b] = this.aligned(other);
    return a.add(b.not(), 1);
  }

  /** 1 if any bit is 1. */
  any(): Word {
    return this.not().all().not();
  }

  /** 1 if every bit is 1. */
  all(): Word {
    return this.width === 0 ? constant(1) : reduceTree(this.split(), (a, b) => a.and(b));
  }

  /** 1 if an odd number of bits are 1. */
  parity(): Word {
    return this.width === 0 ? constant(0) : reduceTree(this.split(), (a, b) => a.xor(b));
  }

  /** 1 if the two are equal. */
  eq(other: Operand): Word {
    return this.ne(other).not();
  }

  /** 1 if the two differ. */
  ne(other: Operand): Word {
    return this.xor(other).any();
  }

  /** 1 if this word is less. Words are unsigned. */
  lt(other: Operand): Word {
    const { logic } = context();
    const [a, b] = this.aligned(other);
    if (a.width <= LONGEST_COMPARISON_CHAIN) {
      return new Word([a.bits.reduce((less, bit, i) => logic.majority(invert(bit), b.bits[i], less), FALSE)]);
    }
    const half = a.width >> 1;
    const [aHigh, bHigh] = [a.slice(half), b.slice(half)];
    return aHigh.eq(bHigh).choose(a.slice(0, half).lt(b.slice(0, half)), aHigh.lt(bHigh));
  }

  /** 1 if this word is greater. */
  gt(other: Operand): Word {
    return toWord(other).lt(this);
  }

  /** 1 if this word is less or equal. */
  le(other: Operand): Word {
    return this.gt(other).not();
  }

  /** 1 if this word is greater or equal. */
  ge(other: Operand): Word {
    return this.lt(other).not();
  }

  /** Shifts toward the top, keeping the width. A word as the distance gives a barrel shifter. */
  shl(distance: number | Word): Word {
    if (distance instanceof Word) {
      return distance.split().reduceRight<Word>((word, bit, i) => bit.choose(word.shl(2 ** i), word), this);
    }
    if (!Number.isInteger(distance) || distance < 0) throw new InputError(`cannot shift by ${distance} bits`);
    return new Word(this.bits.map((_, i) => this.bits[i - distance] ?? FALSE));
  }

  /** Shifts toward bit 0, and fills with zeros. */
  shr(distance: number | Word): Word {
    return this.reverse().shl(distance).reverse();
  }

  /** Rotates toward the top. */
  rotl(distance: number): Word {
    if (!Number.isInteger(distance)) throw new InputError(`cannot rotate by ${distance} bits`);
    const { width } = this;
    return new Word(this.bits.map((_, i) => this.bits[(((i - distance) % width) + width) % width]));
  }

  /** Rotates toward bit 0. */
  rotr(distance: number): Word {
    return this.rotl(-distance);
  }

  /** A multiplexer with this one-bit word as its select. */
  choose(ifOne: Operand, ifZero: Operand): Word {
    const select = this.asBit();
    return toWord(ifOne).zip(ifZero, (one, zero) => context().logic.mux(select, one, zero));
  }

  /** Gives the word a name to find it by in waves. */
  named(name: string): Word {
    const { labels, logic } = context();
    labels.push({ name, bits: this.bits, block: logic.block });
    return this;
  }

  /** The only bit of a one-bit word. */
  asBit(): Bit {
    if (this.width === 1) return this.bits[0];
    throw new InputError(`cannot use a word of ${this.width} bits as a condition or carry`, {
      remedy: 'reduce it to one bit, with `any` or a comparison',
    });
  }

  private aligned(other: Operand): [Word, Word] {
    // A zero needs no bit, so that it never widens an empty word.
    const word = other instanceof Word ? other : constant(other, bitsFor(other));
    const width = Math.max(this.width, word.width);
    return [this.resize(width), word.resize(width)];
  }

  private zip(other: Operand, combine: (a: Bit, b: Bit) => Bit): Word {
    const [a, b] = this.aligned(other);
    return new Word(a.bits.map((bit, i) => combine(bit, b.bits[i])));
  }
}
