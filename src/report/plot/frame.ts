import * as Observable from '@observablehq/plot';
import type { Axis, Reference } from '../model.ts';
import { withUnit } from '../numbers.ts';

export const WIDTH = 680;
/** For a phone. */
export const NARROW_WIDTH = 360;
export const HEIGHT = 340;
export const FONT_PIXELS = 13;
/** A page swaps this colour for its own background. */
export const BACKGROUND = 'white';
export const HALO = { fill: 'currentColor', stroke: BACKGROUND, strokeWidth: 3 };

/** Okabe and Ito's colours, which colour-blind readers can tell apart; grey stands in for black, for dark pages. */
const COLOURS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#8c8c8c', '#d9c82b'];
/** Past those, the same again but paler. */
export function colourOf(series: number): string {
  const colour = COLOURS[series % COLOURS.length];
  if (Math.floor(series / COLOURS.length) % 2 === 0) return colour;
  return colour.replace(/\w\w/g, (hex) => ((Number.parseInt(hex, 16) + 255) >> 1).toString(16));
}

const SYMBOLS = ['circle', 'square', 'triangle', 'diamond', 'cross', 'star', 'wye'] as const;
export const symbolOf = (series: number): (typeof SYMBOLS)[number] => SYMBOLS[series % SYMBOLS.length];

/** How a series shows in the legend: as a line, a symbol, both, or else as a block. */
export interface Key {
  name: string;
  colour: string;
  line?: boolean;
  dash?: string;
  symbol?: ReturnType<typeof symbolOf>;
}

export interface Drawing {
  options: Observable.PlotOptions;
  keys: Key[];
}

/** An estimate, since there are no fonts to measure with. */
export const textWidth = (text: string): number => text.length * FONT_PIXELS * 0.56;

export const shorten = (text: string, length = 44): string =>
  text.length > length ? `${text.slice(0, length / 2)}…${text.slice(1 - length / 2)}` : text;

/** How long a label beside a plot of this width may be, if it may have `characters` in a full one. */
export const labelRoom = (characters: number, width: number): number =>
  width < WIDTH ? 2 * Math.round(characters / 4.4) : characters;

/** Whether a value has a place on an axis. */
export const fits = (axis: Axis, value: number | null | undefined): value is number =>
  typeof value === 'number' && Number.isFinite(value) && (!axis.log || value > 0);

export function tickText(value: number): string {
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-3 && size < 1e7))
    return value.toLocaleString('en-US', { maximumSignificantDigits: 10 });
  const [digits, exponent] = Number(value.toPrecision(10)).toExponential().split('e');
  const raised = exponent
    .replace('+', '')
    .replace('-', '⁻')
    .replace(/\d/g, (digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)]);
  return `${digits === '1' ? '' : `${digits}×`}10${raised}`;
}

function logTicks(min: number, max: number, isSparse: boolean): number[] {
  const decades = Math.log10(max / min);
  const factors =
    decades > (isSparse ? 1.5 : 3) ? [1] : decades > (isSparse ? 0.5 : 1) ? [1, 2, 5] : [1, 1.5, 2, 3, 4, 5, 6, 8];
  const ticks: number[] = [];
  for (
    let power = Math.floor(Math.log10(min));
    power <= Math.log10(max);
    power += Math.ceil(decades / (isSparse ? 4 : 9))
  ) {
    ticks.push(...factors.map((factor) => Number(`${factor}e${power}`)));
  }
  return ticks.filter((tick) => tick >= min && tick <= max);
}

const FEW_TICKS = 4;

/** The ticks that fit along a plot of this width, if `count` fit along a full one. */
export const ticksAcross = (count: number, width: number): number => (width < WIDTH ? FEW_TICKS : count);

export interface Scale {
  options: Observable.ScaleOptions;
  min: number;
  max: number;
  /** The room that its ticks' labels need. */
  labelWidth: number;
}

interface ScaleWishes {
  /** Bars and areas start at zero; other plots do if that costs little. */
  zero?: boolean;
  /** Room past the greatest value, and past the least unless that is zero, as a fraction of the span. */
  pad?: number;
  tickCount?: number;
}

export function scaleOf(axis: Axis, all: readonly (number | null | undefined)[], wishes: ScaleWishes = {}): Scale {
  const { zero = false, pad = 0, tickCount = 6 } = wishes;
  const values = all.filter((value) => fits(axis, value));
  let low = values.reduce((a, b) => Math.min(a, b), values[0] ?? 1);
  let high = values.reduce((a, b) => Math.max(a, b), low);
  if (axis.log) {
    const margin = Math.max(high / low, 2) ** Math.max(pad, 0.02);
    [low, high] = [zero ? 10 ** Math.ceil(Math.log10(low) - 1.2) : low / margin, high * margin];
  } else {
    if (zero) [low, high] = [Math.min(low, 0), Math.max(high, 0)];
    const margin = (high - low) * pad || (high === low ? Math.abs(high) / 10 || 1 : 0);
    [low, high] = [low >= 0 ? Math.max(0, low - margin) : low - margin, high + margin];
  }
  const [min, max] = [fits(axis, axis.min) ? axis.min : low, fits(axis, axis.max) ? axis.max : high];
  const isWhole = values.every(Number.isInteger) && max - min < tickCount;
  const ticks = axis.log
    ? logTicks(min, max, tickCount <= FEW_TICKS)
    : isWhole
      ? Math.max(1, Math.floor(max - min))
      : tickCount;
  const samples = typeof ticks === 'number' ? [min, max, (max - min) / 10].map((v) => Number(v.toPrecision(2))) : ticks;
  const options: Observable.ScaleOptions = {
    type: axis.log ? 'log' : 'linear',
    domain: [min, max],
    ticks,
    tickFormat: tickText,
    ...labelled(axis),
  };
  return { options, min, max, labelWidth: Math.max(20, ...samples.map((tick) => textWidth(tickText(tick)))) };
}

export function labelled(axis: Axis): Observable.ScaleOptions {
  return { label: withUnit(axis) || null, labelAnchor: 'center', labelArrow: 'none' };
}

export const referenceValues = (references: readonly Reference[] = [], axis: 'x' | 'y'): number[] =>
  references.flatMap((line) => ('x' in line ? (axis === 'x' ? [line.x] : []) : axis === 'y' ? [line.y] : []));

/** The lines of the axes, then the reference lines. Labels of upright ones step down, so that neighbours stay apart. */
export function frameMarks(references: readonly Reference[] = []): Observable.Markish[] {
  const rule = { strokeDasharray: '5 4', strokeOpacity: 0.7 };
  let upright = 0;
  const lines = references.map((line) => {
    const text = { ...HALO, text: () => line.label, fontSize: FONT_PIXELS - 1 };
    return 'x' in line
      ? [
          Observable.ruleX([line.x], rule),
          Observable.text([line], {
            ...text,
            x: 'x',
            frameAnchor: 'top',
            textAnchor: 'start',
            dx: 5,
            dy: 15 * upright++,
          }),
        ]
      : [Observable.ruleY([line.y], rule), Observable.text([line], { ...text, y: 'y', frameAnchor: 'right', dy: -9 })];
  });
  return [Observable.frame({ anchor: 'left' }), Observable.frame({ anchor: 'bottom' }), lines];
}
