import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';
import { root } from './outside.ts';

const LAYERS = `support netlist kernel routes technology sim traces hdl design levels export check debug synth circuits
  engines lookup target report sweep studies cli`.split(/\s+/);
const source = join(root, 'src');
const folderOf = (path) => relative(source, path).split(sep)[0];

const imports = readdirSync(source, { recursive: true })
  .filter((file) => file.endsWith('.ts') && file.includes(sep))
  .flatMap((file) => {
    const path = join(source, file);
    const targets = [...readFileSync(path, 'utf8').matchAll(/(?:from |import\()'(\.[^']+\.ts)'/g)];
    return targets.map(([, target]) => ({ file, from: folderOf(path), to: folderOf(join(dirname(path), target)) }));
  });

test('a folder imports only the folders before it', () => {
  expect(imports.length).toBeGreaterThan(100);
  const rank = (folder) => LAYERS.indexOf(folder);
  expect(imports.filter(({ from, to }) => rank(from) < 0 || rank(to) < 0 || rank(to) > rank(from))).toEqual([]);
});

test('routes know nothing of circuits', () => {
  expect(imports.filter(({ from, to }) => from === 'routes' && to !== 'routes' && to !== 'support')).toEqual([]);
});
