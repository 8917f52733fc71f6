import type { Position } from '../../sources.ts';

/** A type with its sizes worked out. `width` counts every bit, those of an array's words included. */
export interface Shape {
  width: number;
  signed: boolean;
  real?: boolean;
  event?: boolean;
  /** Whether it was declared with that keyword, which a trace says. */
  integer?: boolean;
  /** Whether it holds 0 in place of x and z, as SystemVerilog's `bit` and `int` do. */
  twoState?: boolean;
  /** The outermost dimension and what it holds. */
  range?: readonly [left: number, right: number];
  element?: Shape;
  /** Whether that dimension counts the words of an array. */
  unpacked?: boolean;
  members?: Map<string, { offset: number; shape: Shape }>;
}

export const BIT: Shape = { width: 1, signed: false };
export const REAL: Shape = { width: 64, signed: true, real: true };
export const vector = (width: number, signed = false): Shape => ({
  width,
  signed,
  range: [width - 1, 0],
  element: BIT,
});
export const wordShape = (shape: Shape): Shape => (shape.unpacked && shape.element ? wordShape(shape.element) : shape);

/** A wire within one body, counted from 0, or one of the two constants. */
export type Bit = number;
export const LOW: Bit = -1;
export const HIGH: Bit = -2;
export const NO_BIT: Bit = -3;

export type Direction = 'input' | 'output' | 'inout';

/** A net, a variable or a named event. */
export interface Data {
  kind: 'data';
  name: string;
  at: Position;
  shape: Shape;
  /** `wire`, `wor` and the like. A variable has none, unless it turns out to be driven like a net. */
  netType: string | undefined;
  direction: Direction | undefined;
  /** The first of the bits that readers see. Memories, reals and the variables of processes have `NO_BIT`. */
  firstBit: Bit;
  /** The first of the bits that drivers drive: `firstBit`, unless a net delay or a path delay lies between. */
  drivenBit: Bit;
}

/** One instance of a module. Its data is shared with the other instances, and its storage and nets are its own. */
export interface Owner {
  /** Where its bits start among those of the whole design. */
  readonly base: number;
  /** Whether a variable has become gates, which processes read as nets and cannot write. */
  isTabulated(data: Data): boolean;
}
