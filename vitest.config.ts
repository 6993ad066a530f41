import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path: string) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      // Vite would load graphql's ES build, and Node the CommonJS one for every other package.
      { find: /^graphql$/, replacement: 'graphql/index.js' },
      // For the examples and the recipes in docs/.
      { find: /^viewtide$/, replacement: source('index.ts') },
      { find: /^viewtide\/client$/, replacement: source('client/index.ts') },
      { find: /^viewtide\/(react|vue)$/, replacement: source('client/$1.ts') },
    ],
  },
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
