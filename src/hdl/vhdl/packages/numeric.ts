import { fail, type Position } from '../../sources.ts';
import { RELATIONS, shifted } from '../analyse/operators.ts';
import { matchesLogic } from '../lower/cases.ts';
import { type Frame, WARNING } from '../model/frame.ts';
import { BOOLEAN, INTEGER, Logic, NATURAL, STD_LOGIC, STD_ULOGIC, STD_ULOGIC_VECTOR } from '../model/standard.ts';
import { arrayType, type Type } from '../model/types.ts';
import { type Composite, descending, itemsOf, scalarsOf, type Value } from '../model/values.ts';
import { declareVectorLogic, matchingEquality, toX01 } from './logic.ts';
import { NativePackage } from './native.ts';
import { extended, fits, numberIn, order, vectorOf } from './numbers.ts';

export const UNSIGNED = arrayType('unsigned', NATURAL, STD_LOGIC);
export const SIGNED = arrayType('signed', NATURAL, STD_LOGIC);

const warn = (frame: Frame, at: Position, message: string) =>
  frame.context.report(at, 'assertion', WARNING, `NUMERIC_STD.${message}`);

const DIVISIONS = new Map<string, (a: bigint, b: bigint) => bigint>([
  ['/', (a, b) => a / b],
  ['rem', (a, b) => a % b],
  ['mod', (a, b) => ((a % b) + b) % b],
]);

/** Declares the arithmetic of one type of vector. */
class Arithmetic {
  private readonly whole: Type;
  /** Two vectors, and a vector with an integer on either side. */
  private readonly pairs: Type[][];

  constructor(
    private readonly made: NativePackage,
    private readonly type: Type,
    private readonly isSigned: boolean,
  ) {
    this.whole = isSigned ? INTEGER : NATURAL;
    this.pairs = [
      [type, type],
      [type, this.whole],
      [this.whole, type],
    ];
  }

  private numberOf(value: Value): bigint | undefined {
    return typeof value === 'number' ? BigInt(value) : numberIn(value, this.isSigned);
  }

  private toVector(number: number, length: number, frame: Frame, at: Position): Composite {
    if (length > 0 && !fits(BigInt(number), length, this.isSigned))
      warn(frame, at, `TO_${this.isSigned ? '' : 'UN'}SIGNED: vector truncated`);
    return vectorOf(BigInt(number), length, at);
  }

  private combined(
    a: Value,
    b: Value,
    length: number,
    operate: (a: bigint, b: bigint) => bigint,
    at: Position,
  ): Composite {
    const [first, second] = [this.numberOf(a), this.numberOf(b)];
    const isNull = [a, b].some((each) => typeof each !== 'number' && itemsOf(each).length === 0);
    return vectorOf(
      first === undefined || second === undefined || isNull ? undefined : operate(first, second),
      isNull ? 0 : length,
      at,
    );
  }

  sums(): void {
    const { made, type } = this;
    const sizes = { '+': Math.max, '-': Math.max, '*': (a: number, b: number) => a + b };
    const operations = {
      '+': (a: bigint, b: bigint) => a + b,
      '-': (a: bigint, b: bigint) => a - b,
      '*': (a: bigint, b: bigint) => a * b,
    };
    for (const name of ['+', '-', '*'] as const) {
      for (const operands of name === '*' ? this.pairs : [...this.pairs, [type, STD_ULOGIC], [STD_ULOGIC, type]]) {
        made.operator(name, operands, type, (args, frame, at) => {
          const [a, b] = args.map((arg, i) => {
            if (typeof arg !== 'number') return arg;
            const { length } = itemsOf(args[1 - i]);
            return operands[i] === STD_ULOGIC
              ? extended([arg], length, Logic.ZERO, at)
              : this.toVector(arg, length, frame, at);
          });
          return this.combined(a, b, sizes[name](itemsOf(a).length, itemsOf(b).length), operations[name], at);
        });
      }
    }
    if (!this.isSigned) return;
    made.operator('-', [type], type, ([a], _, at) => this.combined(a, 0, itemsOf(a).length, (n) => -n, at));
    made.operator('abs', [type], type, ([a], _, at) =>
      this.combined(a, 0, itemsOf(a).length, (n) => (n < 0n ? -n : n), at),
    );
  }

  divisions(): void {
    for (const [name, divide] of DIVISIONS) {
      for (const operands of this.pairs) {
        this.made.operator(name, operands, this.type, ([a, b], _, at) => {
          const sizing = typeof a === 'number' || (name !== '/' && typeof b !== 'number') ? b : a;
          return this.combined(
            a,
            b,
            itemsOf(sizing).length,
            (x, y) => (y === 0n ? fail(at, 'cannot divide by zero') : divide(x, y)),
            at,
          );
        });
      }
    }
  }

