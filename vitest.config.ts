import { defineConfig } from 'vitest/config';
import { v8Flags } from './src/cli/node-version.ts';

/** Tests that replace a module need modules of their own. The others share them, which saves loading the library again. */
const MOCKING = ['test/routes/limits.test.ts'];

/** Most of what a test builds is garbage by its end, and a large nursery spares it the copying. */
const GC_FLAGS = ['--min-semi-space-size=64', '--max-semi-space-size=64', '--initial-old-space-size=512'];

const loadedByNode = {
  execArgv: ['--enable-source-maps', '--import', new URL('test/loader.mjs', import.meta.url).href],
  experimental: { viteModuleRunner: false, nodeLoader: false },
};

export default defineConfig({
  test: {
    maxWorkers: '100%',
    execArgv: [...v8Flags({ usesEveryCore: true, runsYosys: true }), ...GC_FLAGS],
    // A guard against hangs. Speed targets live in `npm run bench`.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    projects: [
      {
        extends: true,
        test: { name: 'shared', include: ['test/**/*.test.ts'], exclude: MOCKING, isolate: false, ...loadedByNode },
      },
      { extends: true, test: { name: 'isolated', include: MOCKING } },
    ],
  },
});
