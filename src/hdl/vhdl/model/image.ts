import { TIME_UNITS } from './standard.ts';
import { elementOf, type Type } from './types.ts';
import { scalarsOf, type Value } from './values.ts';

/** As GHDL writes it: 1.5, 1.0e-1, 2.5e3. */
function realImage(value: number): string {
  const [digits, exponent] = value.toExponential(15).split('e');
  return digits.replace(/(\.\d+?)0+$/, '$1') + (Number(exponent) === 0 ? '' : `e${Number(exponent)}`);
}

/** `'image`. */
export function imageOf({ kind, base }: Type, value: number): string {
  if (base.literals) return base.literals[value];
  if (kind === 'real') return realImage(value);
  const whole = BigInt(value) - BigInt(value === 2 ** 63);
  return kind === 'time' ? `${whole} fs` : `${whole}`;
}

/** `to_string`, which writes characters without their quotes. */
export function plainText(type: Type, value: Value): string {
  if (typeof value !== 'number')
    return scalarsOf(value).reduce((text, item) => text + plainText(elementOf(type), item), '');
  if (type.base.name === 'character') return String.fromCharCode(value);
  return imageOf(type, value).replace(/^'(.)'$/, '$1');
}

/** `'value`. Nothing if the text is no value of the type. */
export function parseScalar({ kind, base }: Type, written: string): number | undefined {
  const text = written.trim();
  if (base.literals) {
    const position = base.literals.indexOf(text[0] === "'" ? text : text.toLowerCase());
    return position < 0 ? undefined : position;
  }
  const [, digits, unit] = /^([-+]?\d[\d_]*(?:\.\d[\d_]*)?(?:e[-+]?\d+)?)\s*([a-z]*)$/.exec(text.toLowerCase()) ?? [];
  const scale = kind === 'time' ? TIME_UNITS.get(unit) : unit === '' ? 1 : undefined;
  if (scale === undefined || (kind === 'integer' && digits.includes('.'))) return undefined;
  const value = Number(digits.replaceAll('_', '')) * scale;
  return kind === 'real' ? value : Math.round(value);
}

/** The time of a report, in the largest unit up to ms of which it is a whole number. */
export function reportTime(ticks: number, tickFs: number): string {
  const fs = BigInt(ticks) * BigInt(tickFs);
  const [unit, size] = [...TIME_UNITS].slice(0, 5).findLast(([, size]) => fs % BigInt(size) === 0n) ?? ['fs', 1];
  return `${fs / BigInt(size)}${unit}`;
}
