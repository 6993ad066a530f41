// The builder's type is in a global namespace of Pothos, which a user's compiler must be told to load.
/// <reference types="@pothos/core" preserve="true" />
import type { Server } from 'node:http';
import type { GraphQLSchema } from 'graphql';
import type { Config } from '../config/config.js';
import { resolveSettings } from '../config/resolve.js';
import type { Extend } from '../graphql/builder.js';

export interface ViewtideOptions {
  /** Adds your own Pothos types and fields. It runs again whenever the database's schema changes. */
  readonly extend?: Extend;
  /** Makes the database match the config first, as `viewtide push` does. Default: true. */
  readonly push?: boolean;
}

export interface Viewtide {
  /** The present schema. It is replaced when the database's changes. */
  readonly schema: GraphQLSchema;
  /** Serves GraphQL under `path` on your own server, and returns the way to undo that. */
  attach(httpServer: Server, options?: { path?: string }): () => void;
  /** Starts a server with every route. `url` is the GraphQL address. */
  listen(options?: { port?: number; host?: string }): Promise<{ url: string; port: number }>;
  close(): Promise<void>;
}

export async function createViewtide(
  config: Config = {},
  { extend, push = true }: ViewtideOptions = {},
): Promise<Viewtide> {
  const settings = resolveSettings(config);
  // Every config file imports this package, and should not pay for loading a server.
  const { openApp } = await import('./open-app.js');
  const app = await openApp(settings, { mode: 'serve', push, extend });
  return {
    get schema() {
      return app.schema;
    },
    attach: app.attach,
    listen: app.listen,
    close: app.close,
  };
}
