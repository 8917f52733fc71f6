import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';
import { root } from './outside.ts';

const LAYERS =
  `support netlist kernel routes technology sim traces hdl design levels export spice check debug synth circuits
  engines lookup target report view sweep studies cli`.split(/\s+/);
const source = join(root, 'src');
const folderOf = (path) => relative(source, path).split(sep)[0];

const imports = readdirSync(source, { recursive: true })
  .filter((file) => file.endsWith('.ts') && file.includes(sep))
  .flatMap((file) => {
    const path = join(source, file);
    const targets = [...readFileSync(path, 'utf8').matchAll(/(?:from |import\()'(\.[^']*)'/g)];
    return targets.map(([, target]) => {
      const imported = join(dirname(path), target.replace(/(\.ts)?$/, '.ts'));
      return { file, imported: relative(source, imported), from: folderOf(path), to: folderOf(imported) };
    });
  });

test('a folder imports only the folders before it', () => {
  expect(imports.length).toBeGreaterThan(100);
  const rank = (folder) => LAYERS.indexOf(folder);
  expect(imports.filter(({ from, to }) => rank(from) < 0 || rank(to) < 0 || rank(to) > rank(from))).toEqual([]);
});

test('routes know nothing of circuits', () => {
  expect(imports.filter(({ from, to }) => from === 'routes' && to !== 'routes' && to !== 'support')).toEqual([]);
});

/** One circle of imports, as the files on it, or nothing. Imports of types and lazy imports count. */
function findCircle(edges) {
  const next = new Map();
  for (const { file, imported } of edges) next.set(file, [...(next.get(file) ?? []), imported]);
  const cleared = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) return path.slice(path.indexOf(file));
    if (cleared.has(file)) return undefined;
    const circle = firstFrom(next.get(file) ?? [], [...path, file]);
    cleared.add(file);
    return circle;
  };
  const firstFrom = (files, path) => files.reduce((found, file) => found ?? visit(file, path), undefined);
  return firstFrom([...next.keys()], []);
}

test('no files import each other in a circle', () => {
  expect(findCircle(imports)).toBeUndefined();
});

test('a circle would be noticed', () => {
  const [{ file, imported }] = imports;
  expect(findCircle([...imports, { file: imported, imported: file }])).toEqual([file, imported]);
});
