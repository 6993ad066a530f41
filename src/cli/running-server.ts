import type { App } from '../app/open-app.js';
import type { Settings } from '../config/settings.js';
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

export function announce(flags: Flags, { app, url, port }: RunningServer, graphiql: boolean): void {
  const { description, name } = app.engine;
  const relations = app.gateway.api.model.entities.length;
  printResult(flags, { url, port, engine: name, relations }, [
    `Viewtide is serving ${counted(relations, 'relation')} from ${description}`,
    `${graphiql ? 'GraphQL and GraphiQL' : 'GraphQL'}: ${url}`,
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
