import * as Observable from '@observablehq/plot';
import type { BarPlot } from '../model.ts';
import { showNumber } from '../numbers.ts';
import {
  colourOf,
  type Drawing,
  fits,
  frameMarks,
  HALO,
  labelled,
  labelRoom,
  referenceValues,
  scaleOf,
  shorten,
  textWidth,
  ticksAcross,
} from './frame.ts';

/** Category `i` is centred on `i`, and a bar runs across from `near` to `far` and along from `from` to `to`. */
interface Bar {
  category: number;
  colour: string;
  near: number;
  far: number;
  from: number;
  to: number;
  error?: readonly [number, number] | null;
}

const GROUP_SHARE = 0.76;
const MAX_BAR_PIXELS = 64;
const MARGIN_PIXELS = 100;

function barsOf({ categories, series, stacked, y }: BarPlot, share: number): Bar[] {
  return categories.flatMap((_, category) => {
    const stacks = { up: 0, down: 0 };
    return series.flatMap(({ values, errors }, s) => {
      const value = values[category];
      if (!fits(y, value)) return [];
      const width = stacked ? share : share / series.length;
      const near = category - share / 2 + (stacked ? 0 : s * width);
      const side = value < 0 ? 'down' : 'up';
      const from = stacks[side];
      if (stacked) stacks[side] += value;
      const ends = errors?.[category];
      const error = ends && ([from + ends[0], from + ends[1]] as const);
      return [{ category, colour: colourOf(s), near, far: near + width, from, to: from + value, error }];
    });
  });
}

/** The figure at the end of each bar, or each stack's total. */
function figuresOf(bars: Bar[], stacked = false): { across: number; along: number; text: string }[] {
  const last = stacked ? bars.filter((bar, i) => bars[i + 1]?.category !== bar.category) : bars;
  if (stacked && bars.some((bar) => bar.to < 0)) return [];
  return last.map(({ near, far, to, error }) => ({
    across: (near + far) / 2,
    along: Math.max(0, to, error?.[1] ?? to),
    text: showNumber(to),
  }));
}

export function drawBars(plot: BarPlot, width: number): Drawing {
  const names = plot.categories.map((name) => shorten(name, labelRoom(44, width)));
  const longest = Math.max(1, ...names.map(textWidth));
  const pitch = (width - MARGIN_PIXELS) / Math.max(1, names.length);
  // Short names in a long row, such as stage numbers, stay upright and are thinned out.
  const flat = plot.horizontal ?? (longest + 8 > pitch && longest > textWidth('1234'));
  const inGroup = plot.stacked ? 1 : plot.series.length;
  const share = flat ? GROUP_SHARE : Math.min(GROUP_SHARE, (MAX_BAR_PIXELS * inGroup) / pitch);
  const bars = barsOf(plot, share);
  const references = (plot.references ?? []).map((line) =>
    !flat ? line : 'y' in line ? { label: line.label, x: line.y } : { label: line.label, y: line.x },
  );
  const lengths = [...bars.flatMap((bar) => [bar.to, ...(bar.error ?? [])]), ...referenceValues(plot.references, 'y')];
  const value = scaleOf(plot.y, lengths, {
    zero: true,
    pad: flat ? 0.14 : 0.09,
    tickCount: flat ? ticksAcross(6, width) : 6,
  });
  const every = flat ? 1 : Math.ceil((longest + 8) / pitch);
  const category: Observable.ScaleOptions = {
    ...labelled(plot.x),
    domain: flat ? [names.length - 0.5, -0.5] : [-0.5, names.length - 0.5],
    ticks: names.flatMap((_, i) => (i % every === 0 ? [i] : [])),
    tickFormat: (i: number) => names[i],
    tickSize: 0,
  };
  const [across, along] = flat ? ['y', 'x'] : ['x', 'y'];
  const inside = (length: number) => Math.min(Math.max(length, value.min), value.max);
  const figures = figuresOf(bars, plot.stacked);
  const haveRoom = flat || figures.every(({ text }) => textWidth(text) * 0.85 < (pitch * share) / inGroup + 2);
  const marks = [
    Observable.rect(bars, {
      [`${across}1`]: 'near',
      [`${across}2`]: 'far',
      [`${along}1`]: (bar: Bar) => inside(bar.from),
      [`${along}2`]: (bar: Bar) => inside(bar.to),
      fill: { value: 'colour', scale: null },
      inset: 0.4,
    }),
    (flat ? Observable.ruleY : Observable.ruleX)(
      bars.filter((bar) => bar.error),
      {
        [across]: (bar: Bar) => (bar.near + bar.far) / 2,
        [`${along}1`]: (bar: Bar) => inside(bar.error?.[0] ?? 0),
        [`${along}2`]: (bar: Bar) => inside(bar.error?.[1] ?? 0),
        marker: 'tick',
      },
    ),
    frameMarks(references),
    Observable.text(haveRoom ? figures : [], {
      ...HALO,
      [across]: 'across',
      [along]: (figure: { along: number }) => inside(figure.along),
      text: 'text',
      fontSize: 11,
      ...(flat ? { dx: 5, textAnchor: 'start' } : { dy: -8 }),
    }),
  ];
  const layout = flat
    ? { height: 66 + names.length * (15 * inGroup + 11), marginLeft: longest + (plot.x.label ? 36 : 14) }
    : { marginLeft: value.labelWidth + 36 };
  return {
    keys: plot.series.map(({ name }, i) => ({ name, colour: colourOf(i) })),
    options: { ...layout, [across]: category, [along]: { ...value.options, grid: true }, marks },
  };
}
