export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** The whole numbers from 0 up to but not including `count`. */
export const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);
