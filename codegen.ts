import { readFileSync } from 'node:fs';
import type { CodegenConfig } from '@graphql-codegen/cli';

/** One page's typed documents, from what `viewtide generate` wrote to `folder`. */
const typedDocuments = (page: string, folder: string): CodegenConfig['generates'] => ({
  [`${page}/gql/`]: {
    preset: 'client',
    presetConfig: { fragmentMasking: false },
    schema: `${folder}/schema.graphql`,
    documents: `${page}/operations.ts`,
    config: {
      scalars: JSON.parse(readFileSync(`${folder}/scalars.json`, 'utf8')),
      strictScalars: true,
      enumsAsTypes: true,
      useTypeImports: true,
    },
  },
});

export default {
  generates: {
    ...typedDocuments('examples/leaderboard/page', 'schema'),
    ...typedDocuments('examples/dashboard/page', 'schema/dashboard'),
  },
} satisfies CodegenConfig;
