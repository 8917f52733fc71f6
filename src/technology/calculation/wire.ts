// What a wire's resistance does to its driver and to its readers.
import type { Wire } from '../../netlist/wires.ts';

/** A wire as its driver sees it: a capacitance at hand, and another behind a resistor. */
export interface Shielding {
  /** The part of the whole capacitance that is behind the resistor. */
  readonly farShare: number;
  /** The time constant of that part. */
  readonly farPs: number;
}

/**
 * Each node's Elmore delay, and the pi model whose admittance has the same first three moments as the tree's (O'Brien
 * and Savarino's reduction). `pinsFf` adds to the capacitance of each node.
 */
export function reduceWire({ parents, resistancesKohm, capacitancesFf }: Wire, pinsFf: readonly number[]) {
  const first = capacitancesFf.map((own, node) => own + (pinsFf[node] ?? 0));
  const [second, third] = [first.map(() => 0), first.map(() => 0)];
  for (let node = parents.length - 1; node > 0; node--) {
    const [parent, r, y1, y2] = [parents[node], resistancesKohm[node], first[node], second[node]];
    first[parent] += y1;
    second[parent] += y2 - r * y1 * y1;
    third[parent] += third[node] - 2 * r * y1 * y2 + r * r * y1 ** 3;
  }
  const elmorePs = [0];
  for (let node = 1; node < parents.length; node++)
    elmorePs.push(elmorePs[parents[node]] + resistancesKohm[node] * first[node]);
  const shielding: Shielding | undefined =
    third[0] > 0 ? { farShare: second[0] ** 2 / third[0] / first[0], farPs: -third[0] / second[0] } : undefined;
  return { elmorePs, shielding };
}

/** The part of a load that has taken its charge when a ramp which lasts `rampPs` is half way. */
export function effectiveShare({ farShare, farPs }: Shielding, rampPs: number): number {
  const constants = Math.max(rampPs / 2 / farPs, 1e-9);
  return 1 - (farShare * -Math.expm1(-constants)) / constants;
}

/** From the middle of the driver's edge to the middle of the reader's: Elmore's delay for a slow edge, and ln 2 of it for a step. */
export function wireDelayPs(elmorePs: number, rampPs: number): number {
  return elmorePs && elmorePs * (1 - (1 - Math.LN2) * Math.exp(-rampPs / (4 * elmorePs)));
}
