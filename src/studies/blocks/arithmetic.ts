import type { FeedOptions, FeedResult, Simulation } from '../../sim/index.ts';
import { sound } from '../soundness.ts';
import type { Rig } from './rig.ts';

/** Feeds 32-bit `a` and `b` to a built-in adder or multiplier, and checks each `sum` or `product`. */
export async function calculate(
  rig: Rig,
  simulation: Simulation,
  operands: readonly Record<string, bigint>[],
  options?: FeedOptions,
): Promise<FeedResult> {
  const feed = await rig.feed(simulation, operands, options);
  const wrong = operands.filter(({ a, b }, i) => {
    const { sum, product } = feed.outputs[i] ?? {};
    return sum === undefined ? product !== BigInt.asUintN(32, a * b) : sum !== a + b;
  });
  return sound(simulation.netlist.name, feed, wrong.length);
}
