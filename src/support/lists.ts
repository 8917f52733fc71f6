export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** The whole numbers from 0 up to but not including `count`. */
export const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

/** A copy with as much room again. */
export function doubled<T extends Int32Array | Uint8Array | Float64Array>(array: T): T {
  const longer = new (array.constructor as new (length: number) => T)(2 * array.length);
  longer.set(array);
  return longer;
}
