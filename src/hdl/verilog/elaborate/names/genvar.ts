import { type Data, NO_BIT, type Shape, vector } from '../../../processes/expressions/data.ts';
import { compileNumber, type Environment, selectBits } from '../../../processes/expressions/evaluate.ts';
import { type Constant, constant, convert } from '../../../processes/expressions/typed.ts';
import { fail, type Position } from '../../../sources.ts';
import type { Expression, GenerateLoop } from '../../syntax.ts';
import { Block } from '../model/body.ts';
import { Binder, NEEDS_INTERPRETER } from './bind.ts';

const INTEGER = vector(32, true);

/** The value of a loop's variable within one of its blocks. */
export class Genvar {
  readonly kind = 'parameter';

  constructor(
    readonly index: number,
    private readonly at: Position,
  ) {}

  value(): { constant: Constant; shape: Shape } {
    return { constant: constant(this.at, this.index), shape: INTEGER };
  }
}

const INTEGER_OPERATORS = new Map<string, (a: number, b: number) => number | undefined>([
  ['+', (a, b) => (a + b) | 0],
  ['-', (a, b) => (a - b) | 0],
  ['*', Math.imul],
  ['/', (a, b) => (b === 0 ? undefined : (a / b) | 0)],
  ['%', (a, b) => (b === 0 ? undefined : (a % b) | 0)],
]);

const asInteger = ({ width, signed, real, unknown, value }: Omit<Constant, 'kind'>) =>
  width === 32 && signed && !real && !unknown ? Number(value) | 0 : undefined;

/** An index such as `2 * i + 1`, whose operands are all signed 32-bit constants and so need no sizing. */
export function integerIndex(expression: Expression, block: Block): number | undefined {
  if (expression.kind === 'number') return asInteger(expression);
  if (expression.kind === 'name') {
    const entry = block.find(expression.name);
    if (entry instanceof Genvar) return entry.index | 0;
    return entry?.kind === 'parameter' ? asInteger(entry.value().constant) : undefined;
  }
  if (expression.kind !== 'binary') return undefined;
  const left = integerIndex(expression.left, block);
  const right = integerIndex(expression.right, block);
  return left === undefined || right === undefined
    ? undefined
    : INTEGER_OPERATORS.get(expression.operator)?.(left, right);
}

/** Counts the whole loop before anything is built, so that one without an end is refused at once. */
export function loopIndices({ at, genvar: name, start, test, step }: GenerateLoop, outer: Block): Set<number> {
  const { elaboration } = outer.body;
  const bits = { firstBit: NO_BIT, drivenBit: NO_BIT };
  const genvar: Data = { kind: 'data', name, at, shape: INTEGER, netType: undefined, direction: undefined, ...bits };
  const binder = new Binder(new Block(outer.body, '', outer));
  binder.block.define(name, at, genvar);
  let index = binder.integer(start);
  const environment: Environment = {
    ...elaboration.constants,
    read: (reference) =>
      reference.source === genvar
        ? selectBits(() => BigInt(index >>> 0), INTEGER.width, reference.bits, environment)
        : elaboration.constants.read(reference),
  };
  try {
    const goesOn = compileNumber(binder.condition(test), environment);
    const next = compileNumber(convert(binder.bind(step), INTEGER), environment);
    const indices = new Set<number>();
    for (; goesOn() !== 0; index = next()) {
      if (indices.has(index)) fail(at, `cannot finish this loop because ${name} comes back to ${index}`);
      elaboration.checkGenerated(indices.add(index).size, at);
    }
    return indices;
  } catch (error) {
    if (error !== NEEDS_INTERPRETER) throw error;
    return fail(at, 'cannot use a hierarchical name to control a generate loop');
  }
}
