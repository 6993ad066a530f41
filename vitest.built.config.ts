import { defineConfig } from 'vitest/config';

// The tests that run the built package, in a browser or installed elsewhere.
export default defineConfig({
  test: {
    include: ['test/{browser,package}/**/*.test.ts'],
    maxWorkers: 1,
    testTimeout: 300_000,
    hookTimeout: 600_000,
    expect: { poll: { timeout: 60_000, interval: 100 } },
  },
});
