import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Markup, markup } from '../report/markup.ts';
import type { PageData } from './drawing/data.ts';
import { PAGE_STYLE } from './style.ts';

const ELK_NOTICE =
  '/* elkjs, the Eclipse Layout Kernel, under the Eclipse Public License 2.0: https://github.com/kieler/elkjs */';
const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

const KEYS = [
  ['Tab, Enter', 'Go to a box or gate; open it'],
  ['Esc', 'Go up'],
  ['Space', 'Play or pause'],
  ['← →', 'Step by event'],
  ['Shift ← →', 'Step by wavefront'],
  ['[ ]', 'Step by token'],
  ['Home, End', 'Go to the start or end'],
  ['+ − 0', 'Zoom in, out, or to fit'],
  ['W A S D', 'Pan'],
  ['V', 'Add the chosen signal to the waves'],
  ['/', 'Search'],
];

/** Code that cannot end its own script element. */
const script = (code: string) => new Markup(code.replace(/<(?=\/script|!--)/gi, '\\x3c'));

function legend(isClocked: boolean): Markup {
  const sample = (classes: string, state: string, text: string) =>
    markup`<svg width="30" height="14"><g class="wire ${classes}" data-state="${state}"><path class="line" d="M0 7H30"/>${
      classes === 'data bundle' &&
      markup`<g class="badge"><circle cx="15" cy="7" r="5"/><path d="M15 2a5 5 0 0 0 0 10Z"/></g>`
    }</g></svg>${text}`;
  if (isClocked) return markup`${sample('data', 'null', 'low')}${sample('data', 'data', 'high')}`;
  const channels = [
    ['null', 'NULL'],
    ['partial', 'partial'],
    ['data', 'DATA'],
  ].map(([state, text]) => sample('data bundle', state, text));
  return markup`${channels}${sample('ack', 'data', 'acknowledge, high')}${sample('ack', 'null', 'low')}`;
}

const stepper = (unit: string, name: string) =>
  markup`<span><button data-step="${unit}" data-by="-1" aria-label="Previous ${name}">‹</button> ${name} <button data-step="${unit}" data-by="1" aria-label="Next ${name}">›</button></span>`;

/** The one file: the data, the page's code, and the layout engine if there is a box to open. */
export function pageHtml(data: PageData): string {
  const { name, summary, isClocked, blocks } = data.circuit;
  const code = readFileSync(new URL('../../dist/view/browser.js', import.meta.url), 'utf8');
  const hasSheets = blocks.some(({ reads }, index) => index > 0 && !reads);
  const elk = hasSheets && readFileSync(createRequire(import.meta.url).resolve('elkjs/lib/elk.bundled.js'), 'utf8');
  const hasWaits = Boolean(data.pace?.waits.length);
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="generator" content="nclsim view 1">
<link rel="icon" href="data:,">
<title>${name}</title>
<style>${new Markup(PAGE_STYLE)}</style>
</head>
<body>
<header>
<nav id="trail" aria-label="Where you are"></nav>
<label>Colour by <select id="colour"><option value="state">state</option><option value="energy">energy</option>${
    hasWaits && markup`<option value="starved">time starved</option><option value="stalled">time stalled</option>`
  }</select></label>
<input id="search" type="search" placeholder="Search names" aria-label="Search names">
</header>
<main>
<svg id="canvas" role="group" aria-label="Schematic"><g id="sheet"></g></svg>
<div id="legend">${legend(isClocked)}</div>
<div id="zoom"><button id="zoom-out" aria-label="Zoom out">−</button> <button id="zoom-in" aria-label="Zoom in">+</button> <button id="fit">Fit</button></div>
</main>
<aside>
<section id="results" hidden></section>
<section id="findings" hidden></section>
<section id="inspector"></section>
<details id="pace" hidden></details>
<details><summary>Keys</summary><dl>${KEYS.map(([keys, job]) => markup`<dt>${keys}</dt><dd>${job}</dd>`)}</dl></details>
<p id="summary" class="faint">${summary}</p>
</aside>
<footer>
<div id="controls">
<button id="play">Play</button>
<select id="speed" aria-label="Speed"><option value="0.25">slow</option><option value="1" selected>normal</option><option value="4">fast</option></select>
${stepper('event', 'event')}${stepper('wavefront', isClocked ? 'clock edge' : 'wavefront')}${stepper('token', 'token')}
<input id="scrub" type="range" step="any" aria-label="Time"><output id="now"></output>
<div id="event"></div>
</div>
<div id="waves"></div>
</footer>
<script id="data" type="application/json">${new Markup(JSON.stringify(data).replaceAll('<', '\\u003c'))}</script>
${elk && markup`<script id="elk" type="text/plain">${script(`${ELK_NOTICE}\n${elk}`)}</script>`}
<script>${script(code)}</script>
</body>
</html>
`.text;
}
