import {
  type Axis,
  boundsOf,
  type Claim,
  type Column,
  type Expectation,
  type Measured,
  type NumberStyle,
  type TableCell,
  type Tally,
} from './model.ts';

const NO_FIGURE = '–';

export function showNumber(value: number | null | undefined, { decimals }: NumberStyle = {}): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return NO_FIGURE;
  const size = Math.abs(value);
  if (decimals === undefined && size > 0 && size < 1e-4) return value.toExponential(2);
  const digits = decimals ?? (Number.isInteger(value) ? 0 : Math.max(0, 2 - Math.floor(Math.log10(size))));
  const text = value.toLocaleString('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits });
  return text.replace(/^-(?=[0.]+$)/, '');
}

/** What follows a number: "%" and "×" close up, and any other unit stands apart. */
export const unitSuffix = (unit = ''): string => (/^[%×]?$/.test(unit) ? unit : ` ${unit}`);

export function showQuantity(value: number | null | undefined, style: NumberStyle): string {
  const text = showNumber(value, style);
  return text === NO_FIGURE ? text : text + unitSuffix(style.unit);
}

export const withUnit = ({ label, unit }: Axis | Column): string => (unit ? `${label} (${unit})` : label);

export function measuredOf(cell: Exclude<TableCell, string> | undefined): Measured {
  return typeof cell === 'object' && cell !== null ? cell : { value: cell ?? null };
}

/** How far ours lies from the paper's, such as "+12%", or in points between percentages. Empty without both. */
export function showDifference({ value, paper, unit }: Measured & NumberStyle): string {
  if (value === null || !Number.isFinite(value) || !paper) return '';
  const difference = Math.round(unit === '%' ? value - paper : (100 * (value - paper)) / Math.abs(paper));
  return `${difference > 0 ? '+' : ''}${showNumber(difference)}${unit === '%' ? ' points' : '%'}`;
}

function showExpectation(expectation: Expectation, style: NumberStyle): string {
  const [min, max] = boundsOf(expectation);
  if (min === max) return `exactly ${showQuantity(min, style)}`;
  if (max === Number.POSITIVE_INFINITY) return `at least ${showQuantity(min, style)}`;
  if (min === Number.NEGATIVE_INFINITY) return `at most ${showQuantity(max, style)}`;
  return `${showNumber(min, style)} to ${showQuantity(max, style)}`;
}

/** A claim's test in words. Empty when it has none. */
export function showNeeds(claim: Claim): string {
  if (claim.basis === 'not testable') return '';
  const partly = claim.partly ? `; in part, ${showExpectation(claim.partly, claim)}` : '';
  return `needs ${showExpectation(claim.holds, claim)}${partly}`;
}

/** The claims that a tally leaves out, as a sentence. Empty when there are none. */
export function showSetAside(setAside: Tally['setAside']): string {
  const counts = Object.entries(setAside).flatMap(([basis, count]) => (count > 0 ? [`${count} ${basis}`] : []));
  return counts.length > 0 ? `Not counted: ${counts.join(', ')}.` : '';
}
