import { type NetValue, X, Z } from '../../../netlist/values.ts';

/** The strengths of IEEE 1364, 7.9, by their numbers. */
export const STRENGTHS: readonly string[] = ['highz', 'small', 'medium', 'weak', 'large', 'pull', 'strong', 'supply'];
export const [PULL, STRONG, SUPPLY] = [5, 6, 7];

/** How strongly something drives 0, and how strongly 1. */
export type Strengths = readonly [low: number, high: number];
export const BOTH_STRONG: Strengths = [STRONG, STRONG];

/** What a wired net does in a fight of equal strengths: it is unknown, or 0 wins, or 1 does. */
export type Wired = 'wire' | 'wand' | 'wor';

/**
 * A value with its strength, as a stretch of the scale that runs from the strongest 0, at -7, through floating, at 0,
 * to the strongest 1. It is a single point unless something is unknown.
 */
export type Drive = readonly [lowest: number, highest: number];

export const FLOATING: Drive = [0, 0];

export const isSameDrive = (a: Drive, b: Drive): boolean => a[0] === b[0] && a[1] === b[1];

export function driveOf(value: NetValue, [low, high]: Strengths): Drive {
  return value === Z ? FLOATING : [value === 1 ? high : -low, value === 0 ? -low : high];
}

export function valueOfDrive([lowest, highest]: Drive): NetValue {
  if (lowest > 0 || highest < 0) return Number(lowest > 0);
  return lowest === highest ? Z : X;
}

/** What a switch gives that is on, off or perhaps on, as `isOn` is 1, 0 or else. */
export function switched(drive: Drive, isOn: NetValue): Drive {
  if (isOn < X) return isOn ? drive : FLOATING;
  return [Math.min(drive[0], 0), Math.max(drive[1], 0)];
}

const AFTER_RESISTANCE = [0, 1, 1, 2, 2, 3, 5, 5];

/** What is left of a drive after a transistor (IEEE 1364, 7.11 and 7.12). */
export function weakened([lowest, highest]: Drive, isResistive: boolean): Drive {
  const weaken = (point: number) =>
    Math.sign(point) * (isResistive ? AFTER_RESISTANCE[Math.abs(point)] : Math.min(STRONG, Math.abs(point)));
  return [weaken(lowest), weaken(highest)];
}

/** What two drivers give together: all that any point of the one can give with any point of the other. */
export function resolved(a: Drive, b: Drive, wired: Wired): Drive {
  if (a === FLOATING || b === FLOATING) return a === FLOATING ? b : a;
  const winner = (p: number, q: number, onTie: number) =>
    p === -q ? onTie * Math.abs(p) : Math.abs(p) > Math.abs(q) ? p : q;
  return [winner(a[0], b[0], wired === 'wor' ? 1 : -1), winner(a[1], b[1], wired === 'wand' ? -1 : 1)];
}

const MNEMONICS = ['Hi', 'Sm', 'Me', 'We', 'La', 'Pu', 'St', 'Su'];

/** As `%v` prints it: `St1`, `PuH`, or with two strengths `65X`. */
export function formatDrive(drive: Drive): string {
  const [low, high] = drive.map(Math.abs);
  const value = valueOfDrive(drive);
  if (value === X && (low === 0 || high === 0)) return MNEMONICS[low + high] + (low ? 'L' : 'H');
  const strength = low === high ? MNEMONICS[low] : value === 1 ? `${high}${low}` : `${low}${high}`;
  return strength + '01XZ'[value];
}
