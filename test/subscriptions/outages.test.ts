import { expect, it, onTestFinished } from 'vitest';
import { pgbouncerPath, startPgbouncer } from '../drivers/pgbouncer.js';
import { serveDatabase, startApp } from '../support/app.js';
import { createDatabase } from '../support/databases.js';
import { openTestDriver } from '../support/drivers.js';
import { point } from '../support/mirror.js';
import { startPostgres } from '../support/postgres-server.js';
import { startProxy } from '../support/proxy.js';
import { changes, ids, itemSql, live, readiness } from './support.js';

/** Subscribers on an app that reaches its database at `url`. `expectDelivery` wants the row with no reset. */
async function watchThrough(url: string, database) {
  const app = await serveDatabase(database, { config: { database: url, server: { logLevel: 'silent' } } });
  onTestFinished(app.stop);
  const [list, stream] = [live(app, 'item(order_by: { id: desc }, limit: 1) { id }'), changes(app)];
  await Promise.all([list.next(), stream.next()]);
  return {
    app,
    async expectDelivery(id: number) {
      expect(await stream.next()).toEqual(point({ inserted: ids(id) }));
      expect(await list.next()).toEqual(ids(id));
      await expect.poll(() => readiness(app)).toBe(200);
    },
  };
}

async function itemDatabase() {
  const database = await createDatabase('postgres', itemSql);
  onTestFinished(database.drop);
  return database;
}

it('keeps sockets open through a database restart, and serves one who joined during it', async () => {
  const server = await startPostgres();
  onTestFinished(server.stop);
  const run = async (text) => {
    const driver = await openTestDriver({ database: server.url });
    await driver.query(text).finally(() => driver.close());
  };
  await run(itemSql);
  const { app, expectDelivery } = await watchThrough(server.url, { config: {} });
  await server.shutDown();
  await expect.poll(() => readiness(app)).toBe(503);
  expect((await app.request('{ item { id } }')).errors[0].extensions.code).toBe('UNAVAILABLE');
  const newcomers = [live(app, 'other: item { id }'), changes(app, { args: 'where: { id: { _gt: 0 } }' })];
  await server.start();
  await run('INSERT INTO item VALUES (1)');
  await expectDelivery(1);
  for (const newcomer of newcomers) await newcomer.reach(ids(1));
});

it('goes on from the same position after its connections are killed', async () => {
  const database = await itemDatabase();
  const { expectDelivery } = await watchThrough(database.url!, database);
  for (const id of [1, 2, 3]) {
    await database.sql(`
      INSERT INTO item VALUES (${id});
      SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()`);
    await expectDelivery(id);
  }
});

it('says it is not ready during a silent stall, and delivers what was written meanwhile', async () => {
  const database = await itemDatabase();
  const network = await startProxy(database.url!);
  onTestFinished(network.stop);
  const { app, expectDelivery } = await watchThrough(network.url, database);
  network.stall();
  await expect.poll(() => readiness(app)).toBe(503);
  await database.sql('INSERT INTO item VALUES (1)');
  network.resume();
  await expectDelivery(1);

  // These connections never come back.
  network.stall('open');
  await database.sql('INSERT INTO item VALUES (2)');
  await expectDelivery(2);
});

it.skipIf(!pgbouncerPath)('streams through PgBouncer in transaction mode', async () => {
  const database = await itemDatabase();
  const pooler = await startPgbouncer(database.url!, 2);
  onTestFinished(pooler.stop);
  const { app, expectDelivery } = await watchThrough(pooler.url, database);
  for (let id = 1; id <= 6; id++) {
    if (id % 2) await database.sql('INSERT INTO item VALUES ($1)', [id]);
    else await app.data(`mutation { insert_item_one(object: { id: ${id} }) { id } }`);
    await expectDelivery(id);
  }
});

it('keeps others out of a mutation that fails midway on the one embedded connection', async () => {
  let [reach, abort] = [() => {}, () => {}];
  const reached = new Promise<void>((resolve) => (reach = resolve));
  const hang = () => new Promise((_, reject) => ((abort = () => reject(new Error('Aborted'))), reach()));
  const app = await startApp('embedded', {
    sql: itemSql,
    config: { server: { logLevel: 'silent' } },
    extend: (builder) => builder.mutationField('hang', (t) => t.int({ resolve: hang })),
  });
  onTestFinished(app.stop);
  const doomed = app.request('mutation { insert_item_one(object: { id: 1 }) { id } hang }');
  await reached;
  const [read, list, stream] = [app.data('{ item { id } }'), live(app, 'item { id }'), changes(app)];
  await expect.poll(() => app.inner.gateway.stats().subscribers).toBe(2);
  abort();
  expect((await doomed).errors).toHaveLength(1);
  expect([await read, await list.next(), await stream.next()]).toEqual([
    { item: [] },
    [],
    point({ reset: true }),
  ]);
  await app.data('mutation { insert_item_one(object: { id: 2 }) { id } }');
  expect([await list.next(), await stream.next()]).toEqual([ids(2), point({ inserted: ids(2) })]);
});
