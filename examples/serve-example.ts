import type { Server } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createViewtide, type Config } from 'viewtide';
import { build, preview, type PluginOption } from 'vite';

export type Send = <Data>(query: string, variables?: object, token?: string) => Promise<Data>;

export interface Example {
  readonly name: string;
  /** Holds `page/`, and the embedded database unless DATA_DIR names another place. */
  readonly folder: string;
  readonly config: Config;
  readonly port: number;
  readonly plugins?: PluginOption[];
  seed(send: Send): Promise<void>;
  /** Called a few times a second, unless WRITER is "off". */
  write(send: Send): Promise<void>;
}

const pauseMs = 400;

/** Serves an example's page and its API on one port, until Ctrl-C. */
export function serveExample(example: Example): Promise<void> {
  return serve(example).catch((error: Error) => {
    console.error(error.message);
    process.exit(1);
  });
}

async function serve({ name, folder, config, port, plugins, seed, write }: Example): Promise<void> {
  console.log(`Starting ${name}. The first start creates its database.`);
  const page = { root: join(folder, 'page'), plugins, configFile: false, logLevel: 'error' } as const;
  const dataDir = process.env.DATA_DIR ?? join(folder, '.viewtide');
  const [app] = await Promise.all([createViewtide({ ...config, dataDir }), build(page)]);

  // The writer uses a port of its own, which also has the routes that `attach` leaves out.
  const { url } = await app.listen({ port: 0 });
  const send = senderTo(url);
  await seed(send);

  const site = await preview({
    ...page,
    appType: 'mpa',
    preview: {
      host: '127.0.0.1',
      port: Number(process.env.PORT ?? port),
      strictPort: true,
      cors: false,
      proxy: { '^/(healthz|readyz|metrics)$': new URL(url).origin },
    },
  }).catch(async (error: Error) => {
    await app.close();
    throw new Error(`${error.message}. Set PORT to use another.`);
  });
  app.attach(site.httpServer as Server, { path: '/graphql' });

  const address = site.resolvedUrls!.local[0];
  const api = config.server?.graphiql ? 'GraphiQL:' : 'GraphQL: ';
  console.log(`\n  Page:      ${address}\n  ${api}  ${address}graphql\n`);

  let stopping = false;
  const stop = (): void => {
    stopping = true;
    void app.close().then(() => process.exit(0));
  };
  // Vite's own listener would end the process before the database has closed.
  process.removeAllListeners('SIGTERM').on('SIGTERM', stop).on('SIGINT', stop);

  while (process.env.WRITER !== 'off' && !stopping) {
    await write(send).catch((error: Error) => stopping || console.error(error.message));
    await sleep(pauseMs);
  }
}

function senderTo(url: string): Send {
  return async (query, variables, token) => {
    const response = await fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) },
      body: JSON.stringify({ query, variables }),
    });
    const { data, errors } = await response.json();
    if (errors) throw new Error(errors[0].message);
    return data;
  };
}
