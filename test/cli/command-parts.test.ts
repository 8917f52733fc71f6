import { Command } from 'commander';
import { expect, test } from 'vitest';
import { addSharedFlags, formatFindings, simulationOptions } from '../../src/cli/flags/shared.ts';
import { formatNumber, formatQuantity, formatTable, paint, progressBar } from '../../src/cli/print/terminal.ts';
import { formatTime, parseTimePs } from '../../src/support/time.ts';

test('times are read and written with units', () => {
  expect(['5ns', '1.1 us', '2µs', '500fs', '0', '1e3PS'].map(parseTimePs)).toEqual([5000, 1.1e6, 2e6, 0.5, 0, 1000]);
  for (const text of ['5', '-1ns', 'ns', '', '5 sec', '1e999s', '9001000s'])
    expect(() => parseTimePs(text)).toThrow('cannot');
  expect([0, 230, 3065, 999.99, 0.5, Number.NaN].map((ps) => formatTime(ps))).toEqual([
    '0 ps',
    '230 ps',
    '3.065 ns',
    '1 ns',
    '500 fs',
    '-',
  ]);
});

test('tables line up, and keep control characters out', () => {
  expect([formatNumber(-1234567.891, 2), formatQuantity(38.351, 'pJ')]).toEqual(['-1,234,567.89', '38.35 pJ']);
  const rows = [
    ['a\x1b[2J', 5914, 'x'],
    ['bb', 1.5],
  ];
  expect(formatTable(rows, { title: 'T', header: ['name', 'n', 'note'] }).split('\n')).toEqual([
    'T',
    '  name       n  note',
    '  a\ufffd[2J  5,914  x',
    '  bb     1.500',
  ]);
});

test('colour and progress stay out of pipes', async () => {
  const written = [];
  const [pipe, terminal] = [false, true].map((isTTY) => ({ isTTY, write: (text) => written.push([isTTY, text]) }));
  const bars = [pipe, terminal].map((stream) => progressBar('lookups', stream));
  await new Promise((resolve) => setTimeout(resolve, 120));
  for (const bar of bars) bar.update(500, 1000);
  expect(paint('red', 'x', pipe)).toBe('x');
  const drawn = process.env.TERM === 'dumb' ? [] : [[true, expect.stringContaining('500 of 1,000')]];
  expect(written).toEqual(drawn);
});

test('the shared flags are parsed and checked', async () => {
  const parse = (...args) =>
    addSharedFlags(new Command().exitOverride().configureOutput({ writeErr: () => {} }))
      .parse(args, { from: 'user' })
      .opts();
  expect(parse('--seed', '1e3', '--param', 'a=1', '--param', 'b=x=y')).toMatchObject({
    style: 'ncl',
    seed: 1000,
    param: { a: '1', b: 'x=y' },
  });
  for (const seed of ['', '1.5', '-1', '12abc']) expect(() => parse('--seed', seed)).toThrow('whole number');
  expect(() => parse('--param', 'a')).toThrow('name=value');
  await expect(simulationOptions(parse('--corner', 'fsat'))).rejects.toThrow('did you mean fast?');
  expect(formatFindings([{ kind: 'setup', timePs: 1234567, message: 'm' }], 2)).toBe(
    'setup at 1.234567 us: m\nand 2 more findings',
  );
});
