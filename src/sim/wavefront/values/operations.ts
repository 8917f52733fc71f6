/** An index among the planes. Each says, for every wave of a batch, whether something happens. */
export type Plane = number;
export const NEVER: Plane = 0;
export const ALWAYS: Plane = 1;
/** The waves in which tokens are sent. Those that follow only let the tokens of a loop come to rest. */
export const LIVE: Plane = 2;
export const FIRST_WAVE: Plane = 3;

/** Two planes that must both hold. */
export type Pair = readonly [Plane, Plane];

/** Builds a program in which every operation is AB + C(not D). Operation n writes plane n, unless that is filled from outside. */
export class Operations {
  /** Four for each plane. */
  readonly operands: Plane[] = [];

  constructor() {
    while (this.planeCount <= FIRST_WAVE) this.external();
  }

  get planeCount(): number {
    return this.operands.length / 4;
  }

  /** A plane that the program leaves alone. */
  external(): Plane {
    const plane = this.planeCount;
    return this.add(plane, plane, NEVER, NEVER);
  }

  /** A product as two planes, which costs nothing if it has no more than that. */
  pairOf(planes: readonly Plane[]): Pair {
    if (planes.includes(NEVER)) return [NEVER, NEVER];
    let product = planes[0];
    for (let index = 1; index < planes.length - 1; index++) product = this.and(product, planes[index]);
    return [product, planes[planes.length - 1]];
  }

  /** A product of one plane is that plane, so buffers, inverters and register gates cost nothing. */
  sumOfPairs(pairs: readonly Pair[]): Plane {
    let sum = NEVER;
    for (let index = 0; index < pairs.length; index++) {
      const { 0: a, 1: b } = pairs[index];
      if (a === NEVER || b === NEVER) continue;
      sum = sum === NEVER ? this.and(a, b) : this.add(a, b, sum, NEVER);
    }
    return sum;
  }

  and(a: Plane, b: Plane): Plane {
    if (a === NEVER || b === NEVER) return NEVER;
    return a === b ? a : this.add(a, b, NEVER, NEVER);
  }

  any(planes: readonly Plane[]): Plane {
    return this.sumOfPairs(planes.map((plane) => [plane, plane]));
  }

  without(plane: Plane, unless: Plane): Plane {
    return plane === NEVER || plane === unless ? NEVER : this.add(NEVER, NEVER, plane, unless);
  }

  differing(a: Plane, b: Plane): Plane {
    return this.any([this.without(a, b), this.without(b, a)]);
  }

  private add(a: Plane, b: Plane, c: Plane, d: Plane): Plane {
    return this.operands.push(a, b, c, d) / 4 - 1;
  }
}
