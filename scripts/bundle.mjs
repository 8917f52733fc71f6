// Bundles src/ into a few files, because Node.js spends about a millisecond on each module that it loads.
import { chmodSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, posix, relative, resolve } from 'node:path';
import { build } from 'esbuild';

/** What is started or imported by its path. */
const ENTRIES = { main: 'cli/main', index: 'index', worker: 'sweep/worker' };
/** All that `nclsim run` needs for a plain netlist. */
const CORE = ['src/cli/commands/run.ts', 'src/hdl/load.ts'];

const common = { bundle: true, packages: 'external', platform: 'node', format: 'esm', target: 'node20' };
const slashed = (path) => path.replaceAll('\\', '/');

async function coreModules() {
  const { metafile } = await build({ ...common, entryPoints: CORE, outdir: 'unused', write: false, metafile: true });
  const core = new Set(CORE);
  for (const module of core) {
    for (const { path, kind, external } of metafile.inputs[module].imports) {
      if (kind === 'import-statement' && !external) core.add(path);
    }
  }
  return core;
}

/**
 * esbuild makes a file for each set of entry points that reach a module. Every other module imports the whole core, so
 * that it stays in one piece. A module keeps the address that it has in src/, to find the package's files from.
 */
const adjustModules = (core) => ({
  name: 'adjust-modules',
  setup(bundler) {
    const imports = CORE.map((path) => `import ${JSON.stringify(resolve(path))};`).join('');
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const ownUrl = JSON.stringify(`../${slashed(relative('src', path)).replace(/ts$/, 'js')}`);
      const text = readFileSync(path, 'utf8').replaceAll('import.meta.url', `new URL(${ownUrl}, import.meta.url).href`);
      return { contents: core.has(slashed(relative('.', path))) ? text : `${text}\n${imports}`, loader: 'ts' };
    });
  },
});

/** Importing CommonJS makes Node.js parse it twice, and importing a built-in module loads all its optional parts. */
const requireDirectly = {
  name: 'require-directly',
  setup(bundler) {
    bundler.onResolve({ filter: /^(commander|eventemitter3|node:.*)$/ }, ({ path, namespace }) =>
      namespace === 'required' ? { path, external: true } : { path, namespace: 'required' },
    );
    bundler.onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
      contents: `module.exports = require(${JSON.stringify(path)});`,
    }));
  },
};
const banner = {
  js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
};

export async function bundle(folder) {
  const entryPoints = Object.fromEntries(Object.entries(ENTRIES).map(([name, path]) => [name, `src/${path}.ts`]));
  const plugins = [adjustModules(await coreModules()), requireDirectly];
  await build({ ...common, entryPoints, outdir: join(folder, 'lib'), splitting: true, plugins, banner });
  for (const [name, path] of Object.entries(ENTRIES)) {
    const from = `'./${posix.relative(posix.dirname(path), `lib/${name}.js`)}'`;
    const text = { main: `#!/usr/bin/env node\nimport ${from};`, worker: `export { default } from ${from};` }[name];
    mkdirSync(join(folder, posix.dirname(path)), { recursive: true });
    writeFileSync(join(folder, `${path}.js`), `${text ?? `export * from ${from};`}\n`);
  }
  // The code of the page that `nclsim view` writes.
  await build({
    entryPoints: ['src/view/page/main.ts'],
    outfile: join(folder, 'view/browser.js'),
    bundle: true,
    minify: true,
    target: 'es2023',
  });
  chmodSync(join(folder, 'cli/main.js'), 0o755);
}
