import { fail, type Position } from '../sources.ts';
import type { GenerateLoop } from '../syntax.ts';
import { Binder, NEEDS_INTERPRETER } from './bind.ts';
import { Block, type Data, NO_BIT } from './body.ts';
import { compileNumber, type Environment, selectBits } from './evaluate.ts';
import { constant, convert, vector } from './typed.ts';

const INTEGER = vector(32, true);

export function setGenvar(block: Block, name: string, index: number, at: Position): void {
  const value = { constant: constant(at, index), shape: INTEGER };
  block.define(name, at, { kind: 'parameter', value: () => value });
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
