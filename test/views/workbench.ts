import type { Config } from '../../src/config/config.js';
import { resolveSettings } from '../../src/config/resolve.js';
import type { Driver, Queryable } from '../../src/engine/driver.js';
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
  /** Each error that upkeep got in a transaction. */
  const refused: string[] = [];
  /** They run in each of upkeep's transactions. */
  const hooks: Partial<Record<'afterBegin' | 'beforeCommit', (transaction: Queryable) => Promise<unknown>>> =
    {};
  const observed: Driver = Object.assign(Object.create(driver), {
    query: (...args: Parameters<Driver['query']>) => driver.query(...args),
    transaction: ((options, work) =>
      driver.transaction(options, async (transaction) => {
        await hooks.afterBegin?.(transaction);
        const outcome = await work({
          query(text, ...rest) {
            const result = transaction.query(text, ...rest);
            result.catch((error) => refused.push(`${error.message} in ${text}`));
            return result;
          },
        });
        await hooks.beforeCommit?.(transaction);
        return outcome;
      })) satisfies Driver['transaction'],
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
    hooks,
    refused,
    sql,
    declared,
    push: (config: Config, options?: PushOptions) => push(engine, settingsOf(config), options),
    pending: (config: Config) => pendingSteps(engine, settingsOf(config)),
    uninstall: () => uninstall(engine),
    catchUp: () => createUpkeep(observed, noFeed, settingsOf({}), silentTelemetry).catchUp(),
    /** The view's rows, without its hidden columns. */
    async rowsOf(name: string) {
      const { rows, columns } = await driver.query(`SELECT * FROM "${name}" q ORDER BY q::text`);
      const { hidden } = await declared(name);
      return rows.map((row) => row.filter((_, index) => !hidden.includes(columns[index]!)));
    },
    /** As after CREATE DATABASE, which costs seconds on the embedded one. */
    async wipe() {
      await driver.query('DROP SCHEMA IF EXISTS viewtide, public, other CASCADE; CREATE SCHEMA public');
      driver.forgetPrepared();
      refused.length = 0;
    },
    /** Each row as the text of a record, sorted. */
    async images(query: string) {
      const { rows } = await driver.query(`SELECT ROW(q.*)::text FROM (${query}) q`);
      return rows.map(([image]) => image!).sort();
    },
  };
}
