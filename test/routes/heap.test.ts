import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { nclsim, SOAK, scratchFolder } from '../outside.ts';

/* The real limits of the readers of routes and traces, met by the command itself with a heap of 2 GB. */

const MIB = 2 ** 20;
const repeated = (text, times) => Buffer.concat(Array(times).fill(gzipSync(text)));
const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('');
const vcd = (declarations, body = '') => `$timescale 1ns $end\n${declarations}$enddefinitions $end\n${body}\n`;
const TABLE = ['table', 'input'];
const BESIDE = ['table', '--generate', '10'];
const COMPARE = ['compare', 'input', 'input', '--edges'];

/** `content` is a length for a file of zeros, which takes no room. */
function run(args, content) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'input'), typeof content === 'number' ? '' : content);
  if (typeof content === 'number') truncateSync(join(cwd, 'input'), content);
  return nclsim(args, { cwd, env: { ...process.env, NODE_OPTIONS: '--max-old-space-size=2048' }, timeout: 120_000 });
}

function refuses([, args, content, limit]) {
  expect(run(args, content())).toMatchObject({ status: 2, stderr: expect.stringContaining(limit) });
}

test.for([
  ['the size of a file', TABLE, () => 257 * MIB, '256 MiB'],
  ['a line of a table', TABLE, () => `10.0.0.0/8 ${'a'.repeat(65_536)}\n`, '65536'],
  [
    'addresses',
    [...BESIDE, '--addresses', 'input', '--write-addresses', 'out'],
    () => repeated('1\n'.repeat(1e6), 21),
    '20,000,000',
  ],
  ['the bits of a trace', COMPARE, () => vcd(lines(257, (i) => `$var wire 65536 v${i} v${i} $end\n`)), '16777216'],
])('the limit on %s', refuses);

test.skipIf(SOAK === 1).for([
  ['unpacked size', TABLE, () => repeated('\n'.repeat(16 * MIB), 256), 'after decompression'],
  ['the highest size', [...TABLE, '--max-size', '2047'], () => 2048 * MIB, 'limit of 2047 MiB'],
  ['the size of text', [...TABLE, '--max-size', '600'], () => repeated('\n'.repeat(16 * MIB), 32), 'for text'],
  ['prefixes', TABLE, () => lines(5_000_001, (i) => `${i >> 16}.${(i >> 8) & 255}.${i & 255}.0/24 a\n`), '5,000,000'],
  ['updates', [...BESIDE, '--updates', 'input'], () => repeated('W 1.0.0.0/8\n'.repeat(1e5), 51), '5,000,000'],
  ['the width of a variable', COMPARE, () => vcd('$var wire 65537 ! v $end\n'), '65536'],
  ['an identifier', COMPARE, () => vcd(`$var wire 1 ${'i'.repeat(65)} v $end\n`), '64 characters'],
  ['time', COMPARE, () => vcd('$var wire 1 ! v $end\n', '#9007199254740993'), '2^53'],
  ['a line of a trace', COMPARE, () => repeated('$'.repeat(MIB), 17), '16 MiB'],
  ['declarations', COMPARE, () => repeated('$var wire 1 ! abcdefghijkl $end\n'.repeat(2 ** 15), 405), '400 MiB'],
])('the limit on %s', { timeout: 180_000 }, refuses);
