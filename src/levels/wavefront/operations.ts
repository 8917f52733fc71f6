/** An index among the planes. Each says, for every token of a batch, whether something happens. */
export type Plane = number;
export const NEVER: Plane = 0;

/** Builds a program in which every operation is AB + CD. Operation n writes plane n, unless that is filled from outside. */
export class Operations {
  /** Four for each plane. */
  readonly operands: Plane[] = [NEVER, NEVER, NEVER, NEVER];

  get planeCount(): number {
    return this.operands.length / 4;
  }

  /** A plane that the program leaves alone. */
  external(): Plane {
    const plane = this.planeCount;
    return this.add(plane, plane, NEVER, NEVER);
  }

  /** A product of one plane is that plane, so buffers, inverters and register gates cost nothing. */
  sumOfProducts(products: readonly (readonly Plane[])[]): Plane {
    const pairs = products.filter((planes) => !planes.includes(NEVER)).map((planes) => this.pairOf(planes));
    if (pairs.length === 0) return NEVER;
    let [a, b] = pairs[0];
    for (const [c, d] of pairs.slice(1)) a = b = this.add(a, b, c, d);
    return a === b ? a : this.add(a, b, NEVER, NEVER);
  }

  private pairOf([first, ...rest]: readonly Plane[]): [Plane, Plane] {
    const last = rest.pop() ?? first;
    return [rest.reduce((product, plane) => this.add(product, plane, NEVER, NEVER), first), last];
  }

  private add(a: Plane, b: Plane, c: Plane, d: Plane): Plane {
    return this.operands.push(a, b, c, d) / 4 - 1;
  }
}
