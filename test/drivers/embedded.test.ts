import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { createDatabase } from '../support/databases.js';
import { openTestDriver } from '../support/drivers.js';

let database, driver;
const rows = async (text) => (await driver.query(text)).rows;
const unlimited = (text) => driver.transaction({ mode: 'write', unlimited: true }, (tx) => tx.query(text));

beforeAll(async () => {
  database = await createDatabase('embedded');
  driver = await openTestDriver({ ...database.config, limits: { statementTimeoutMs: 2000 } });
  await unlimited('CREATE TABLE item (id int)');
});
afterAll(async () => {
  await driver.close();
  await database.drop();
});

it('ends a runaway statement, rolls its transaction back, and goes on with the queue', async () => {
  const listener = vi.fn();
  driver.listen('changes', listener);
  await driver.query('INSERT INTO item VALUES (1)');
  const runaway = driver.transaction({ mode: 'write' }, async (transaction) => {
    await transaction.query('INSERT INTO item VALUES (2)');
    await transaction.query('DO $$ BEGIN LOOP END LOOP; END $$');
  });
  const queued = rows('SELECT id FROM item');
  await expect(runaway).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  expect(await queued).toEqual([['1']]);

  await expect.poll(() => listener.mock.calls.length).toBe(1);
  await driver.query('NOTIFY changes');
  expect(listener).toHaveBeenCalledTimes(2);
});

it('lets an unlimited transaction run past the time limit', async () => {
  expect((await unlimited('SELECT 1 FROM pg_sleep(3)')).rows).toEqual([['1']]);
});

it('rolls back a transaction that is abandoned, so that the queue moves', async () => {
  const abandoned = driver.transaction({ mode: 'write' }, async (transaction) => {
    await transaction.query('INSERT INTO item VALUES (3)');
    await new Promise(() => {});
  });
  const queued = rows('SELECT id FROM item WHERE id = 3');
  await expect(abandoned).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  expect(await queued).toEqual([]);
});

it('reports endless recursion and a crash of its own stack, and goes on', async () => {
  await unlimited("CREATE FUNCTION forever() RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN forever(); END'");
  await expect(unlimited('SELECT forever()')).rejects.toMatchObject({ sqlState: '54001' });
  await expect(
    unlimited("SELECT (repeat('[', 1000000) || repeat(']', 1000000))::jsonb"),
  ).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED', message: expect.stringContaining('nested too deeply') });
  expect(await rows('SELECT 1')).toEqual([['1']]);
});

it('vacuums, analyzes and checkpoints by itself', async () => {
  await unlimited(`
    CREATE TABLE churn AS SELECT n, repeat('x', 1000) AS padding FROM generate_series(1, 100000) n;
    DELETE FROM churn WHERE n > 100`);
  const state = `
    SELECT pg_relation_size('churn') < 1000000, EXISTS (SELECT FROM pg_stats WHERE tablename = 'churn'),
      pg_current_wal_insert_lsn() - redo_lsn < 16 * 1024 * 1024 FROM pg_control_checkpoint()`;
  await expect.poll(() => rows(state), { interval: 250 }).toEqual([['t', 't', 't']]);
  const segments = readdirSync(join(database.config.dataDir, 'pgdata/pg_wal')).filter(
    (name) => name.length === 24,
  );
  expect(segments.length).toBeLessThanOrEqual(5);
});
