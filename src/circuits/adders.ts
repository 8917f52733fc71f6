import { bitsFor, cat, constant, design, fullAdd, type Operand, type Word } from '../design/index.ts';
import { toWord } from '../design/word.ts';
import type { Circuit } from './circuit.ts';
import { applySteps, type State, type Step } from './steps.ts';

/** One level of the prefix tree: each position's group of bits grows by the group `span` places below it. */
function widenGroups({ half, carries, passes }: State, span: number): State {
  const below = carries.shl(span);
  // Bit by bit, so that in NCL the OR is the gate that waits for a carry, and an AND that passes none fires early.
  const widened = carries.split().map((own, i) => own.or(passes.bit(i).and(below.bit(i))));
  return { half, carries: cat(...widened.toReversed()), passes: passes.and(passes.shl(span)) };
}

/** A Kogge-Stone adder from `a`, `b` and perhaps `carryIn` to `sum`, one step for each level of gates. */
export function koggeStoneSteps(width: number): Step[] {
  const levels = Array.from({ length: bitsFor(Math.max(0, width - 2)) }, (_, level) => ({
    name: `prefix${level + 1}`,
    compute: (state: State) => widenGroups(state, 2 ** level),
  }));
  const generate = ({ a, b, carryIn = constant(0) }: State): State => {
    const lowest = fullAdd(a.bit(0), b.bit(0), carryIn);
    const half = cat(a.xor(b).slice(1), lowest.sum);
    return { half, carries: cat(a.and(b).slice(1), lowest.carry), passes: half };
  };
  return [
    { name: 'generate', compute: generate },
    ...levels,
    { name: 'sum', compute: ({ half, carries }) => ({ sum: half.xor(carries.shl(1)) }) },
  ];
}

/** A sum in logarithmic depth, as wide as the wider operand. Resize first to keep the carry. */
export function koggeStoneAdd(a: Word, b: Operand, carryIn: Operand = 0): Word {
  const other = toWord(b);
  const width = Math.max(1, a.width, other.width);
  return applySteps(koggeStoneSteps(width), { a: a.resize(width), b: other.resize(width), carryIn: toWord(carryIn) })
    .sum;
}

/** `a` minus `b` in logarithmic depth. It wraps around below zero. */
export function koggeStoneSub(a: Word, b: Operand): Word {
  const other = toWord(b);
  return koggeStoneAdd(a, other.resize(Math.max(1, a.width, other.width)).not(), 1);
}

function adder(name: string, about: string, add: (a: Word, b: Word) => Word): Circuit<{ width: number }> {
  return {
    name,
    about: `${about} between two registers: sum = a + b, with its carry`,
    parameters: { width: { about: 'bits in an operand', default: 32, min: 1, max: 1024 } },
    design: ({ width }) =>
      design(name.replaceAll('-', '_'), (d) => {
        const operands = d.input({ a: width, b: width }).stage((token) => token, 'operands');
        d.output(operands.stage(({ a, b }) => ({ sum: add(a.resize(width + 1), b) }), 'add'));
      }),
  };
}

export const rippleAdder = adder('ripple-adder', 'A ripple-carry adder', (a, b) => a.add(b));
export const koggeStoneAdder = adder('kogge-stone', 'A Kogge-Stone adder', koggeStoneAdd);
