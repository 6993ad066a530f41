import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Vite would load graphql's ES build, and Node the CommonJS one for every other package.
  resolve: { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/browser/**', 'test/package/**', '**/node_modules/**'],
    globalSetup: ['test/support/global-setup.ts'],
    // Each worker runs databases of its own.
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 60_000, interval: 25 } },
  },
});
