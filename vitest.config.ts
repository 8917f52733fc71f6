import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // A guard against hangs. Speed targets live in `npm run bench`.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
