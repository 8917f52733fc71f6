import { InputError } from '../support/diagnostic.ts';
import type { Field } from './graph.ts';
import { bitsFor, Word } from './word.ts';

/** Widths in bits, nested in records and arrays as deep as you like. */
export type Shape = number | readonly Shape[] | { readonly [field: string]: Shape };
/** The words of a shape. */
export type Words<S> = S extends number
  ? Word
  : S extends readonly (infer Item)[]
    ? Words<Item>[]
    : { -readonly [K in keyof S]: Words<S[K]> };
/** Numbers for a shape or for a record of words. What is left out is zero, and a bigint may stand for any part. */
export type Values<S> = S extends number | Word
  ? number | bigint | boolean
  : S extends readonly (infer Item)[]
    ? bigint | readonly (Values<Item> | undefined)[]
    : bigint | { readonly [K in keyof S]?: Values<S[K]> };

type Branch = Record<string, unknown>;
const isBranch = (value: unknown): value is Branch =>
  Array.isArray(value) ||
  (typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype);

/** Rebuilds nested records and arrays with each leaf replaced. A leaf's name is its path, joined by underscores. */
export function mapLeaves(
  tree: unknown,
  replace: (leaf: unknown, name: string, twin: unknown) => unknown,
  twinTree?: unknown,
  name = '',
): unknown {
  if (!isBranch(tree)) return replace(tree, name || 'value', twinTree);
  const child = (value: unknown, key: string | number) =>
    mapLeaves(value, replace, isBranch(twinTree) ? twinTree[key] : undefined, name ? `${name}_${key}` : `${key}`);
  if (Array.isArray(tree)) return tree.map(child);
  return Object.fromEntries(
    Object.entries(tree).flatMap(([key, value]) => (value === undefined ? [] : [[key, child(value, key)]])),
  );
}

export function expectWord(leaf: unknown, name: string): Word {
  if (leaf instanceof Word) return leaf;
  throw new InputError(`cannot use field ${name} because it is not a word`, {
    remedy: 'write a number as `constant(value, width)`, and return a RAM access from `stage` only',
  });
}

/** Rebuilds a record of words. `twin` is the value at the same place in another record. */
export function mapWords<T>(tree: T, replace: (word: Word, name: string, twin: unknown) => Word, twins?: unknown): T {
  return mapLeaves(tree, (leaf, name, twin) => replace(expectWord(leaf, name), name, twin), twins) as T;
}

export function fieldsOf(tree: unknown): Field[] {
  const fields: Field[] = [];
  mapLeaves(tree, (leaf, name) => fields.push({ name, bits: expectWord(leaf, name).bits }));
  return fields;
}

export function wordsOf<S extends Shape>(shape: S, make: (width: number) => Word): Words<S> {
  return mapLeaves(shape, (width, name) => {
    if (typeof width === 'number' && Number.isInteger(width) && width >= 0) return make(width);
    throw new InputError(`cannot make field ${name} because ${width} is not a width in bits`);
  }) as Words<S>;
}

export function shapeOf(tree: unknown): Shape {
  return mapLeaves(tree, (leaf, name) => expectWord(leaf, name).width) as Shape;
}

/** The number of bits in all the fields of a shape. */
export function widthOf(shape: Shape): number {
  return typeof shape === 'number' ? shape : Object.values(shape).reduce((sum: number, s) => sum + widthOf(s), 0);
}

/** All words of a record as one, the first field in the lowest bits. */
export function pack(tree: unknown): Word {
  return new Word(fieldsOf(tree).flatMap((field) => field.bits));
}

/** Splits a word into a record of that shape. It undoes `pack`. */
export function unpack<S extends Shape>(shape: S, word: Word): Words<S> {
  let end = 0;
  return wordsOf(shape, (width) => {
    end += width;
    return word.slice(end - width, end);
  });
}

/** Packs words that may be narrower than their place in a shape, or one word that stands for all of it. */
export function packAs(shape: Shape, tree: unknown, what: string): Word {
  const fit = (width: unknown, name: string, leaf: unknown) => {
    const word = expectWord(leaf, name);
    if (word.width <= Number(width)) return word.resize(Number(width));
    throw new InputError(`cannot put ${word.width} bits into ${name} of ${what} because it has ${width}`, {
      remedy: 'cut the word with `resize`, or widen the field',
    });
  };
  return pack(mapLeaves(tree instanceof Word ? widthOf(shape) : shape, fit, tree));
}

/** A function that packs numbers as `pack` does words. */
export function packerOf<S extends Shape>(shape: S, name = 'value'): (values: Values<S> | undefined) => bigint {
  const width = widthOf(shape);
  let offset = 0;
  const parts = Object.entries(typeof shape === 'number' ? {} : shape).map(([key, part]: [string, Shape]) => {
    const shift = BigInt(offset);
    offset += widthOf(part);
    return { key, shift, packPart: packerOf(part, key) as (values: unknown) => bigint };
  });
  const limit = 1n << BigInt(width);
  return (values: unknown) => {
    if (values === undefined || values === 0 || values === false) return 0n;
    if (isBranch(values) && typeof shape !== 'number') {
      if (Array.isArray(values) && values.length > parts.length) {
        throw new InputError(`cannot store ${values.length} items in ${name} because it holds ${parts.length}`);
      }
      let packed = 0n;
      for (const { key, shift, packPart } of parts) {
        const part = values[key];
        if (part || Number.isNaN(part)) packed |= packPart(part) << shift;
      }
      return packed;
    }
    const whole = typeof values === 'bigint' || values === true || Number.isSafeInteger(values);
    const value = whole ? BigInt(values as bigint | number | boolean) : -1n;
    if (value >= 0n && value < limit) return value;
    throw new InputError(`cannot store ${values} in ${name} because it holds ${width} bits`, {
      remedy: value > 0n ? `it needs ${bitsFor(value)}` : 'give an unsigned whole number',
    });
  };
}
