import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { partsOf } from '../scripts/pages.ts';
import { root, scratchFolder } from './outside.ts';

const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(root, 'docs'), { recursive: true }).map((file) => `docs/${file}`),
]
  .filter((page) => page.endsWith('.md'))
  .map((page) => ({ page, text: readFileSync(join(root, page), 'utf8') }));

/** A `js` block that imports the package is a whole program. A comment after `console.log` is what it prints. */
const programs = pages.flatMap(({ page, text }) =>
  [...text.matchAll(/^```js\n(.*?)^```/gms)]
    .map(([, code], i) => ({ name: `${page}, example ${i + 1}`, code }))
    .filter(({ code }) => code.includes("from 'nclsim'")),
);

test.for(programs)('$name runs', ({ code }) => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/nclsim'));
  writeFileSync(join(folder, 'example.mjs'), code);
  const env = { ...process.env, FORCE_COLOR: '0' };
  const { status, stdout, stderr } = spawnSync(process.execPath, ['example.mjs'], {
    cwd: folder,
    encoding: 'utf8',
    env,
  });
  expect(status, stderr).toBe(0);
  for (const [, printed] of code.matchAll(/console\.log\(.*\); \/\/ (.*)/g))
    expect(stdout.split('\n')).toContain(printed);
});

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(text) {
  const headings = text.replace(/^```.*?^```/gms, '').match(/(?<=^#+ ).*/gm) ?? [];
  const slugs = headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/\]\(.*?\)|[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, i) => {
    const earlier = slugs.slice(0, i).filter((other) => other === slug).length;
    return earlier ? `${slug}-${earlier}` : slug;
  });
}

test.for(pages)('the links of $page lead somewhere', ({ page, text }) => {
  const broken = [...text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const path = file ? join(root, dirname(page), file) : join(root, page);
    return !existsSync(path) || (anchor !== undefined && !anchorsOf(readFileSync(path, 'utf8')).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test.for(pages.filter(({ text }) => /^<!-- study:/m.test(text)))(
  'the studies of $page are named, and have filled it',
  ({ text }) => {
    const parts = partsOf(text);
    expect(parts.length).toBeGreaterThan(0);
    expect(parts.filter(({ start, end }) => text.slice(start, end).trim() === '')).toEqual([]);
  },
);
