import { short } from '../cells/subcircuit.ts';
import type { Table } from '../measure/grid.ts';

/** Lines of Liberty. Those that are undefined or false are left out. */
export type Lines = readonly (string | undefined | false | Lines)[];

const flat = (lines: Lines): string[] =>
  lines.flatMap((line) => (typeof line === 'string' ? line : line ? flat(line) : []));

/** Liberty has no way to escape a quote, so what could end a string or a line is replaced. */
export const quoted = (text: string): string => `"${text.replace(/["\\\p{Cc}]/gu, '_')}"`;

export const group = (type: string, name: string, ...body: Lines): string[] => [
  `${type} (${name}) {`,
  ...flat(body).map((line) => `  ${line}`),
  '}',
];

const DIGITS = 4;
const figure = (value: number) => short(Math.abs(value) < 1e-6 ? 0 : value, DIGITS);

/** An attribute whose value is a number, or else text. */
export const attribute = (name: string, value: string | number | undefined): string | undefined =>
  value === undefined ? undefined : `${name} : ${typeof value === 'number' ? figure(value) : quoted(value)};`;

/** An attribute whose value is one of Liberty's own words. */
export const keyword = (name: string, word: string): string => `${name} : ${word};`;

export const numbers = (values: readonly number[]): string => quoted(values.map(figure).join(', '));

export const table = (type: string, template: string, values: Table): string =>
  `${type} (${template}) { values (${values.map(numbers).join(', ')}); }`;
