import pg from 'pg';
import { openApp, type AppOptions } from '../../src/app/open-app.js';
import type { Config } from '../../src/config/config.js';
import { resolveSettings } from '../../src/config/resolve.js';
import type { Driver } from '../../src/engine/driver.js';
import { clientsOf } from './clients.js';
import { createDatabase, type EngineKind, type TestDatabase } from './databases.js';

export const engines: EngineKind[] = ['postgres', 'embedded'];

export interface StartOptions extends Partial<Pick<AppOptions, 'extend' | 'mode' | 'push'>> {
  config?: Config;
  port?: number;
}

export type TestApp = Awaited<ReturnType<typeof serveDatabase>>;

/** A server on a fresh database, which `stop` drops. */
export async function startApp(
  engine: EngineKind,
  options: StartOptions & { sql?: string } = {},
): Promise<TestApp> {
  const database = await createDatabase(engine, options.sql);
  try {
    const app = await serveDatabase(database, options);
    return { ...app, stop: () => app.stop().then(database.drop) };
  } catch (error) {
    await database.drop();
    throw error;
  }
}

/** A server on a database that outlives it. */
export async function serveDatabase(
  database: TestDatabase,
  { config, port = 0, ...options }: StartOptions = {},
) {
  const settings = resolveSettings({
    ...database.config,
    ...config,
    server: { logLevel: 'error', ...config?.server },
  });
  let driver: Driver;
  const inner = await openApp(settings, {
    mode: 'serve',
    push: true,
    ...options,
    onDriver: (opened) => (driver = opened),
  });
  const clients = clientsOf((await inner.listen({ port })).url);

  return {
    ...clients,
    database,
    settings,
    inner,
    /** Rows as objects of text. */
    async sql(text: string, values: readonly unknown[] = []) {
      if (database.kind === 'postgres') return database.sql(text, values);
      const { columns, rows } = await driver.query(
        text,
        values.map((value) => pg.utils.prepareValue(value)),
      );
      return rows.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index] ?? null])));
    },
    async stop() {
      await clients.closeSockets();
      await inner.close();
    },
  };
}
