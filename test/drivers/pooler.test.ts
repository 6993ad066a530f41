import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { createDatabase } from '../support/databases.js';
import { openTestDriver } from '../support/drivers.js';
import { pgbouncerPath, startPgbouncer } from './pgbouncer.js';

describe.runIf(pgbouncerPath)('behind PgBouncer in transaction mode, on one shared session', () => {
  let database, pooler, driver;

  beforeAll(async () => {
    database = await createDatabase('postgres');
    pooler = await startPgbouncer(database.url, 1);
    driver = await openTestDriver({ database: pooler.url, limits: { statementTimeoutMs: 1000 } });
  });
  afterAll(async () => {
    await driver.close();
    await pooler.stop();
    await database.drop();
  });

  it('has its settings in every statement, and leaves nothing to the next client', async () => {
    driver.listen('changes', () => {});
    const ask = (from, n) =>
      from.query("SELECT $1::int * interval '1 day'", [String(n)], { recurring: true });
    const answers = await Promise.all(
      Array.from({ length: 30 }, (_, n) => {
        if (n % 3 === 0) return ask(driver, n + 1);
        return n % 3 === 1
          ? ask(driver.control, n + 1)
          : driver.transaction({ mode: 'snapshot' }, (tx) => ask(tx, n + 1));
      }),
    );
    expect(answers.map(({ rows }) => rows[0][0])).toEqual(answers.map((_, n) => `P${n + 1}D`));

    const next = await new pg.Client(pooler.url).connect();
    const { rows } = await next.query(`
      SELECT current_setting('IntervalStyle') AS style, current_setting('statement_timeout') AS timeout,
        (SELECT count(*) FROM pg_prepared_statements) AS prepared,
        (SELECT count(*) FROM pg_listening_channels()) AS channels`);
    await next.end();
    expect(rows).toEqual([{ style: 'postgres', timeout: '0', prepared: '0', channels: '0' }]);
  });

  it('applies the statement time limit unless it is lifted', async () => {
    await expect(driver.query('SELECT pg_sleep(60)')).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
    const lifted = await driver.transaction({ mode: 'write', unlimited: true }, (tx) =>
      tx.query('SHOW statement_timeout'),
    );
    expect(lifted.rows).toEqual([['0']]);
  });

  it('names a wrong password and a missing database', async () => {
    await expect(openTestDriver({ database: pooler.url.replace('secret', 'wrong') })).rejects.toThrow(
      'refused the password of user "postgres"',
    );
    await expect(openTestDriver({ database: `${pooler.url}_missing` })).rejects.toMatchObject({
      name: 'SetupError',
      message: expect.stringContaining('_missing'),
    });
  });
});
