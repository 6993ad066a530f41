import type { App } from '../app/open-app.js';
import type { Settings } from '../config/settings.js';
import type { Door } from './agents/door.js';
import { borrowDatabase } from './agents/knock.js';
import type { Flags } from './flags.js';
import { counted, printNotice, printResult } from './output.js';

export interface RunningServer {
  readonly app: App;
  readonly settings: Settings;
  readonly url: string;
  readonly port: number;
}

/** Closes the app where it cannot listen. */
export async function listen(
  app: App,
  settings: Settings,
  port = settings.server.port,
): Promise<RunningServer> {
  try {
    return { app, settings, ...(await app.listen({ port, host: settings.server.host })) };
  } catch (error) {
    await app.close();
    throw error;
  }
}

/** Where `viewtide mcp` holds the embedded database, takes it over. Its agents then come in by `door`. */
export async function startServer(
  door: Door,
  settings: Settings,
  open: () => Promise<App>,
  port?: number,
): Promise<RunningServer> {
  const giveBack = await borrowDatabase(settings);
  try {
    const server = await listen(await open(), settings, port);
    await door.leadTo(server.app, settings);
    return server;
  } finally {
    giveBack();
  }
}

export interface Announcement {
  readonly url: string;
  readonly port: number;
  readonly engine: string;
  readonly description: string;
  readonly relations: number;
  readonly graphiql: boolean;
  readonly workers?: number;
}

export function announcementOf({ app, settings, url, port }: RunningServer, isDev = false): Announcement {
  const { description, name } = app.engine;
  const relations = app.gateway.api.model.entities.length;
  return { url, port, engine: name, description, relations, graphiql: settings.server.graphiql ?? isDev };
}

export function announce(flags: Flags, { description, graphiql, ...result }: Announcement): void {
  const workers = result.workers ? `, with ${result.workers} workers` : '';
  printResult(flags, result, [
    `Viewtide is serving ${counted(result.relations, 'relation')} from ${description}${workers}`,
    `${graphiql ? 'GraphQL and GraphiQL' : 'GraphQL'}: ${result.url}`,
  ]);
}

/** A terminal and npm both pass on one Ctrl-C. */
const echoMs = 1000;

/** Resolves at the first SIGINT or SIGTERM. A later one ends the process without waiting. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    let firstAtMs: number | undefined;
    const onSignal = (): void => {
      firstAtMs ??= performance.now();
      resolve();
      if (performance.now() - firstAtMs < echoMs) return;
      printNotice('Stopped without waiting for requests in flight.');
      process.exit(1);
    };
    process.on('SIGINT', onSignal).on('SIGTERM', onSignal);
  });
}
