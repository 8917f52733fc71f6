// Lays out the library's page of the manual.
import { join, relative, sep } from 'node:path';
import { type Entry, type Export, exportsOf } from './exports.ts';

const root = join(import.meta.dirname, '../..');
export const pageFile = join(root, 'docs/reference/library.md');
export const libraryExports = exportsOf(join(root, 'src/index.ts'));

/** Each heading, with the folders of `src/` whose exports go under it. */
const SECTIONS = {
  Designs: ['design'],
  'Building blocks': ['circuits'],
  'Netlists and files': ['netlist', 'hdl', 'target', 'synth'],
  Simulating: ['sim', 'levels', 'technology', 'kernel'],
  'Finding faults': ['check', 'debug', 'view', 'traces'],
  'Verilog and SPICE out': ['export', 'spice'],
  'Routing tables': ['routes'],
  Lookups: ['engines', 'lookup'],
  'Sweeps and reports': ['sweep', 'studies', 'report'],
  'Errors and parameters': ['support'],
};

/** Those whose methods are listed. */
export const WITH_METHODS = ['DesignBuilder', 'Channel', 'Word', 'NetlistBuilder', 'Simulation'];

const INTRODUCTION = `# Library

<!-- Written by "npm run reference". Edit the doc comments in src/, not this page. -->

This is everything that \`nclsim\` exports. An argument that ends in \`?\` may be left out. Each entry is the first paragraph
of a doc comment; your editor shows the rest, with the types and each option.`;

function item({ usage, text, example }: Entry, prefix = ''): string {
  const summary = text.split(/\n\s*\n/)[0].replace(/\s*\n\s*/g, ' ');
  const code = example
    ? `\n${['```ts', ...example.split('\n'), '```'].map((line) => `  ${line}`.trimEnd()).join('\n')}`
    : '';
  return `- \`${prefix}${usage}\`: ${summary}${code}`;
}

function section(heading: string, exports: Export[]): string[] {
  const values = exports.filter(({ kind }) => kind !== 'type');
  const types = exports.filter(({ kind }) => kind === 'type');
  return [
    `## ${heading}`,
    values.map((each) => item(each, each.kind === 'class' ? 'new ' : '')).join('\n'),
    `Types: ${types.map(({ name }) => `\`${name}\``).join(', ')}.`,
    ...exports
      .filter(({ name }) => WITH_METHODS.includes(name))
      .flatMap(({ name, methods }) => [`### ${name}`, methods.map((method) => item(method)).join('\n')]),
  ];
}

function headingOf({ name, file }: Export): string {
  const [folder] = relative(join(root, 'src'), file).split(sep);
  const found = Object.entries(SECTIONS).find(([, folders]) => folders.includes(folder));
  if (!found) throw new Error(`${name} has no section: add ${folder} to SECTIONS in scripts/reference/page.ts`);
  return found[0];
}

/** The page's Markdown, as today's source gives it. */
export function libraryPage(): string {
  const sorted = libraryExports.toSorted((a, b) => a.name.localeCompare(b.name, 'en'));
  const sections = Object.keys(SECTIONS).flatMap((heading) => {
    const exports = sorted.filter((each) => headingOf(each) === heading);
    return section(heading, exports);
  });
  return `${[INTRODUCTION, ...sections].join('\n\n')}\n`;
}
