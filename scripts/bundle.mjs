// Bundles src/ into a few files, because Node.js spends about a millisecond on each module that it loads.
import { chmodSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, posix, relative, resolve } from 'node:path';
import { build } from 'esbuild';

/** What is started or imported by its path. */
const ENTRIES = { main: 'cli/main', index: 'index', worker: 'sweep/worker' };
/** All that `nclsim run` needs for a plain netlist: the simulator, and the reader, which most other commands do without. */
const [SIMULATOR, READER] = ['src/cli/commands/run.ts', 'src/target/files.ts'];

const common = { bundle: true, packages: 'external', platform: 'node', format: 'esm', target: 'node20' };
const slashed = (path) => path.replaceAll('\\', '/');

async function modulesOf(root) {
  const { metafile } = await build({ ...common, entryPoints: [root], outdir: 'unused', write: false, metafile: true });
  const core = new Set([root]);
  for (const module of core) {
    for (const { path, kind, external } of metafile.inputs[module].imports) {
      if (kind === 'import-statement' && !external) core.add(path);
    }
  }
  return core;
}

/**
 * esbuild makes a file for each set of entry points that reach a module. Other modules import the whole simulator, and
 * those of hdl/ the whole reader, so that each stays in one piece. A module keeps the address that it has in src/, to find the package's files from.
 */
const adjustModules = (simulator, reader) => ({
  name: 'adjust-modules',
  setup(bundler) {
    // What the reader needs from other folders goes with the simulator.
    const shared = [...reader].filter((module) => !/^src\/(hdl|target)\//.test(module) && !simulator.has(module));
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const ownUrl = JSON.stringify(`../${slashed(relative('src', path)).replace(/ts$/, 'js')}`);
      const text = readFileSync(path, 'utf8').replaceAll('import.meta.url', `new URL(${ownUrl}, import.meta.url).href`);
      const module = slashed(relative('.', path));
      const roots = [SIMULATOR, ...shared, ...(module.startsWith('src/hdl/') && !reader.has(module) ? [READER] : [])];
      const isCore = simulator.has(module) || shared.includes(module);
      const imports = isCore ? [] : roots.map((root) => `import ${JSON.stringify(resolve(root))};`);
      return { contents: [text, ...imports].join('\n'), loader: 'ts' };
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
  const plugins = [adjustModules(await modulesOf(SIMULATOR), await modulesOf(READER)), requireDirectly];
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
