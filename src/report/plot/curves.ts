import * as Observable from '@observablehq/plot';
import { binsOf } from '../histogram.ts';
import type { CurvePlot, HistogramPlot, Point, WavefrontPlot } from '../model.ts';
import {
  colourOf,
  type Drawing,
  fits,
  frameMarks,
  HALO,
  HEIGHT,
  type Key,
  labelled,
  labelRoom,
  referenceValues,
  type Scale,
  scaleOf,
  shorten,
  symbolOf,
  textWidth,
  ticksAcross,
} from './frame.ts';

/** A line of more points than this shows no symbols. */
const MARKED_POINTS = 30;
/** A plot with many labelled points grows taller, so that the labels find room. */
const HEIGHT_PER_LABEL = 32;
const XY = { x: 'x', y: 'y' };

function seriesMarks(
  type: CurvePlot['type'],
  points: Point[],
  key: Key,
  floor: number,
  clip: boolean,
): Observable.Markish[] {
  const curve = type === 'line' ? 'linear' : 'step-after';
  const stroke = { stroke: key.colour, strokeWidth: type === 'area' ? 1.2 : 2, strokeDasharray: key.dash, clip };
  const bars = points.filter(({ low, high }) => low !== undefined && high !== undefined);
  const fill = key.dash ? 'none' : key.colour;
  return [
    type === 'area'
      ? Observable.areaY(points, { x: 'x', y1: floor, y2: 'y', curve, fill, fillOpacity: 0.22, clip })
      : null,
    key.line ? Observable.line(points, { ...XY, curve, ...stroke }) : null,
    Observable.ruleX(bars, {
      x: 'x',
      y1: (p) => Math.max(p.low, floor),
      y2: 'high',
      stroke: key.colour,
      marker: 'tick',
      clip,
    }),
    key.symbol
      ? Observable.dot(points, { ...XY, symbol: key.symbol, r: key.line ? 3 : 4.5, fill, stroke: key.colour, clip })
      : null,
  ];
}

/** Puts each label on the first side of its point where it covers no other label or point. */
function labelMarks(points: Point[], x: Scale, y: Scale, plotWidth: number, plotHeight: number): Observable.Markish[] {
  const [width, height] = [plotWidth - y.labelWidth - 60, plotHeight - 60];
  const fraction = ({ min, max, options }: Scale, value: number) =>
    options.type === 'log' ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min);
  const spot = (point: Point) => ({ x: width * fraction(x, point.x), y: height * (1 - fraction(y, point.y)) });
  const named = points.filter((point) => point.label && Number.isFinite(point.y));
  const taken = named.map((point) => ({ ...spot(point), half: 3 }));
  return named.map((point) => {
    const label = shorten(point.label ?? '', labelRoom(44, plotWidth));
    const half = textWidth(label) / 2;
    const at = spot(point);
    const sides = [0, -15, 15, -29, 29].flatMap((dy) => [1, -1].map((side) => ({ side, dy })));
    const boxOf = ({ side, dy }: (typeof sides)[number]) => ({ x: at.x + side * (half + 9), y: at.y + dy, half });
    const isFree = (box: (typeof taken)[number]) =>
      box.x > half &&
      box.x < width + 20 - half &&
      box.y > -5 &&
      box.y < height - 6 &&
      taken.every((other) => Math.abs(other.x - box.x) > other.half + half || Math.abs(other.y - box.y) > 13);
    const { side, dy } = sides.find((place) => isFree(boxOf(place))) ?? sides[Number(at.x > width / 2)];
    taken.push(boxOf({ side, dy }));
    // A label that had to move off its point's line is tied to it.
    const lead = {
      ...XY,
      anchor: 'start',
      length: Math.hypot(8, dy),
      rotate: (Math.atan2(8 * side, -dy) * 180) / Math.PI,
    } as const;
    const line = { draw: (path: CanvasPath, length: number) => [path.moveTo(0, 0), path.lineTo(0, -length)] };
    return [
      dy === 0 ? null : Observable.vector([point], { ...lead, shape: line, strokeWidth: 0.6 }),
      Observable.text([point], {
        ...XY,
        ...HALO,
        text: () => label,
        dx: 9 * side,
        dy,
        textAnchor: side > 0 ? 'start' : 'end',
      }),
    ];
  });
}

