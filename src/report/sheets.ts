import type { CsvValue } from '../support/csv.ts';
import { binsOf } from './histogram.ts';
import { type BarPlot, boundsOf, type Claims, type CurvePlot, type Plot, type Table, verdictOf } from './model.ts';
import { measuredOf, withUnit } from './numbers.ts';

/** The figures behind a table, a plot or a list of claims, with a header row first. */
export type Sheet = CsvValue[][];

/** Which of a column's cells stand beside a paper's figure, or have a basis. */
export function columnHas({ rows }: Table, column: number, key: 'paper' | 'basis'): boolean {
  return rows.some(({ [column]: cell }) => typeof cell === 'object' && cell?.[key] !== undefined);
}

function tableSheet(table: Table, paperName: string): Sheet {
  const fields = table.columns.flatMap((column, i) =>
    (['value', 'paper', 'basis'] as const)
      .filter((key) => key === 'value' || columnHas(table, i, key))
      .map((key) => {
        const label = withUnit(column);
        return { i, key, head: { value: label, paper: `${label} ${paperName}`, basis: `${column.label} basis` }[key] };
      }),
  );
  const rows = table.rows.map((row) =>
    fields.map(({ i, key }) => {
      const cell = row[i];
      return typeof cell !== 'string' ? measuredOf(cell)[key] : key === 'value' ? cell : undefined;
    }),
  );
  return [fields.map(({ head }) => head), ...rows];
}

function curveSheet({ series, x, y }: CurvePlot): Sheet {
  const extras = (['low', 'high', 'label'] as const).filter((key) =>
    series.some(({ points }) => points.some((point) => point[key] !== undefined)),
  );
  const rows = series.flatMap(({ name, points }) =>
    points.map((p) => [name, p.x, p.y, ...extras.map((key) => p[key])]),
  );
  return [['series', withUnit(x), withUnit(y), ...extras], ...rows];
}

function barSheet({ series, categories, x, y }: BarPlot): Sheet {
  const extras = series.some(({ errors }) => errors) ? ['low', 'high'] : [];
  const rows = series.flatMap(({ name, values, errors }) =>
    categories.map((category, i) => [name, category, values[i], ...extras.map((_, end) => errors?.[i]?.[end])]),
  );
  return [['series', withUnit(x) || 'category', withUnit(y), ...extras], ...rows];
}

function plotSheet(plot: Plot): Sheet {
  const x = withUnit(plot.x);
  if (plot.type === 'bar') return barSheet(plot);
  if (plot.type === 'histogram') {
    const { edges, counts } = binsOf(plot);
    const rows = plot.series.flatMap(({ name }, s) =>
      counts[s].map((count, i) => [name, edges[i], edges[i + 1], count]),
    );
    return [['series', `${x} from`, `${x} to`, withUnit(plot.y)], ...rows];
  }
  if (plot.type !== 'wavefront') return curveSheet(plot);
  const rows = plot.paths.flatMap(({ phase, label, points }, i) =>
    points.map((point) => [i, phase, label, point.x, plot.positions[point.y] ?? point.y]),
  );
  return [['path', 'phase', 'label', x, withUnit(plot.y)], ...rows];
}

function claimsSheet({ claims }: Claims, paperName: string): Sheet {
  const rows = claims.map((claim) => {
    const { statement, source, measure, value, unit, basis, paper, holds } = claim;
    return [statement, source, measure, value, unit, basis, paper, ...boundsOf(holds), verdictOf(claim)];
  });
  return [['claim', 'source', 'measure', 'value', 'unit', 'basis', paperName, 'min', 'max', 'verdict'], ...rows];
}

export function sheetOf(block: Table | Plot | Claims, paperName: string): Sheet {
  const sheet =
    block.kind === 'plot'
      ? plotSheet(block)
      : block.kind === 'table'
        ? tableSheet(block, paperName)
        : claimsSheet(block, paperName);
  return sheet.map((row) => row.map((value) => (typeof value === 'number' && !Number.isFinite(value) ? null : value)));
}

/** A bar or line plot as a table with a column for each series. Other plots have no such form. */
export function plotTable(plot: Plot): Pick<Table, 'columns' | 'rows'> | undefined {
  if (plot.type !== 'bar' && plot.type !== 'line') return undefined;
  const columns = [plot.x, ...plot.series.map(({ name }) => ({ label: name }))];
  if (plot.type === 'bar') {
    return {
      columns,
      rows: plot.categories.map((name, i) => [name, ...plot.series.map(({ values }) => values[i] ?? null)]),
    };
  }
  const lines = plot.series.map(({ points }) => new Map(points.map(({ x, y }) => [x, y])));
  const xs = [...new Set(lines.flatMap((line) => [...line.keys()]))].sort((a, b) => a - b);
  return { columns, rows: xs.map((x) => [x, ...lines.map((line) => line.get(x) ?? null)]) };
}
