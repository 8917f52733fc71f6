import { BIT, REAL, type Shape, vector } from '../../../processes/expressions/data.ts';

/** The types that have a keyword. */
export const BASE_SHAPES = new Map<string, Shape>([
  ['reg', BIT],
  ['logic', BIT],
  ['bit', { ...BIT, twoState: true }],
  ...Object.entries({ byte: 8, shortint: 16, int: 32, longint: 64 }).map(
    ([name, width]) => [name, { ...vector(width, true), twoState: true }] as const,
  ),
  ['integer', { ...vector(32, true), integer: true }],
  ['time', vector(64)],
  ['real', REAL],
  ['realtime', REAL],
  ['event', { ...BIT, event: true }],
]);
