/** The set bits of a value that is not negative. */
export const onesIn = (value: bigint): number => value.toString(2).replaceAll('0', '').length;
