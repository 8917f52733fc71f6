import { Markup, markup } from './markup.ts';
import {
  BASIS_MEANINGS,
  type Basis,
  type Block,
  type Claim,
  type Claims,
  claimsIn,
  type KeyFigure,
  type Report,
  type Section,
  type Table,
  type TableCell,
  tallyOf,
  type Verdict,
  verdictOf,
} from './model.ts';
import {
  measuredOf,
  showDifference,
  showNeeds,
  showNumber,
  showQuantity,
  showSetAside,
  unitSuffix,
  withUnit,
} from './numbers.ts';
import type { Settings } from './settings.ts';
import { columnHas } from './sheets.ts';
import { STYLE } from './style.ts';

/** What the page needs beside the report: a distinct name for each section and filed block, and each plot's SVG. */
export interface PageParts {
  ids: ReadonlyMap<Block | Section, string>;
  drawings: ReadonlyMap<Block, { wide: string; narrow: string }>;
  paperName: string;
  /** All of them, for the foot of the page. Its head has only the report's own. */
  settings: Settings;
}

const VERDICT_SIGNS: Record<Verdict, string> = {
  holds: '✓',
  'holds in part': '≈',
  'does not hold': '✗',
  'not measured': '?',
  'not testable': '–',
};

/** On a phone, a table with more columns than this becomes a card for each row. */
const NARROW_COLUMNS = 3;

const basisMark = (basis?: Basis) => basis && markup`<sup title="${basis}">${basis[0]}</sup>`;

/** The bases that some cells are marked with, in a fixed order. */
export function basesIn(cells: readonly (TableCell | Claim)[]): Basis[] {
  return (Object.keys(BASIS_MEANINGS) as Basis[]).filter((basis) =>
    cells.some((cell) => typeof cell === 'object' && cell?.basis === basis),
  );
}

function basisKey(cells: readonly (TableCell | Claim)[]): Markup | false {
  const entries = basesIn(cells).map((basis) => markup`${basisMark(basis)} ${basis}: ${BASIS_MEANINGS[basis]}. `);
  return entries.length > 0 && markup`<p class="key">${entries}</p>`;
}

function keyFigure(figure: KeyFigure, paperName: string): Markup {
  const { label, value, note } = figure;
  const ours = measuredOf(typeof value === 'string' ? null : value);
  const unit = Number.isFinite(ours.value) && markup`<span>${unitSuffix(figure.unit)}</span>`;
  const text = typeof value === 'string' ? value : [showNumber(ours.value, figure), unit];
  const notes = [ours.paper !== undefined && `${paperName}: ${showQuantity(ours.paper, figure)}`, ours.basis, note];
  return markup`<div><dt>${label}</dt><dd>${text}${notes.map((line) => line && markup`<small>${line}</small>`)}</dd></div>`;
}

function table(block: Table, paperName: string): Markup {
  const columns = block.columns.map((column, i) => ({
    ...column,
    paired: columnHas(block, i, 'paper'),
    align: block.rows.some((row) => typeof row[i] === 'number' || (typeof row[i] === 'object' && row[i] !== null))
      ? 'number'
      : 'text',
  }));
  const twoRows = columns.some(({ paired }) => paired);
  const heads = columns.map((column) =>
    column.paired
      ? markup`<th colspan="2">${withUnit(column)}</th>`
      : markup`<th class="${column.align}" rowspan="${twoRows ? 2 : 1}">${withUnit(column)}</th>`,
  );
  const pair = markup`<th class="number soft">ours</th><th class="number soft">${paperName}</th>`;
  const rows = block.rows.map((row) => {
    const cells = columns.map((column, i) => {
      const cell = row[i];
      const ours = measuredOf(typeof cell === 'string' ? null : cell);
      const difference = showDifference({ ...ours, unit: column.unit });
      const theirs = markup`<td class="number soft" data-label="${`${column.label}, ${paperName}`}" title="${difference && `ours: ${difference}`}">${showNumber(ours.paper, column)}</td>`;
      const text = typeof cell === 'string' ? cell : showNumber(ours.value, column);
      return markup`<td class="${column.align}" data-label="${withUnit(column)}">${text}${basisMark(ours.basis)}</td>${column.paired && theirs}`;
    });
    return markup`<tr>${cells}</tr>\n`;
  });
  const second = twoRows && markup`<tr>${columns.map(({ paired }) => paired && pair)}</tr>`;
  const isStacked = columns.length + columns.filter(({ paired }) => paired).length > NARROW_COLUMNS;
  return markup`<div class="wide"><table class="${isStacked && 'stacked'}"><thead><tr>${heads}</tr>${second}</thead>\n<tbody>${rows}</tbody></table></div>${basisKey(block.rows.flat())}`;
}

