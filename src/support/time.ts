import { InputError } from './diagnostic.ts';

const PS_PER_UNIT = new Map([
  ['s', 1e12],
  ['ms', 1e9],
  ['us', 1e6],
  ['ns', 1e3],
  ['ps', 1],
  ['fs', 1e-3],
]);

/** A time such as "5ns" or "1.5 us", in picoseconds. Only zero may go without a unit. */
export function parseTimePs(text: string): number {
  // The two forms of mu are escaped, since one wide character would double the size of the bundle in memory.
  const [, digits, unit] =
    /^((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*([a-z\u00b5\u03bc]*)$/.exec(text.trim().toLowerCase()) ?? [];
  const scale = unit === '' && Number(digits) === 0 ? 1 : PS_PER_UNIT.get(unit?.replace(/[\u00b5\u03bc]/, 'u'));
  if (scale === undefined) {
    throw new InputError(`cannot read ${JSON.stringify(text)} as a time`, {
      remedy: `give a number and a unit (fs, ps, ns, us, ms or s), such as ${digits ?? 5}ns`,
    });
  }
  // Fifteen digits drop the binary residue of products such as 1.1 * 1000.
  const timePs = Number((Number(digits) * scale).toPrecision(15));
  if (timePs > Number.MAX_SAFE_INTEGER) {
    throw new InputError(`cannot use the time ${text} because it is too long`, { remedy: 'give at most 9000s' });
  }
  return timePs;
}

/** A time in the largest unit that leaves a whole part, such as "3.065 ns". */
export function formatTime(timePs: number, significantDigits = 4): string {
  if (!Number.isFinite(timePs)) return '-';
  const rounded = Number(timePs.toPrecision(significantDigits));
  const [unit, scale] = [...PS_PER_UNIT].find(([, size]) => Math.abs(rounded) >= size) ?? ['ps', 1];
  return `${Number((rounded / scale).toPrecision(significantDigits))} ${unit}`;
}

/** The nearest whole tick. `Math.round` branches on the fraction, which in drawn delays cannot be predicted. */
export function toTicks(timePs: number, tickFs: number): number {
  const ticks = (timePs * 1000) / tickFs;
  return ticks < 2 ** 52 ? Math.floor(ticks + 0.5) : ticks;
}

export const toPs = (ticks: number, tickFs: number): number => (ticks * tickFs) / 1000;

/** A time with all its digits, for output in which two near times must differ. */
export const exactTime = (timePs: number): string => formatTime(timePs, 15);
