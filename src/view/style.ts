// The colours stay apart for readers who are colour-blind, and every state has a shape of its own as well.
const LIGHT = {
  paper: '#ffffff',
  panel: '#f4f5f7',
  rule: '#d5d9e0',
  ink: '#1c2128',
  faint: '#5b6573',
  idle: '#98a1ae',
  data: '#0a62c9',
  partial: '#b86e00',
  ack: '#9340b8',
  fault: '#d12f2f',
  register: '#e6effb',
  ram: '#e7f4ec',
  heat: '#f08a24',
};
type Palette = typeof LIGHT;

const DARK: Palette = {
  paper: '#14171c',
  panel: '#1d2128',
  rule: '#363d48',
  ink: '#e4e8ee',
  faint: '#9aa5b4',
  idle: '#5f6a79',
  data: '#5aabff',
  partial: '#f2b43c',
  ack: '#d28ff0',
  fault: '#ff6b63',
  register: '#1c2b3f',
  ram: '#1a2f25',
  heat: '#b85a08',
};

const drawingRules = (colour: Palette) => `
text { font: 11px 'DejaVu Sans Mono', Menlo, Consolas, monospace; fill: ${colour.ink}; }
.title { font-weight: bold; }
.small { font-size: 9px; fill: ${colour.faint}; }
.pin { font-size: 7px; fill: ${colour.faint}; }
.inside { font-size: 12px; font-weight: bold; text-anchor: middle; }
.body { fill: ${colour.paper}; stroke: ${colour.ink}; stroke-width: 1.3; }
.detail { fill: none; stroke: ${colour.ink}; }
.bar { fill: ${colour.ink}; }
.part rect { fill: ${colour.paper}; stroke: ${colour.faint}; }
.register .body, .part.register rect { fill: ${colour.register}; }
.ram .body, .part.ram rect { fill: ${colour.ram}; }
.port .body, .terminal .body { fill: ${colour.panel}; stroke: ${colour.faint}; }
.block.control .body { stroke: ${colour.faint}; stroke-dasharray: 3 3; }
.wire { fill: none; stroke: currentColor; stroke-width: 1.1; stroke-linejoin: round; color: ${colour.ink}; }
.wire.bundle { stroke-width: 2.2; }
.wire.ack { color: ${colour.ack}; }
.ack .line { stroke-dasharray: 5 3; }
.dot, .arrow { fill: currentColor; stroke: none; }
.ack .arrow { fill: ${colour.paper}; stroke: currentColor; stroke-width: 1.1; }`;

/** For a still picture, with no variables, since converters to PDF do not know them. */
export const STILL_STYLE = `${drawingRules(LIGHT)}\n.badge { display: none; }`;

const variables = (palette: Palette) =>
  Object.entries(palette)
    .map(([name, colour]) => `--${name}: ${colour};`)
    .join(' ');
const BY_VARIABLE = Object.fromEntries(Object.keys(LIGHT).map((name) => [name, `var(--${name})`])) as Palette;

