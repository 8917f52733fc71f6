import { constant, type Word } from '../design/index.ts';
import { koggeStoneAdd } from './adders.ts';
import { rotl32 } from './jenkins.ts';
import { multiplierSteps, type Pipelining } from './multiplier.ts';
import { nested, type State, type Step } from './steps.ts';

const [SCRAMBLE_1, SCRAMBLE_2, OFFSET] = [0xcc9e2d51, 0x1b873593, 0xe6546b64];
const [FINISH_1, FINISH_2] = [0x85ebca6b, 0xc2b2ae35];
const KEY_BYTES = 4;

/** Austin Appleby's MurmurHash3_x86_32 of a key as four little-endian bytes. */
export function murmur3Of(key: number, seed = 0): number {
  const fold = (value: number, distance: number) => value ^ (value >>> distance);
  const scrambled = Math.imul(rotl32(Math.imul(key, SCRAMBLE_1), 15), SCRAMBLE_2);
  const mixed = (Math.imul(rotl32(seed ^ scrambled, 13), 5) + OFFSET) ^ KEY_BYTES;
  return fold(Math.imul(fold(Math.imul(fold(mixed, 16), FINISH_1), 13), FINISH_2), 16) >>> 0;
}

/** From `key` to `hash`, with a step for each multiplier, adder and run of XORs. */
export function murmur3Steps(seed: number, pipelining: Pipelining): Step[] {
  const fold = (word: Word, distance: number) => word.xor(word.shr(distance));
  const times = (name: string, factor: number, operand: (state: State) => Word) =>
    nested(name, (state) => ({ a: operand(state), b: constant(factor, 32) }), multiplierSteps(32, pipelining));
  const timesFive = ({ sum }: State) => {
    const rotated = sum.xor(seed).rotl(13);
    return { sum: koggeStoneAdd(rotated, rotated.shl(2)) };
  };
  return [
    ...times('scramble1', SCRAMBLE_1, ({ key }) => key),
    ...times('scramble2', SCRAMBLE_2, ({ sum }) => sum.rotl(15)),
    { name: 'times5', compute: timesFive },
    { name: 'offset', compute: ({ sum }) => ({ sum: koggeStoneAdd(sum, OFFSET) }) },
    { name: 'fold1', compute: ({ sum }) => ({ folded: fold(sum.xor(KEY_BYTES), 16) }) },
    ...times('finish1', FINISH_1, ({ folded }) => folded),
    { name: 'fold2', compute: ({ sum }) => ({ folded: fold(sum, 13) }) },
    ...times('finish2', FINISH_2, ({ folded }) => folded),
    { name: 'fold3', compute: ({ sum }) => ({ hash: fold(sum, 16) }) },
  ];
}
