import * as Observable from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { escapeText, Markup, markup } from '../markup.ts';
import type { Plot } from '../model.ts';
import { drawBars } from './bars.ts';
import { drawCurves, drawHistogram, drawWavefronts } from './curves.ts';
import {
  BACKGROUND,
  type Drawing,
  FONT_PIXELS,
  HEIGHT,
  type Key,
  NARROW_WIDTH,
  shorten,
  textWidth,
  tickText,
  WIDTH,
} from './frame.ts';

const LEGEND_ROW = 20;
const KEY_WIDTH = 30;

function draw(plot: Plot, width: number): Drawing {
  if (plot.type === 'bar') return drawBars(plot, width);
  if (plot.type === 'histogram') return drawHistogram(plot, width);
  return plot.type === 'wavefront' ? drawWavefronts(plot, width) : drawCurves(plot, width);
}

/** Well-formed XML, with coordinates cut to a hundredth of a pixel and without the library's style sheet. */
function serialise(node: Node): string {
  if (node.nodeType === node.TEXT_NODE) return escapeText(node.textContent ?? '');
  const { localName, attributes, childNodes } = node as Element;
  if (localName === 'style') return '';
  const written = [...attributes].map(
    ({ name, value }) => ` ${name}="${escapeText(value.replace(/(\.\d\d)\d+/g, '$1'))}"`,
  );
  return `<${localName}${written.join('')}>${[...childNodes].map(serialise).join('')}</${localName}>`;
}

/** Observable Plot's own legends are HTML, which an SVG file cannot hold; so this one is drawn, in pixels. */
function legend(keys: readonly Key[], left: number, right: number): { marks: Observable.Markish[]; height: number } {
  let [x, y] = [left, LEGEND_ROW / 2];
  const marks = keys.map(({ name, colour, line, dash, symbol }) => {
    const text = shorten(name, right < WIDTH ? 44 : 60);
    const width = KEY_WIDTH + textWidth(text) + 12;
    if (x > left && x + width > right) [x, y] = [left, y + LEGEND_ROW];
    const start = x;
    x += width;
    const fill = dash ? 'none' : colour;
    return [
      line
        ? Observable.ruleY([y], { x1: start, x2: start + 24, stroke: colour, strokeWidth: 2, strokeDasharray: dash })
        : null,
      line && !symbol
        ? null
        : Observable.dot([[start + (line ? 12 : 18), y]], {
            symbol: symbol ?? 'square',
            r: symbol ? 3.5 : 6,
            fill,
            stroke: colour,
          }),
      Observable.text([[start + KEY_WIDTH, y]], { text: () => text, textAnchor: 'start' }),
    ];
  });
  return { marks, height: keys.length === 0 ? 0 : y + LEGEND_ROW / 2 };
}

/** Left to itself, the library blanks some labels of a logarithmic axis, even of ticks that were chosen for it. */
function logAxes({ x, y }: Observable.PlotOptions): Observable.Markish[] {
  return [x, y].map((scale, i) => {
    if (scale?.type !== 'log') return null;
    const { ticks, label, labelAnchor, labelArrow } = scale;
    const axis = { ticks, label, labelAnchor, labelArrow, text: tickText };
    return i === 0 ? Observable.axisX(axis) : Observable.axisY(axis);
  });
}

/** A plot as an SVG document. It bears no heading, which is left to the page or the paper that it goes into. */
export function renderPlot(plot: Plot, width = WIDTH): string {
  const { document } = parseHTML('<html></html>');
  const render = (options: Observable.PlotOptions) =>
    new Markup([...Observable.plot({ document, width, ...options }).childNodes].map(serialise).join(''));
  const { options, keys } = draw(plot, width);
  const { height: plotHeight = HEIGHT, marginLeft = 0 } = options;
  const marks = [logAxes(options), options.marks];
  const body = render({ marginTop: 12, marginRight: 28, marginBottom: 46, height: plotHeight, ...options, marks });
  const key = legend(keys.length > 1 ? keys : [], width < WIDTH ? 0 : Math.min(marginLeft, 80), width);
  const pixels = { type: 'identity', axis: null } as const;
  const top = key.height > 0 && render({ height: key.height, x: pixels, y: pixels, marks: key.marks });
  const height = plotHeight + key.height;
  return markup`<svg xmlns="http://www.w3.org/2000/svg" role="img" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" fill="currentColor" font-family="Helvetica, Arial, sans-serif" font-size="${FONT_PIXELS}" text-anchor="middle"><title>${plot.title}</title>
<rect width="${width}" height="${height}" fill="${BACKGROUND}"/>
${top}<g transform="translate(0,${key.height})">${body}</g></svg>
`.text;
}

/** An image cannot take its colours from the page, so it follows the reader's setting by itself. */
const DARK_STYLE = `<style>svg{color:#1c2128}@media (prefers-color-scheme:dark){svg{color:#e3e8ee}[fill="${BACKGROUND}"]{fill:#14181d}[stroke="${BACKGROUND}"]{stroke:#14181d}}</style>`;

/** A plot laid out for a phone, as a document to show as an image. */
export const renderNarrowPlot = (plot: Plot): string =>
  renderPlot(plot, NARROW_WIDTH).replace('<title>', `${DARK_STYLE}<title>`);
