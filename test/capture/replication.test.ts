import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { openTestDriver } from '../support/drivers.js';
import { type PostgresServer, startPostgres } from '../support/postgres-server.js';
import { engineOn } from './support.js';

let server: PostgresServer;

beforeAll(async () => {
  server = await startPostgres({ settings: { wal_level: 'logical', max_prepared_transactions: 1 } });
});
afterAll(() => server?.stop());

async function databaseNamed(name: string) {
  const admin = await openTestDriver({ database: server.url });
  await admin.query(`CREATE DATABASE ${name}`).finally(admin.close);
  const config = { database: server.url.replace(/postgres$/, name) };
  const driver = await openTestDriver(config);
  onTestFinished(driver.close);
  await driver.query('CREATE TABLE item (id int PRIMARY KEY)');
  return { config, sql: driver.query };
}

test('a transaction that writes can be prepared, and arrives when it commits', async () => {
  const database = await databaseNamed('prepared');
  const batches = await (await engineOn(database)).watch('item');
  await database.sql(`BEGIN; INSERT INTO item VALUES (1); PREPARE TRANSACTION 'one'`);
  expect(await batches()).toEqual([]);
  await database.sql(`COMMIT PREPARED 'one'`);
  expect(await batches()).toEqual([[{ row: ['1'], count: 1 }]]);
});

test('rows that come by logical replication are captured', async () => {
  const [source, copy] = [await databaseNamed('source'), await databaseNamed('copy')];
  await source.sql('CREATE PUBLICATION items FOR TABLE item');
  await source.sql(`SELECT pg_create_logical_replication_slot('items', 'pgoutput')`);
  await copy.sql(`CREATE SUBSCRIPTION items CONNECTION '${source.config.database}' PUBLICATION items
    WITH (create_slot = false, copy_data = false)`);
  const { position, replay } = await engineOn(copy);
  const from = await position();
  await source.sql('INSERT INTO item VALUES (1)');
  await expect.poll(() => replay('item', from), { interval: 200 }).toEqual([[{ row: ['1'], count: 1 }]]);
});
