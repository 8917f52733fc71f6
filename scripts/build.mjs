// Installs what is missing and builds what is stale. `--wasm` stops after the WebAssembly modules.
import { execFileSync, execSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

// Standard output stays clean for `npm start -- --json`.
const quiet = { stdio: ['ignore', 2, 2] };
const node = (...args) => execFileSync(process.execPath, args, quiet);
const changedAt = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);
const newestIn = (folder) =>
  Math.max(...readdirSync(folder, { recursive: true }).map((file) => changedAt(join(folder, file))));

if (!existsSync('node_modules/assemblyscript')) execSync('npm ci --include=dev --ignore-scripts', quiet);

// Each NAME/assembly/index.ts in src/ becomes wasm/NAME.wasm.
mkdirSync('wasm', { recursive: true });
const folders = readdirSync('src', { recursive: true }).map((path) => join('src', path));
for (const folder of folders.filter((path) => basename(path) === 'assembly')) {
  const name = basename(dirname(folder));
  const target = `wasm/${name}.wasm`;
  if (changedAt(target) > newestIn(folder)) continue;
  const partial = `wasm/${name}.${process.pid}.wasm`;
  // Warning 112 is about vectors that cross to JavaScript, and is also given for those that go between files.
  const flags = '-O3 --noAssert --enable simd --runtime stub --importMemory --disableWarning 112 --use abort='.split(
    ' ',
  );
  node('node_modules/assemblyscript/bin/asc.js', join(folder, 'index.ts'), '-o', partial, ...flags);
  renameSync(partial, target);
}

// vcd-stream's package builds a native add-on when installed, so only its WebAssembly build ships, with its licence.
mkdirSync('wasm/vcd-stream', { recursive: true });
for (const [from, to] of Object.entries({ 'out/vcd.js': 'vcd.cjs', 'out/vcd.wasm': 'vcd.wasm', LICENSE: 'LICENSE' })) {
  const [source, target] = [`node_modules/vcd-stream/${from}`, `wasm/vcd-stream/${to}`];
  if (changedAt(target) < changedAt(source)) copyFileSync(source, target);
}

if (!process.argv.includes('--wasm') && changedAt('dist/.built') <= newestIn('src')) {
  rmSync('dist', { recursive: true, force: true });
  node('node_modules/typescript/bin/tsc', '--emitDeclarationOnly');
  await (await import('./bundle.mjs')).bundle('dist');
  writeFileSync('dist/.built', '');
}