  comparisons(): void {
    const { made, type } = this;
    for (const [name, holds] of RELATIONS) {
      const compare = (args: Value[]) => {
        const [a, b] = args.map((arg) => this.numberOf(arg));
        return a === undefined || b === undefined ? undefined : Number(holds(order(a, b)));
      };
      for (const operands of this.pairs) {
        made.operator(name, operands, BOOLEAN, (args, frame, at) => {
          const isNull = args.some((arg) => typeof arg !== 'number' && itemsOf(arg).length === 0);
          const result = isNull ? undefined : compare(args);
          if (result === undefined)
            warn(
              frame,
              at,
              `"${name}": ${isNull ? 'null argument' : 'metavalue'} detected, returning ${name === '/=' ? 'TRUE' : 'FALSE'}`,
            );
          return result ?? Number(name === '/=');
        });
        made.operator(`?${name}`, operands, STD_ULOGIC, (args) => {
          const result = compare(args);
          if (result !== undefined) return Logic.ZERO + result;
          const matched = name === '=' || name === '/=' ? matchingEquality(args[0], args[1]) : Logic.X;
          return name === '/=' && matched >= Logic.ZERO ? matched ^ 1 : matched;
        });
      }
    }
    for (const [name, sign] of [
      ['minimum', -1],
      ['maximum', 1],
    ] as const) {
      made.routine(name, { l: type, r: type }, type, ([a, b], _, at) =>
        this.combined(
          a,
          b,
          Math.max(itemsOf(a).length, itemsOf(b).length),
          (x, y) => (order(x, y) === sign ? x : y),
          at,
        ),
      );
    }
  }

  conversions(maker: string): void {
    const { made, type, whole, isSigned } = this;
    made.routine('to_integer', { arg: type }, whole, ([arg], frame, at) => {
      const number = itemsOf(arg).length > 0 ? this.numberOf(arg) : undefined;
      if (number === undefined)
        warn(frame, at, `TO_INTEGER: ${itemsOf(arg).length > 0 ? 'metavalue' : 'null'} detected, returning 0`);
      return fits(number ?? 0n, 32, true) ? Number(number ?? 0n) : fail(at, `cannot hold ${number} in an integer`);
    });
    for (const size of [NATURAL, type]) {
      const lengthOf = (value: Value) => (typeof value === 'number' ? value : itemsOf(value).length);
      const [sizeName, newName] = size === type ? ['size_res', 'size_res'] : ['size', 'new_size'];
      made.routine(maker, { arg: whole, [sizeName]: size }, type, ([arg, length], frame, at) =>
        this.toVector(arg as number, lengthOf(length), frame, at),
      );
      made.routine('resize', { arg: type, [newName]: size }, type, ([arg, length], _, at) => {
        const sign = isSigned ? scalarsOf(arg)[0] : undefined;
        const result = extended(scalarsOf(arg), lengthOf(length), sign ?? Logic.ZERO, at);
        if (sign !== undefined && result.items.length > 0) result.items[0] = sign;
        return result;
      });
    }
    const shift = (operator: string, arg: Value, count: Value) =>
      descending(shifted(operator, arg, count as number, Logic.ZERO).items);
    const right = isSigned ? 'sra' : 'srl';
    for (const [name, operator] of Object.entries({
      shift_left: 'sll',
      shift_right: right,
      rotate_left: 'rol',
      rotate_right: 'ror',
    }))
      made.routine(name, { arg: type, count: NATURAL }, type, ([arg, count]) => shift(operator, arg, count));
    for (const [name, sign] of [
      ['sla', 1],
      ['sra', -1],
    ] as const)
      made.operator(name, [type, INTEGER], type, ([arg, count]) =>
        shift(sign * (count as number) > 0 ? 'sll' : right, arg, Math.abs(count as number)),
      );
    for (const [name, find] of [
      ['find_leftmost', 'findIndex'],
      ['find_rightmost', 'findLastIndex'],
    ] as const) {
      made.routine(name, { arg: type, y: STD_ULOGIC }, INTEGER, ([arg, y]) => {
        const place = scalarsOf(arg)[find]((value) => toX01(value) === y);
        return place < 0 ? -1 : (arg as Composite).left + place * (arg as Composite).step;
      });
    }
  }

  declare(maker: string): void {
    this.sums();
    this.divisions();
    this.comparisons();
    this.conversions(maker);
  }
}

/** `numeric_std`, without its procedures for text. */
export function numericPackage(): NativePackage {
  const made = new NativePackage();
  for (const type of [UNSIGNED, SIGNED]) {
    for (const prefix of ['', 'u_', 'unresolved_']) made.type(type, prefix + type.name);
    new Arithmetic(made, type, type === SIGNED).declare(`to_${type.name}`);
    declareVectorLogic(made, type, descending, type === SIGNED);
  }
  for (const type of [STD_ULOGIC, STD_ULOGIC_VECTOR, UNSIGNED, SIGNED])
    made.routine('std_match', { l: type, r: type }, BOOLEAN, ([l, r]) => Number(matchesLogic(l, r)));
  return made;
}

export function numericUnsignedPackage(): NativePackage {
  const made = new NativePackage();
  new Arithmetic(made, STD_ULOGIC_VECTOR, false).declare(
    'to_stdlogicvector to_stdulogicvector to_std_logic_vector to_slv to_sulv',
  );
  return made;
}
