import type { Kernel } from '../../kernel/kernel.ts';
import type { Random } from '../../support/random.ts';
import { toTicks } from '../../support/time.ts';
import type { Conditions } from '../../technology/delays.ts';
import type { AccessCost } from '../../technology/ram-cost.ts';
import type { Problem } from '../findings.ts';

/** What a macro's model needs of the simulation around it. */
export interface MacroContext {
  readonly kernel: Kernel;
  readonly conditions: Conditions;
  /** This macro's own stream. */
  readonly random: Random;
  readonly tickFs: number;
  report(problem: Problem): void;
  onAccess(cost: AccessCost): void;
}

/** An access's energy on a grid, so that a running sum is the same to the last digit in any order. */
export const summablePj = ({ energyPj }: AccessCost): number => Math.round(energyPj * 2 ** 26) / 2 ** 26;

/** A macro's delay in ticks, and at least one. */
export const delayTicks = (delayPs: number, tickFs: number): number => Math.max(1, toTicks(delayPs, tickFs));
