import type { Config } from '../../src/config/config.js';
import { resolveSettings } from '../../src/config/resolve.js';
import type { Driver } from '../../src/engine/driver.js';
import type { Engine } from '../../src/engine/engine.js';
import { createSyncTarget } from '../../src/engine/postgres/sync/sync-target.js';
import { readDeclaredViews } from '../../src/engine/postgres/views/declared.js';
import { createUpkeep } from '../../src/engine/postgres/views/upkeep.js';
import { silentTelemetry } from '../../src/support/telemetry.js';
import { pendingSteps, push, type PushOptions } from '../../src/sync/push.js';
import { uninstall } from '../../src/sync/uninstall.js';
import { createDatabase, type EngineKind } from '../support/databases.js';
import { openTestDriver } from '../support/drivers.js';

export const engines: EngineKind[] = ['postgres', 'embedded'];

const noFeed = { watchTables: () => ({ ready: Promise.resolve(), stop() {} }), poke() {} };

export type Workbench = Awaited<ReturnType<typeof openWorkbench>>;

/** Push and upkeep on a fresh database, with no server: views move only when the test says so. */
export async function openWorkbench(kind: EngineKind, setupSql?: string) {
  const database = await createDatabase(kind);
  const driver = await openTestDriver(database.config);
  if (setupSql) await driver.query(setupSql);
  return { database, ...toolsOn(driver, database.config), close: () => driver.close().then(database.drop) };
}

export function toolsOn(driver: Driver, connection: Config) {
  /** Each statement that upkeep sent in a transaction, and each error that it got. */
  const sent: string[] = [];
  const refused: string[] = [];
  const observed: Driver = Object.assign(Object.create(driver), {
    query: (...args: Parameters<Driver['query']>) => driver.query(...args),
    transaction: ((options, work) =>
      driver.transaction(options, (transaction) =>
        work({
          query(text, ...rest) {
            sent.push(text);
            const result = transaction.query(text, ...rest);
            result.catch((error) => refused.push(`${error.message} in ${text}`));
            return result;
          },
        }),
      )) satisfies Driver['transaction'],
  });
  const settingsOf = (config: Config) => resolveSettings({ ...connection, ...config });
  const engine = { sync: createSyncTarget(driver, settingsOf({}), silentTelemetry) } as Engine;

  /** Rows as objects of text. */
  async function sql(text: string) {
    const { columns, rows } = await driver.query(text);
    return rows.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index]])));
  }

  async function declared(name: string) {
    const { rows } = await driver.query('SELECT quote_ident($1)::regclass::oid', [name]);
    return (await readDeclaredViews(driver)).get(rows[0]![0]!)!;
  }

  return {
    driver,
    sent,
    refused,
    sql,
    declared,
    push: (config: Config, options?: PushOptions) => push(engine, settingsOf(config), options),
    pending: (config: Config) => pendingSteps(engine, settingsOf(config)),
    uninstall: () => uninstall(engine),
    catchUp: createUpkeep(observed, noFeed, settingsOf({}), silentTelemetry).catchUp,
    /** Each row as the text of a record, sorted. */
    async images(query: string) {
      const { rows } = await driver.query(`SELECT ROW(q.*)::text FROM (${query}) q`);
      return rows.map(([image]) => image!).sort();
    },
  };
}
