import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../outside.ts';
import { refusal, run } from './harness.ts';

const bench = (statements) => `module tb; integer f, n; reg [7:0] m [0:1]; initial begin ${statements} end endmodule`;

function folders() {
  const outer = scratchFolder();
  const folder = join(outer, 'work');
  mkdirSync(folder);
  writeFileSync(join(outer, 'words.hex'), '1 2');
  return { outer, folder };
}

test.for([
  '$readmemh("../words.hex", m);',
  'f = $fopen("../words.hex", "r");',
  'f = $fopen("../new.txt", "w");',
  'f = $fopen("../work-two/new.txt");',
  'f = $fopen("link/new.txt", "a");',
  'f = $fopen("dangling", "w");',
  '$writememh("../new.txt", m);',
  '$dumpfile("../new.txt"); $dumpvars;',
])('keeps a bench within its folders: %s', async (statements) => {
  const { outer, folder } = folders();
  symlinkSync(outer, join(folder, 'link'));
  symlinkSync(join(outer, 'new.txt'), join(folder, 'dangling'));
  expect(await refusal(bench(statements), { folder })).toMatch(/outside the working directory.*--allow/s);
  expect(existsSync(join(outer, 'new.txt'))).toBe(false);
});

test('more folders can be allowed', async () => {
  const { outer, folder } = folders();
  const { printed } = await run(bench('$readmemh("../words.hex", m); $write(m[1]);'), {
    folder,
    allowedFolders: [outer],
  });
  expect(printed).toBe('  2');
});

test('a bench cannot overwrite its source, and a failed run keeps an earlier result', async () => {
  const { folder } = folders();
  writeFileSync(join(folder, 'test.v'), 'source');
  writeFileSync(join(folder, 'log'), 'earlier');
  expect(await refusal(bench('f = $fopen("test.v", "w");'), { folder })).toContain('test.v');
  const failing = bench('f = $fopen("log", "w"); $fwrite(f, "new"); #1 forever n = 1;');
  expect(await refusal(failing, { folder, loopTurns: 10 })).toContain('time stood still');
  expect(['test.v', 'log'].map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual(['source', 'earlier']);
});

test('a missing, short or overlong data file gets a warning, and a bad word a refusal', async () => {
  const { folder } = folders();
  const warningsFor = async (words) => {
    writeFileSync(join(folder, 'm.hex'), words);
    return (await run(bench('$readmemh("m.hex", m);'), { folder })).warnings.join();
  };
  const missing = await run(bench('f = $fopen("Sum0.dual", "r+"); n = $fscanf(f, "%h", m[0]); $write(f, n);'), {
    folder,
  });
  expect(missing.printed).toMatch(/0 +-1/);
  expect(missing.warnings).toEqual([expect.stringContaining('Sum0.dual'), expect.stringContaining('not open')]);
  expect(await warningsFor('\ufeff1\r\n2\r\n')).toBe('');
  expect(await warningsFor('1')).toContain('only 1 of 2');
  expect(await warningsFor('1 2\n3')).toContain('m.hex:2');
  expect(await warningsFor('100 2')).toContain('top bits');
  await expect(warningsFor('1\n0x2g')).rejects.toThrow('m.hex:2');
});

test('a bench may keep only so many files open', async () => {
  const { folder } = folders();
  expect(await refusal(bench('forever f = $fopen("/dev/null");'), { folder })).toContain('more than 30 files');
});
