// The sizing rule for the cells that we build. Lengths are in gate lengths, so one rule serves any planar process.

export const DEFAULT_LENGTH_NM = 50;

/** An n-channel transistor's width in units, by its job. */
export const WIDTHS = { holding: 1, inner: 2, output: 4 } as const;
export const UNIT_WIDTH = 1.8;
/** How many times as wide a p-channel transistor is. */
export const P_TO_N = 1.5;
export const DIFFUSION_LENGTH = 2.1;

const GATE_PITCH = 3.8;
const CELL_HEIGHT = 28;

/** An estimate with no layout behind it: a gate pitch for each pair of transistors, and one more. */
export const areaUm2 = (transistors: number, lengthNm: number): number =>
  (Math.ceil(transistors / 2) + 1) * GATE_PITCH * CELL_HEIGHT * (lengthNm / 1000) ** 2;
