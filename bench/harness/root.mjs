import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** Loads the version that Viewtide uses. PostGraphile brings older ones of ws, graphql and graphql-ws. */
export const requireFromRoot = createRequire(join(root, 'package.json'));