function verdict(word: Verdict, count?: number): Markup {
  return markup`<span class="verdict ${word.replaceAll(' ', '-')}">${VERDICT_SIGNS[word]} ${word}${count !== undefined && `: ${count}`}</span> `;
}

function claimsTable({ claims }: Claims, paperName: string): Markup {
  const small = (text?: string) => text && markup`<small>${text}</small>`;
  const rows = claims.map((claim) => {
    return markup`<tr><td>${claim.statement}${small(claim.source)}${small(claim.note)}</td>
<td data-label="Test">${claim.measure}${small(showNeeds(claim))}</td>
<td class="number" data-label="Ours">${showQuantity(claim.value, claim)}${basisMark(claim.basis)}</td>
<td class="number soft" data-label="${paperName}">${showQuantity(claim.paper, claim)}</td><td data-label="Verdict">${verdict(verdictOf(claim))}</td></tr>\n`;
  });
  return markup`<div class="wide"><table class="claims stacked"><thead><tr><th>Claim</th><th>Test</th><th class="number">Ours</th>
<th class="number soft">${paperName}</th><th>Verdict</th></tr></thead>\n<tbody>${rows}</tbody></table></div>${basisKey(claims)}`;
}

/** The style sheet shows the drawing that fits the screen. */
function plot(title: string, { wide, narrow } = { wide: '', narrow: '' }): Markup {
  const image = `data:image/svg+xml;base64,${Buffer.from(narrow).toString('base64')}`;
  return markup`<div class="plot">${new Markup(wide)}<img alt="${title}" src="${image}"></div>`;
}

const facts = (settings: Settings) =>
  Object.entries(settings).map(([name, value]) => markup`<div><dt>${name}</dt> <dd>${String(value)}</dd></div>`);

function blockOf(block: Block, { ids, drawings, paperName }: PageParts): Markup {
  if (block.kind === 'text') return markup`${block.text.split(/\n\s*\n/).map((text) => markup`<p>${text}</p>\n`)}`;
  if (block.kind === 'figures')
    return markup`<dl class="figures">${block.figures.map((figure) => keyFigure(figure, paperName))}</dl>\n`;
  const id = ids.get(block);
  const files = (block.kind === 'plot' ? ['svg', 'csv'] : ['csv']).map(
    (type) => markup`<a class="file" href="${id}.${type}">${type.toUpperCase()}</a>`,
  );
  const body =
    block.kind === 'plot'
      ? plot(block.title, drawings.get(block))
      : block.kind === 'table'
        ? table(block, paperName)
        : claimsTable(block, paperName);
  const caption = block.caption && markup`<p>${block.caption}</p>`;
  return markup`<figure id="${id}"><figcaption><b>${block.title ?? 'Claims'}</b>${files}${caption}</figcaption>\n${body}</figure>\n`;
}

function tally({ sections }: Report): Markup | false {
  const claims = claimsIn(sections);
  const { predictions, verdicts, setAside } = tallyOf(claims);
  const counts = Object.entries(verdicts).map(([word, count]) => count > 0 && verdict(word as Verdict, count));
  return (
    claims.length > 1 && markup`<p class="tally">Of ${predictions} predictions: ${counts}${showSetAside(setAside)}</p>`
  );
}

/** One HTML document that holds its style and plots, and whose policy forbids scripts and requests. */
export function renderPage(report: Report, parts: PageParts): string {
  const { title, summary, settings = {}, sections } = report;
  const links = sections.map((section) => markup`<li><a href="#${parts.ids.get(section)}">${section.title}</a></li>`);
  const bodies = sections.map(
    (section) =>
      markup`<section id="${parts.ids.get(section)}"><h2>${section.title}</h2>\n${section.blocks.map((block) => blockOf(block, parts))}</section>\n`,
  );
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<meta name="generator" content="nclsim"><link rel="icon" href="data:,">
<title>${title}</title><style>${new Markup(STYLE)}</style></head>
<body><header><h1>${title}</h1>${summary && markup`<p>${summary}</p>`}<dl class="settings">${facts(settings)}</dl>${tally(report)}
${sections.length > 4 && markup`<nav><ol>${links}</ol></nav>`}</header>
<main>${bodies}</main>
<footer><h2>Settings</h2><dl class="record">${facts(parts.settings)}</dl>
<p>Made by nclsim. Every figure is in <a href="report.json">report.json</a>.</p></footer></body></html>
`.text;
}