export const PAGE_STYLE = `
:root { color-scheme: light dark; ${variables(LIGHT)} }
@media (prefers-color-scheme: dark) { :root { ${variables(DARK)} } }
${drawingRules(BY_VARIABLE)}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0; height: 100vh; display: grid; grid-template: auto minmax(0, 1fr) auto / minmax(0, 1fr) 310px;
  font: 14px/1.4 system-ui, sans-serif; color: var(--ink); background: var(--paper); }
header, footer { grid-column: 1 / -1; background: var(--panel); }
header, #controls { display: flex; flex-wrap: wrap; gap: 6px 12px; align-items: center; padding: 7px 12px; }
header { border-bottom: 1px solid var(--rule); }
footer { border-top: 1px solid var(--rule); }
#trail { flex: 1; font-size: 16px; font-weight: 600; }
#trail > * + *::before { content: '›'; display: inline-block; padding: 0 8px; color: var(--faint); }
button, select, input[type=search] { font: inherit; color: inherit; background: var(--paper); border: 1px solid var(--rule);
  border-radius: 5px; padding: 2px 9px; }
button { cursor: pointer; }
button.link { border: 0; padding: 0; background: none; color: var(--data); text-align: left; vertical-align: top; overflow-wrap: anywhere; }
:focus-visible { outline: 2px solid var(--data); outline-offset: 1px; }
main { position: relative; min-height: 0; }
#canvas { display: block; width: 100%; height: 100%; cursor: grab; touch-action: none; user-select: none; }
main[aria-busy=true] #canvas { opacity: 0.35; cursor: progress; }
#zoom, #legend { position: absolute; bottom: 8px; }
#zoom { right: 10px; }
#legend { left: 10px; max-width: calc(100% - 150px); padding: 1px 8px; border-radius: 5px; background: var(--panel); font-size: 12px; }
#legend svg { vertical-align: middle; margin: 0 3px 0 6px; }
aside { overflow: auto; padding: 0 12px 12px; border-left: 1px solid var(--rule); background: var(--panel); font-size: 13px; overflow-wrap: anywhere; }
h2 { margin: 14px 0 4px; font-size: 14px; }
aside p, aside ul, aside ol { margin: 4px 0; }
aside ul { padding: 0; list-style: none; }
aside ol { padding-left: 26px; }
aside li { margin: 3px 0; }
summary { margin-top: 12px; font-weight: 600; font-size: 14px; cursor: pointer; }
dl { display: grid; grid-template-columns: auto minmax(0, 1fr); gap: 2px 10px; margin: 4px 0; }
dt, .faint { color: var(--faint); }
dd { margin: 0; }
#summary { margin-top: 14px; white-space: pre-line; }
#findings li button { color: var(--fault); }
#findings [aria-current=true] { font-weight: 600; }
#scrub { flex: 1; min-width: 120px; accent-color: var(--data); }
#now { min-width: 8em; font-variant-numeric: tabular-nums; font-weight: 600; }
#event { flex-basis: 100%; color: var(--faint); font-size: 12px; white-space: nowrap; overflow: hidden; text-overflow: ellipsis; }
#waves { max-height: 24vh; overflow: hidden auto; position: relative; background: var(--paper); border-top: 1px solid var(--rule); }
.wave { display: grid; grid-template-columns: 20px 130px 90px minmax(0, 1fr); align-items: center; height: 21px; padding: 0 12px 0 6px;
  font: 12px 'DejaVu Sans Mono', Menlo, Consolas, monospace; white-space: nowrap; }
.wave span { overflow: hidden; text-overflow: ellipsis; }
.wave svg { width: 100%; height: 21px; cursor: col-resize; }
.wave rect { fill: currentColor; fill-opacity: 0.16; }
.wave text { font-size: 10px; stroke: none; text-anchor: middle; }
.wave .cursor { stroke: var(--fault); stroke-width: 1.5; }
.node { cursor: pointer; outline: none; }
.node.gate { pointer-events: bounding-box; }
.node:hover .body { stroke-width: 2.2; }
.node:focus-visible .body, .node.chosen .body { stroke: var(--data); stroke-width: 3; }
.wire[data-state=null] { color: var(--idle); }
.wire.ack[data-state=null] { color: color-mix(in srgb, var(--ack) 50%, var(--paper)); }
.wire[data-state=data] { stroke-width: 2.6; }
.wire.bundle[data-state=data] { stroke-width: 4; }
.wire.data[data-state=data] { color: var(--data); }
.wire.data[data-state=partial] { color: var(--partial); stroke-width: 3; }
.wire[data-state=illegal], .wire[data-state=unknown] { color: var(--fault); stroke-dasharray: 2 2; }
.badge { fill: var(--paper); stroke-width: 1.5; }
.badge path { display: none; fill: currentColor; }
[data-state=partial] .badge path { display: inline; }
[data-state=data] .badge { fill: currentColor; }
tspan[data-state=null] { fill: var(--faint); }
tspan[data-state=partial] { fill: var(--partial); }
tspan[data-state=data] { fill: var(--data); font-weight: bold; }
tspan[data-state=illegal], tspan[data-state=unknown] { fill: var(--fault); }
.node.heated .body { fill: color-mix(in srgb, var(--heat) calc(var(--share) * 100%), var(--paper)); }
.node.marked .body { stroke: var(--fault); stroke-width: 2.6; }
.node.culprit .body { stroke-width: 4; fill: color-mix(in srgb, var(--fault) 28%, var(--paper)); }
.halo { fill: none; stroke: color-mix(in srgb, var(--fault) 30%, var(--paper)); stroke-width: 8; stroke-linejoin: round; }
.tag { font-size: 10px; font-weight: bold; fill: var(--fault); stroke: var(--paper); stroke-width: 4; paint-order: stroke; }
.heated .small, .heated tspan { fill: var(--ink); }
.heated .part rect { fill: none; }
.heated .tag { fill: var(--ink); }
@media (max-width: 760px) {
  body { height: auto; grid-template: auto 60vh auto auto / minmax(0, 1fr); }
  aside { order: 1; border: 0; }
  .wave { grid-template-columns: 20px 70px 70px minmax(0, 1fr); }
}`;