export function drawCurves(plot: CurvePlot, width: number): Drawing {
  const { type, references } = plot;
  // A point with no place on the axes leaves a gap in its line.
  const series = plot.series.map(({ points }) =>
    points.filter((p) => fits(plot.x, p.x)).map((p) => (fits(plot.y, p.y) ? p : { ...p, y: Number.NaN })),
  );
  const all = series.flat();
  const heights = [...all.flatMap((p) => [p.y, p.low, p.high]), ...referenceValues(references, 'y')];
  const span = scaleOf(plot.y, heights);
  const zero = type === 'area' || (!plot.y.log && span.min < span.max / 3);
  const y = scaleOf(plot.y, heights, { zero, pad: 0.07 });
  const pad = { scatter: 0.07, line: 0.02, step: 0, area: 0 }[type];
  const x = scaleOf(plot.x, [...all.map((p) => p.x), ...referenceValues(references, 'x')], {
    pad,
    tickCount: ticksAcross(8, width),
  });
  const keys = plot.series.map(({ name, dashed, points }, i): Key => {
    const isMarked =
      type === 'scatter' || points.length === 1 || (type === 'line' && !dashed && points.length <= MARKED_POINTS);
    return {
      name,
      colour: colourOf(i),
      line: type !== 'scatter',
      dash: dashed ? '6 4' : undefined,
      symbol: isMarked ? symbolOf(i) : undefined,
    };
  });
  const clip = all.some((p) => p.x < x.min || p.x > x.max || (p.low ?? p.y) < y.min || (p.high ?? p.y) > y.max);
  const marks = series.map((points, i) => seriesMarks(type, points, keys[i], y.min, clip));
  const height = Math.max(HEIGHT, HEIGHT_PER_LABEL * all.filter(({ label }) => label).length);
  return {
    keys,
    options: {
      height,
      marginLeft: y.labelWidth + 36,
      x: x.options,
      y: { ...y.options, grid: true },
      marks: [marks, frameMarks(references), labelMarks(all, x, y, width, height)],
    },
  };
}

export function drawHistogram(plot: HistogramPlot, width: number): Drawing {
  const { edges, counts } = binsOf(plot);
  const pad = edges.length < 4 ? 4 : 0.04;
  const x = scaleOf(plot.x, [...edges, ...referenceValues(plot.references, 'x')], {
    pad,
    tickCount: ticksAcross(7, width),
  });
  const y = scaleOf(plot.y, counts.flat(), { zero: true, pad: 0.1 });
  // Solid bars would hide one another, so several series are drawn as outlines.
  const overlaid = counts.length > 1;
  const marks = counts.map((inBins, s) => {
    const bins = inBins.map((count, i) => ({ x1: edges[i], x2: edges[i + 1], count: Math.max(count, y.min) }));
    const outline = [y.min, ...bins.map(({ count }) => count), y.min].map((count, i) => [
      edges[Math.max(0, i - 1)],
      count,
    ]);
    const inset = overlaid ? 0 : 0.5;
    const style = {
      fill: colourOf(s),
      fillOpacity: overlaid ? 0.16 : 1,
      insetLeft: inset,
      insetRight: inset,
      clip: true,
    };
    return [
      Observable.rect(bins, { x1: 'x1', x2: 'x2', y1: y.min, y2: 'count', ...style }),
      Observable.line(overlaid ? outline : [], {
        curve: 'step-after',
        stroke: colourOf(s),
        strokeWidth: s === 0 ? 3 : 1.8,
        clip: true,
      }),
    ];
  });
  return {
    keys: plot.series.map(({ name }, i) => ({ name, colour: colourOf(i) })),
    options: {
      height: 280,
      marginLeft: y.labelWidth + 36,
      x: x.options,
      y: { ...y.options, grid: true },
      marks: [marks, frameMarks(plot.references)],
    },
  };
}

const PHASES = {
  data: { name: 'DATA', colour: colourOf(0), line: true, width: 2.2, dash: undefined },
  null: { name: 'NULL', colour: colourOf(1), line: true, width: 1.8, dash: '6 3' },
  acknowledge: { name: 'acknowledge', colour: colourOf(2), line: true, width: 1.1, dash: '1.5 2.5' },
};
const LABELLED_POSITIONS = 32;

export function drawWavefronts(plot: WavefrontPlot, width: number): Drawing {
  const positions = plot.positions.map((name) => shorten(name, labelRoom(28, width)));
  const x = scaleOf(
    plot.x,
    plot.paths.flatMap(({ points }) => points.map((point) => point.x)),
    { pad: 0.02, tickCount: ticksAcross(8, width) },
  );
  const every = Math.ceil(positions.length / LABELLED_POSITIONS);
  const marks = plot.paths.map(({ phase, points, label }) => {
    const { colour, width, dash } = PHASES[phase];
    const first = label ? points.slice(0, 1).filter((point) => point.x >= x.min && point.x <= x.max) : [];
    return [
      Observable.line(points, { ...XY, stroke: colour, strokeWidth: width, strokeDasharray: dash, clip: true }),
      Observable.text(first, { ...XY, ...HALO, text: () => label, dy: -9, fontSize: 11 }),
    ];
  });
  const y: Observable.ScaleOptions = {
    ...labelled(plot.y),
    domain: [positions.length - 0.6, -0.4],
    insetTop: 10,
    ticks: positions.flatMap((_, i) => (i % every === 0 ? [i] : [])),
    tickFormat: (i: number) => positions[i],
    grid: true,
  };
  return {
    keys: Object.entries(PHASES).flatMap(([phase, key]) =>
      plot.paths.some((path) => path.phase === phase) ? [key] : [],
    ),
    options: {
      height: Math.max(280, 70 + 17 * Math.min(positions.length, LABELLED_POSITIONS)),
      marginLeft: Math.max(20, ...positions.map(textWidth)) + 36,
      x: x.options,
      y,
      marks: [marks, frameMarks(plot.references)],
    },
  };
}
