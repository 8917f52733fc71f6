import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../outside.ts';

const hdl = join(root, 'src', 'hdl');
const machine = join(hdl, 'processes');

test('the process machine imports nothing from verilog/ or any other language', () => {
  const imports = readdirSync(machine, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .flatMap((file) => {
      const path = join(machine, file);
      const targets = [...readFileSync(path, 'utf8').matchAll(/(?:from |import\(|import )'(\.[^']+)'/g)];
      return targets.map(([, target]) => ({ file, target: relative(hdl, join(dirname(path), target)) }));
    });
  expect(imports.length).toBeGreaterThan(20);
  const allowed = ['..', 'processes', 'sources.ts', 'limits.ts'];
  expect(imports.filter(({ target }) => !allowed.includes(target.split(sep)[0]))).toEqual([]);
});
