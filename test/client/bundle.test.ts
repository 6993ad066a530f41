import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';
import { expect, test } from 'vitest';
import { makeProject } from '../support/cli.js';

const client = fileURLToPath(new URL('../../src/client/', import.meta.url));

test('the three entry points together are under 5 kB gzipped, and import only their peers', async () => {
  const root = makeProject({
    'all.js': `export * from ${JSON.stringify(`${client}index.ts`)};
      export { useLiveList as react } from ${JSON.stringify(`${client}react.ts`)};
      export { useLiveList as vue } from ${JSON.stringify(`${client}vue.ts`)};`,
  });
  const { output } = await build({
    root,
    configFile: false,
    logLevel: 'silent',
    build: {
      write: false,
      rolldownOptions: { input: `${root}/all.js`, preserveEntrySignatures: 'strict', external: /^[^./]/ },
    },
  });
  const [{ code, imports, moduleIds, exports }] = output;
  expect(exports.toSorted()).toEqual(['followChanges', 'liveList', 'react', 'vue']);
  expect(imports.toSorted()).toEqual(['graphql', 'react', 'vue']);
  expect(moduleIds.filter((id) => !id.startsWith(client) && !id.endsWith('all.js'))).toEqual([]);
  expect(gzipSync(code).length).toBeLessThan(5000);
});
