import type { Mutex } from '../../netlist/macros.ts';
import type { Random } from '../../support/random.ts';
import { macroVariation } from '../../technology/variation.ts';
import { delayTicks, type MacroContext } from './macro-context.ts';

/** The closest that two requests can be, as a share of the window. It bounds the resolution time. */
const CLOSEST = 2 ** -32;

/** Who wins when two requests fall inside the window, and how many time constants the decision takes. */
export function resolveTie(
  gapTicks: number,
  windowTicks: number,
  random: Random,
): { firstWins: boolean; taus: number } {
  // Requests in one tick are somewhere within a tick of each other.
  const closeness = Math.max(CLOSEST, (gapTicks || random.float()) / windowTicks);
  return { firstWins: random.chance((1 + closeness) / 2), taus: -Math.log(closeness) };
}

/**
 * Requests further apart than the window are served in order. Inside it the later one may win, up to half of the
 * time, and the decision takes `tau * ln(window / gap)` longer.
 */
export class MutexModel {
  private owner: number | undefined;
  /** What it does when its present delay has passed. */
  private waiting: (() => void) | undefined;
  private readonly delayPs: number;
  /** When each request rose, or Infinity while it is low. */
  private readonly askedAt = [Infinity, Infinity];
  private readonly vary: () => number;

  constructor(
    private readonly mutex: Mutex,
    private readonly context: MacroContext,
  ) {
    const { delays, technology } = context.conditions;
    this.delayPs = mutex.delayPs ?? technology.mutex.delayPs;
    this.vary = macroVariation(delays, technology.mutex.spread, technology.transitionSpread, context.random);
    context.kernel.watch(mutex.requests, () => this.step());
    context.kernel.after(0, () => this.step());
  }

  private step(): void {
    const { askedAt, owner, delayPs } = this;
    this.look(0);
    this.look(1);
    if (this.waiting) return;
    if (owner === undefined) {
      if (Math.min(askedAt[0], askedAt[1]) < Infinity) this.wait(delayPs, this.decide);
    } else if (askedAt[owner] === Infinity) this.wait(delayPs, this.letGo);
  }

  private look(side: number): void {
    const { kernel } = this.context;
    if (!kernel.level(this.mutex.requests[side])) this.askedAt[side] = Infinity;
    else if (this.askedAt[side] === Infinity) this.askedAt[side] = kernel.now;
  }

  private letGo(): void {
    this.context.kernel.drive(this.mutex.grants[this.owner as number], 0);
    this.owner = undefined;
  }

  private decide(): void {
    const { random, conditions } = this.context;
    const { windowPs, tauPs } = conditions.technology.mutex;
    const first = this.askedAt[1] < this.askedAt[0] ? 1 : 0;
    const gapTicks = this.askedAt[1 - first] - this.askedAt[first];
    const windowTicks = delayTicks(windowPs * conditions.corner.delay, this.context.tickFs);
    if (gapTicks < windowTicks) {
      const { firstWins, taus } = resolveTie(gapTicks, windowTicks, random);
      this.wait(tauPs * taus, () => this.grant(firstWins ? first : 1 - first));
    } else {
      this.grant(first);
    }
  }

  private grant(side: number): void {
    if (this.askedAt[side] === Infinity) return;
    this.owner = side;
    this.context.kernel.drive(this.mutex.grants[side], 1);
  }

  private wait(delayPs: number, action: () => void): void {
    const { kernel, conditions } = this.context;
    this.waiting = action;
    kernel.after(delayTicks(delayPs * conditions.corner.delay * this.vary(), this.context.tickFs), this.endWait);
  }

  private readonly endWait = () => {
    const action = this.waiting;
    this.waiting = undefined;
    action?.call(this);
    this.step();
  };
}
