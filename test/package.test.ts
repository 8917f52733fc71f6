import { execFileSync, execSync, spawnSync } from 'node:child_process';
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

const { bin, dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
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

function node(args, cwd) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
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
