/** The page's style sheet. It follows the reader's light or dark setting, and prints light. */
export const STYLE = `
:root { color-scheme: light; --page: #fff; --ink: #1c2128; --soft: #59636e; --line: #d8dee4; --panel: #f5f7f9;
  --link: #0063a0; --holds: #00704f; --part: #8a5a00; --fails: #b83c00; }
@media screen and (prefers-color-scheme: dark) {
  :root { color-scheme: dark; --page: #14181d; --ink: #e3e8ee; --soft: #9ba6b2; --line: #333c46; --panel: #1d232a;
    --link: #6cbcf0; --holds: #4fd0a5; --part: #f0b84a; --fails: #ff9466; }
  svg [fill="#0072b2"] { fill: #2a8fd6; }
  svg [stroke="#0072b2"] { stroke: #2a8fd6; }
}
* { box-sizing: border-box; }
body { margin: 0 auto; max-width: 60rem; padding: 2.5rem 1.25rem; background: var(--page); color: var(--ink);
  font: 16px/1.5 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; overflow-wrap: break-word; }
h1 { margin: 0 0 .5rem; font-size: 1.9rem; line-height: 1.2; }
h2 { margin: 2.75rem 0 1rem; padding-bottom: .35rem; border-bottom: 1px solid var(--line); font-size: 1.3rem; }
p { max-width: 46rem; white-space: pre-line; }
a { color: var(--link); text-decoration: none; }
a:hover { text-decoration: underline; }
dl, dd { margin: 0; }
small, dt, .soft, footer { color: var(--soft); }
.settings { display: flex; flex-wrap: wrap; gap: .2rem 1.5rem; font-size: .9rem; }
.settings div { min-width: 0; }
.settings dt, .settings dd { display: inline; }
nav ol { margin: 1.25rem 0 0; padding-left: 1.5rem; columns: 18rem; column-gap: 2.5rem; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(10.5rem, 1fr)); gap: .6rem; margin: 1rem 0; }
.figures div { padding: .65rem .85rem; border-radius: 6px; background: var(--panel); }
.figures dt, .figures small { display: block; font-size: .82rem; font-weight: 400; }
.figures dd { font-size: 1.35rem; font-weight: 600; }
.figures span { font-size: .9rem; font-weight: 400; }
figure { margin: 1.9rem 0; }
figcaption { margin-bottom: .5rem; }
figcaption p, .key { margin: .2rem 0 0; color: var(--soft); font-size: .88rem; }
.file { margin-left: .6rem; font-size: .78rem; }
svg { display: block; width: 100%; max-width: 46rem; height: auto; }
.plot img { display: none; width: 100%; max-width: 28rem; }
svg [fill="white"] { fill: var(--page); }
svg [stroke="white"] { stroke: var(--page); }
.wide { overflow-x: auto; }
table { min-width: 50%; border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums; }
th, td { padding: .32rem .65rem; text-align: left; vertical-align: baseline; }
th { font-weight: 600; vertical-align: bottom; }
thead { border-block: 1.5px solid var(--soft); }
tbody tr { border-bottom: 1px solid var(--line); }
th[colspan] { text-align: center; }
th.soft { font-weight: 400; }
.number { text-align: right; }
td.number { white-space: nowrap; }
sup { margin-left: .15em; color: var(--soft); font-size: .7em; font-weight: 400; line-height: 0; }
td sup { display: inline-block; width: 0; margin: 0; text-indent: .15em; }
.claims { width: 100%; }
.claims small { display: block; font-size: .82rem; }
.claims td { padding-block: .5rem; }
.verdict { font-weight: 600; white-space: nowrap; }
.holds { color: var(--holds); }
.holds-in-part { color: var(--part); }
.does-not-hold { color: var(--fails); }
.not-measured, .not-testable { color: var(--soft); }
.tally { max-width: none; }
.tally .verdict { margin-right: 1rem; }
footer { margin-top: 3rem; font-size: .82rem; }
.record div { display: grid; grid-template-columns: minmax(0, 14rem) minmax(0, 1fr); gap: 1rem; padding: .15rem 0; overflow-wrap: anywhere; }
.record dd { color: var(--ink); font-family: ui-monospace, Menlo, Consolas, monospace; }
footer h2 { color: var(--ink); }
@media screen and (max-width: 36rem) {
  body { padding: 1.5rem 1rem; }
  h1 { font-size: 1.5rem; }
  .figures { grid-template-columns: 1fr 1fr; }
  .plot svg { display: none; }
  .plot img { display: block; }
  table { width: 100%; }
  th, td { padding-inline: .4rem; overflow-wrap: anywhere; }
  .record div { grid-template-columns: minmax(0, 2fr) minmax(0, 3fr); }
}
@media screen and (max-width: 48rem) {
  .stacked, .stacked tbody { display: block; }
  .stacked thead, .stacked td:empty { display: none; }
  .stacked tr { display: grid; grid-template-columns: repeat(auto-fill, minmax(6.6rem, 1fr)); align-items: end; gap: .25rem .6rem; padding: .55rem 0; }
  .stacked td { padding: 0; text-align: left; white-space: normal; overflow-wrap: anywhere; }
  .stacked td[data-label]::before { content: attr(data-label); display: block; color: var(--soft); font-size: .75rem; font-weight: 400; }
  .stacked td.text:first-child::before { display: none; }
  .stacked td:first-child { font-weight: 600; }
  .stacked td.text, .stacked td:first-child, .claims td:nth-child(2) { grid-column: 1 / -1; }
  .stacked small { font-weight: 400; }
  .stacked .verdict { white-space: normal; }
  .stacked td sup { width: auto; }
}
@media print {
  body { max-width: none; padding: 0; font-size: 10.5pt; }
  nav, .file { display: none; }
  h2, figcaption { break-after: avoid; }
  figure, tr, .figures { break-inside: avoid; }
  .figures div { border: 1px solid var(--line); }
  .wide { overflow: visible; }
  table { font-size: 8.5pt; }
  svg { max-width: 15cm; }
}
`;
