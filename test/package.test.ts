import { execFileSync, execSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { isBuiltin } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { root, scratchFolder } from './outside.ts';

const { bin, dependencies, version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
let project = '';
let installed = '';

// What `npm install --ignore-scripts` leaves, without a network: the tarball beside its declared dependencies alone.
beforeAll(() => {
  project = mkdtempSync(join(tmpdir(), 'nclsim-'));
  installed = join(project, 'node_modules/nclsim');
  const packed = execSync(`npm pack --ignore-scripts --silent --pack-destination "${project}"`, { cwd: root });
  execFileSync('tar', ['-xzf', String(packed).trim()], { cwd: project });
  for (const name of Object.keys(dependencies)) {
    const link = join(project, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(root, 'node_modules', name), link, 'junction');
  }
  renameSync(join(project, 'package'), installed);
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  return () => rmSync(project, { recursive: true, force: true });
});

function node(args, cwd, env = process.env) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, env, encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

test('the installed command runs from any folder, with its plots, threads and trace reader', () => {
  const cwd = scratchFolder();
  const nclsim = (line) => JSON.parse(node([join(installed, bin.nclsim), ...line.split(' '), '--json'], cwd));
  expect(nclsim('lookup --prefixes 50 --lookups 5 --vcd a.vcd --report page')).toMatchObject({
    lookups: 5,
    mismatches: 0,
  });
  expect(readFileSync(join(cwd, 'page/index.html'), 'utf8')).toContain('<svg');
  expect(nclsim('compare a.vcd a.vcd')).toMatchObject({ equal: true });
  expect(nclsim('sweep mix --seeds 2 --style ncl --tokens 3 --workers 2 --out runs')).toMatchObject({ stored: 2 });
});

test('the dependencies are the packages that the build imports', () => {
  const code = readdirSync(join(installed, 'dist/lib'))
    .map((file) => readFileSync(join(installed, 'dist/lib', file), 'utf8'))
    .join('');
  const imports = code.matchAll(
    /(?:^import [^;]* from |\bimport\(|require\(|\.href\)(?:\.resolve)?\()"((?:@[\w-]+\/)?[\w-]+)["/]/gm,
  );
  const names = new Set([...imports].map(([, name]) => name).filter((name) => !isBuiltin(name)));
  expect([...names].sort()).toEqual(Object.keys(dependencies).filter((name) => !name.startsWith('@types/')));
});

test('a strict TypeScript project gets full types, with no other package', () => {
  const program = `
    import { design, simulate, toNcl } from 'nclsim';

    const adder = design('adder', (d) => {
      d.output(d.input({ a: 8, b: 8 }).stage(({ a, b }) => ({ sum: a.add(b) })));
    });
    const run = simulate(toNcl(adder));
    // @ts-expect-error
    run.on('finding', (finding) => finding.misspelt);
    // @ts-expect-error
    export const later = () => simulate(toNcl(adder), { delays: 'misspelt' });
    console.log(String(run.feed([{ a: 1n, b: 2n }]).outputs[0].sum));
  `;
  const compilerOptions = { strict: true, skipLibCheck: false, module: 'nodenext', lib: ['es2022'], types: [] };
  writeFileSync(join(project, 'use.ts'), program);
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['use.ts'] }));
  node([join(root, 'node_modules/typescript/bin/tsc')], project);
  expect(node(['use.js'], project)).toBe('3\n');
});

/**
 * Follows guides in an empty folder: saves each block that the page says to save, and types each line of its `sh`
 * blocks. Returns what a line printed, by a piece of it, and the text of a file.
 */
function walk(...guides) {
  const cwd = mkdtempSync(join(project, 'walk-'));
  const env = { ...process.env, FORCE_COLOR: '0', XDG_CACHE_HOME: join(project, 'cache') };
  const printed = [];
  for (const guide of guides) {
    const page = readFileSync(join(installed, 'docs/guides', guide), 'utf8');
    for (const [, prose, language, text] of page.matchAll(/(.*?)^```(\w+)\n(.*?)^```/gms)) {
      const [, name] = /Save [^`]*`(\S+)`/.exec(prose) ?? [];
      if (name) writeFileSync(join(cwd, name), text);
      for (const line of language === 'sh' ? text.trim().split('\n') : []) {
        const [program, ...words] = line.split(' ');
        const start = { nclsim: [join(installed, bin.nclsim)], node: [] }[program];
        printed.push({ line, text: node([...start, ...words], cwd, env) });
      }
    }
  }
  return {
    said: (piece) => printed.findLast(({ line }) => line.endsWith(piece)).text,
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
  };
}

const sha256 = (text) => `sha256:${createHash('sha256').update(text).digest('hex')}`;

test('by the guides, a TypeScript design with a new gate is run, checked, swept, exported and set beside its twin', () => {
  const { said, read } = walk('describe-a-circuit.md', 'add-a-gate.md');
  const gatesIn = (text) => Number(/(\d+) gates/.exec(text)[1]);
  expect(gatesIn(said('--vcd ncl.vcd'))).toBeLessThan(gatesIn(said('--tech mine.json')));
  expect(said('gates.json --param width=3')).toContain('proved');
  expect(said('compare ncl.vcd clocked.vcd')).toMatch(/^Equal/m);
  expect(said('list cells --tech gates.json')).toMatch(/THXOR3 +A B C D E F +ACF\+ADE\+BCE\+BDF +85/);
  expect(read('verilog/parity_cells.v')).toContain('module THXOR3');
  expect(read('gates-sweep/runs.csv').trim().split('\n')).toHaveLength(1 + 2 * 2 * 2);
  expect([said('area.mjs'), said('vote.mjs')]).toEqual([expect.stringMatching(/^ncl \d+.*\nsync \d+/), '1n\n']);
  const common = { version, 'input.parity.ts': sha256(read('parity.ts')) };
  expect(JSON.parse(read('wide/report.json')).settings).toMatchObject({
    ...common,
    command: 'nclsim run parity.ts --param width=32 --report wide',
    'param.width': 32,
    technology: 'fdsoi28',
    corner: 'typical',
    completion: 'cocd',
  });
  expect(JSON.parse(read('gates-sweep/report.json')).settings).toMatchObject({
    ...common,
    'input.gates.json': sha256(read('gates.json')),
    'param.width': '9,27',
    seeds: '1..2',
  });
  expect(read('wide/index.html')).toContain(common['input.parity.ts']);
});

test('by the guide, a new engine is looked up and compared with ours', () => {
  const { said, read } = walk('add-an-engine.md');
  expect(said('--lookups 50')).toContain('50 lookups, no mismatch');
  expect(said('--conformance')).toContain('strided passes 10 of 10 cases');
  expect(said('--out comparison')).toMatch(/^ +strided +\d.*\n +binary-trie +\d/m);
  expect(JSON.parse(read('comparison/report.json')).settings['input.strided.ts']).toBe(sha256(read('strided.ts')));
  expect(read('strided-sweep/runs.csv')).toMatch(/^2,ncl,.*^4,sync,/ms);
  expect(read('strided-verilog/strided_bench.v')).toContain('module strided_bench');
});
