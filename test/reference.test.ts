import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { libraryExports, libraryPage, pageFile, WITH_METHODS } from '../scripts/reference/page.ts';

test('the library page is what "npm run reference" writes', () => {
  expect(readFileSync(pageFile, 'utf8')).toBe(libraryPage());
});

test('every exported function, class and value has a doc comment, and so has every listed method', () => {
  const values = libraryExports.filter(({ kind }) => kind !== 'type');
  const methods = WITH_METHODS.flatMap((owner) => libraryExports.find(({ name }) => name === owner).methods);
  expect(methods.map(({ name }) => name)).toContain('scan');
  expect([...values, ...methods].filter(({ text }) => !text).map(({ name }) => name)).toEqual([]);
});

test('the page has all that the built package exports', async () => {
  const built = await import(createRequire(import.meta.url).resolve('nclsim'));
  const values = libraryExports.filter(({ kind }) => kind !== 'type').map(({ name }) => name);
  expect(values.sort()).toEqual(Object.keys(built).sort());
});
