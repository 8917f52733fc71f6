import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nclsim, root, scratchFolder } from './outside.ts';

test("the manual's first circuit goes as the manual says", () => {
  const page = readFileSync(join(root, 'docs/guides/first-circuit.md'), 'utf8');
  const blocks = (language) =>
    [...page.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, text]) => text);
  const [[circuit, mended], [vectors], [run, check]] = ['verilog', 'csv', 'sh'].map(blocks);
  const cwd = scratchFolder();
  const type = (line) => nclsim(line.trim().split(' ').slice(1), { cwd });
  writeFileSync(join(cwd, 'and.v'), circuit);
  writeFileSync(join(cwd, 'in.csv'), vectors);

  expect(type(run).status).toBe(0);
  expect(readFileSync(join(cwd, 'out.csv'), 'utf8')).toBe('z\n0\n0\n1\n');
  expect(type(check)).toMatchObject({ status: 1, stdout: expect.stringContaining('input-incomplete') });
  writeFileSync(join(cwd, 'and.v'), circuit.replace(/^ {2}TH12 {2}zero.*\n/m, mended));
  expect(type(check)).toMatchObject({ status: 0, stdout: expect.stringMatching(/proved/i) });
});
