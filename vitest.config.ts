import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Loading the library again for each file is slow, and no test changes a module.
    isolate: false,
    maxWorkers: '100%',
    // A guard against hangs. Speed targets live in `npm run bench`.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
