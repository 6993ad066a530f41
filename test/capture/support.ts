import { randomBytes } from 'node:crypto';
import { onTestFinished } from 'vitest';
import type { Config } from '../../src/config/config.js';
import { resolveSettings } from '../../src/config/resolve.js';
import { connectEngine } from '../../src/engine/connect.js';
import { silentTelemetry } from '../../src/support/telemetry.js';
import { push } from '../../src/sync/push.js';
import { serveDatabase, type StartOptions } from '../support/app.js';
import { createDatabase, type TestDatabase } from '../support/databases.js';

export { appWith, changes, ids, live } from '../subscriptions/support.js';

/** A database that ends with the test. */
export async function databaseWith(sql: string) {
  const database = await createDatabase('postgres', sql);
  onTestFinished(database.drop);
  return database;
}

/** A server that ends with the test, if not before. */
export async function serve(database: TestDatabase, options?: StartOptions) {
  const app = await serveDatabase(database, options);
  onTestFinished(app.stop);
  return app;
}

/** A role that may log in, and nothing more. Roles are shared by all databases of the server. */
export async function createRole(database: TestDatabase) {
  const name = `role_${randomBytes(6).toString('hex')}`;
  await database.sql(`CREATE ROLE ${name} LOGIN PASSWORD 'secret'`);
  const url = Object.assign(new URL(database.url!), { username: name, password: 'secret' }).href;
  return { name, url };
}

/** An engine with no server above it, which ends with the test. It has pushed, and is not started. */
export async function engineOn(database: TestDatabase, config: Config = {}, { pushes = true } = {}) {
  const settings = resolveSettings({ ...database.config, ...config });
  const counts = { statements: 0 };
  const engine = await connectEngine(settings, {
    ...silentTelemetry,
    statementDone: () => counts.statements++,
  });
  let closed: Promise<void> | undefined;
  const close = () => (closed ??= engine.close());
  onTestFinished(close);
  if (pushes) await push(engine, settings);
  const relation = async (name: string) =>
    (await engine.introspect()).relations.find((each) => each.name === name)!;

  return {
    engine,
    counts,
    close,
    relation,
    push: () => push(engine, settings),
    position: () => engine.read((snapshot) => snapshot.position()),
    /** The pages since `from`, or null where the log cannot tell. */
    async replay(name: string, from: string, groupBy = ['id']) {
      const table = await relation(name);
      const columns = groupBy.map((key) => table.columns.find((column) => column.name === key)!);
      return engine.read(async (snapshot) => {
        const pages = await snapshot.changesSince(table, from, columns);
        if (!pages) return null;
        const all = [];
        for await (const page of pages) all.push(page);
        return all;
      });
    },
    /** The batches that the feed gives from now on. */
    async watch(name: string) {
      const batches = [];
      const { ready } = engine.feed.watch(await relation(name), (batch) => batches.push(batch));
      await ready;
      batches.length = 0;
      return async () => {
        await engine.feed.flush();
        return batches
          .splice(0)
          .map((batch) => batch.changes?.map(({ row, count }) => ({ row, count })) ?? null);
      };
    },
  };
}

export const countOf = async (database: Pick<TestDatabase, 'sql'>, from: string) =>
  Number((await database.sql(`SELECT count(*) AS n FROM ${from}`))[0].n);
