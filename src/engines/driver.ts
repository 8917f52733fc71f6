import type { Design } from '../design/index.ts';
import type { AsyncFeedOptions, TokenInput, Tokens } from '../sim/index.ts';
import { hopOfCode } from './engine.ts';
import type { Step } from './script.ts';

/** In place of an answer: the run ended before this lookup came out. */
export const UNANSWERED = -2;

export interface Drive {
  tokens: Tokens;
  options: AsyncFeedOptions;
  /** Filled in as the circuit answers. */
  answers: Int32Array;
}

/** Turns a script into tokens for an engine's ports, and its outputs back into answers. */
export function driveOf(
  design: Design,
  steps: readonly Step[],
  addresses: readonly bigint[],
  maxInFlight?: number,
): Drive {
  const { fields } = design.inputs[0];
  const blank = Object.fromEntries(fields.map(({ name }) => [name, 0]));
  const tagBits = fields.find(({ name }) => name === 'tag')?.bits.length;
  // One tag belongs to the token that waits at the port.
  const freeTags =
    tagBits === undefined ? undefined : Array.from({ length: 2 ** Math.min(tagBits, 16) }, (_, tag) => tag);
  const limit = Math.min(maxInFlight ?? Infinity, (freeTags?.length ?? Infinity) - 1);
  const stepOfTag = new Map<number, Step>();
  const answers = new Int32Array(addresses.length).fill(UNANSWERED);

  function* tokens(): Generator<TokenInput> {
    for (const step of steps) {
      const tag = freeTags?.shift();
      if (tag !== undefined) stepOfTag.set(tag, step);
      yield { ...blank, ...('lookup' in step ? { address: addresses[step.lookup] } : step.fields), tag };
    }
  }
  const isAlone = (step: Step | undefined) => step !== undefined && 'alone' in step && step.alone === true;
  const options: AsyncFeedOptions = {
    tag: freeTags && 'tag',
    maxInFlight: Number.isFinite(limit) ? limit : undefined,
    barrier: (_, index) => isAlone(steps[index]) || isAlone(steps[index - 1]),
    keepOutputs: false,
    onOutput({ hop, tag }, index) {
      const step = freeTags ? stepOfTag.get(Number(tag)) : steps[index];
      if (stepOfTag.delete(Number(tag))) freeTags?.push(Number(tag));
      if (step && 'lookup' in step) answers[step.lookup] = hopOfCode(hop);
    },
  };
  return { tokens: tokens(), options, answers };
}
