import type { DelayModel } from '../kernel/kernel.ts';
import type { Random } from '../support/random.ts';

/** Normal draws are cut off here, so that every delay has a bound for static timing. */
const MAX_DEVIATIONS = 3;
/** Under adversarial delays a macro is up to this many times faster or slower, each time anew. */
const ADVERSARIAL_RANGE = 8;

const STEPS = 1024;
const STEP_RADIANS = (2 * Math.PI) / STEPS;
const COSINES = Float64Array.from({ length: STEPS }, (_, step) => Math.cos(step * STEP_RADIANS));

/** The cosine of a fraction of a turn, to about 1e-15, in a quarter of the time that `Math.cos` takes. */
function cosineOfTurn(turn: number): number {
  const step = (turn * STEPS) | 0;
  const rest = (turn * STEPS - step) * STEP_RADIANS;
  const square = rest * rest;
  const restCosine = 1 - square * (1 / 2 - square * (1 / 24));
  const restSine = rest * (1 - square * (1 / 6 - square * (1 / 120)));
  return COSINES[step] * restCosine - COSINES[(step + (3 * STEPS) / 4) & (STEPS - 1)] * restSine;
}

/** Past this step the series below would need more terms. */
const LAST_LOG_STEP = 960;
const LOGS = Float64Array.from({ length: LAST_LOG_STEP }, (_, step) => Math.log(1 - step / STEPS));

/** The logarithm of 1 - `share`, to about 1e-16, with no call out of compiled code. */
function logOfRest(share: number): number {
  const step = (share * STEPS) | 0;
  if (step >= LAST_LOG_STEP) return Math.log(1 - share);
  const r = (share * STEPS - step) / (STEPS - step);
  const square = r * r;
  const far = 1 / 5 + r * (1 / 6) + square * (1 / 7 + r * (1 / 8));
  return LOGS[step] - r * (1 + r * (1 / 2) + square * (1 / 3 + r * (1 / 4) + square * far));
}

/** Box and Muller's normal draw from two uniform ones, as a factor around 1. */
function normalFactor(spread: number, first: number, second: number): number {
  const normal = Math.sqrt(-2 * logOfRest(first)) * cosineOfTurn(second);
  return 1 + spread * Math.max(-MAX_DEVIATIONS, Math.min(MAX_DEVIATIONS, normal));
}

/** A factor around 1 with the standard deviation `spread`, under the normal or the uniform model. */
export function drawFactor(model: DelayModel, spread: number, random: Random): number {
  if (model === 'uniform') return 1 + spread * Math.sqrt(3) * (2 * random.float() - 1);
  return normalFactor(spread, random.float(), random.float());
}

/** The factor on a macro's delays: a part drawn once, and a part drawn at each call. */
export function macroVariation(model: DelayModel, spread: number, eachSpread: number, random: Random): () => number {
  if (model === 'fixed') return () => 1;
  if (model === 'adversarial') return () => ADVERSARIAL_RANGE ** (2 * random.float() - 1);
  const once = drawFactor(model, spread, random);
  return () => once * drawFactor(model, eachSpread, random);
}

const DRAWN_AHEAD = 64;
const floats = new Float64Array(2 * DRAWN_AHEAD);

function drawNormals(factors: Float64Array, once: number, spread: number, random: Random): void {
  random.fill(floats);
  for (let index = 0; index < DRAWN_AHEAD; index++) {
    factors[index] = once * normalFactor(spread, floats[2 * index], floats[2 * index + 1]);
  }
}

/** The factors of a `macroVariation` that has its stream to itself. Many at a time are drawn far quicker. */
export class DrawnAhead {
  private readonly factors = new Float64Array(DRAWN_AHEAD);
  private taken = DRAWN_AHEAD;
  private readonly draw: () => void;

  constructor(
    model: DelayModel,
    spread: number,
    eachSpread: number,
    private readonly random: Random,
  ) {
    const { factors } = this;
    if (model === 'normal') {
      const once = drawFactor(model, spread, random);
      this.draw = () => drawNormals(factors, once, eachSpread, random);
    } else {
      const vary = macroVariation(model, spread, eachSpread, random);
      this.draw = () => {
        for (let index = 0; index < DRAWN_AHEAD; index++) factors[index] = vary();
      };
    }
  }

  next(): number {
    if (this.taken === DRAWN_AHEAD) {
      this.draw();
      this.taken = 0;
    }
    return this.factors[this.taken++];
  }

  /** Returns a function that takes it back to where it is now. */
  mark(): () => void {
    const [rewind, factors, taken] = [this.random.mark(), this.factors.slice(), this.taken];
    return () => {
      rewind();
      this.factors.set(factors);
      this.taken = taken;
    };
  }
}

/** No factor from `macroVariation` is larger. */
export function largestMacroFactor(model: DelayModel, spread: number, eachSpread: number): number {
  if (model === 'fixed') return 1;
  if (model === 'adversarial') return ADVERSARIAL_RANGE;
  return (1 + MAX_DEVIATIONS * spread) * (1 + MAX_DEVIATIONS * eachSpread);
}

/** No factor from `macroVariation` is smaller. */
export function smallestMacroFactor(model: DelayModel, spread: number, eachSpread: number): number {
  if (model === 'fixed') return 1;
  if (model === 'adversarial') return 1 / ADVERSARIAL_RANGE;
  return (1 - MAX_DEVIATIONS * spread) * (1 - MAX_DEVIATIONS * eachSpread);
}
