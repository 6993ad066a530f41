import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { createDatabase } from '../support/databases.js';
import { openTestDriver } from '../support/drivers.js';
import { pgbouncerPath, startPgbouncer } from './pgbouncer.js';

const routes = ['postgres', 'embedded', 'pglite-socket', ...(pgbouncerPath ? ['pgbouncer'] : [])];

describe.each(routes)('a driver on %s', (route) => {
  let database, pooler, driver;
  const rows = async (text, values?, options?) => (await driver.query(text, values, options)).rows;
  const write = (work) => driver.transaction({ mode: 'write' }, work);

  beforeAll(async () => {
    database = await createDatabase(route === 'pgbouncer' ? 'postgres' : route);
    if (route === 'pgbouncer') pooler = await startPgbouncer(database.url, 2);
    // One connection, so that a prepared statement is met again.
    driver = await openTestDriver({
      ...database.config,
      ...(pooler && { database: pooler.url }),
      pool: { max: 1 },
    });
  });
  beforeEach(async () => {
    await driver.query(
      'DROP TABLE IF EXISTS item; CREATE TABLE item (id int PRIMARY KEY, label varchar(10))',
    );
  });
  afterAll(async () => {
    await driver.close();
    await pooler?.stop();
    await database.drop();
  });

  it('gives every value as exact text', async () => {
    const result = await driver.query(
      `SELECT 9007199254740993 AS big, 0.1::float8 + 0.2 AS float, '2026-03-08 02:30'::timestamp AS at,
         '1 day 2 hours'::interval AS span, '\\x00ff'::bytea AS bytes, $1::text AS text, $2::text AS nothing`,
      ["'); 完成 🌊", null],
    );
    expect(result).toMatchObject({
      columns: ['big', 'float', 'at', 'span', 'bytes', 'text', 'nothing'],
      rows: [
        [
          '9007199254740993',
          '0.30000000000000004',
          '2026-03-08 02:30:00',
          'P1DT2H',
          '\\x00ff',
          "'); 完成 🌊",
          null,
        ],
      ],
      rowCount: 1,
    });
  });

  it('counts the rows that a write touched', async () => {
    expect((await driver.query('INSERT INTO item VALUES (1), (2), (3)')).rowCount).toBe(3);
    expect((await driver.query('DELETE FROM item WHERE id > $1', ['5'])).rowCount).toBe(0);
  });

  it('carries values and results of several megabytes', async () => {
    const text = 'é'.repeat(2_000_000);
    expect((await rows('SELECT $1::text', [text]))[0][0] === text).toBe(true);
    const many = await rows('SELECT n, md5(n::text) FROM generate_series(1, 50000) n');
    expect([many.length, many.at(-1)[0]]).toEqual([50_000, '50000']);
  });

  it('reports what the database refused, and goes on', async () => {
    await driver.query('INSERT INTO item VALUES (1)');
    await expect(driver.query('INSERT INTO item VALUES ($1)', ['1'])).rejects.toMatchObject({
      name: 'DatabaseError',
      sqlState: '23505',
      fields: { constraint: 'item_pkey', table: 'item' },
    });
    expect(await rows('SELECT id FROM item')).toEqual([['1']]);
  });

  it('runs a statement that cannot be in a transaction', async () => {
    expect((await driver.query('VACUUM item')).rows).toEqual([]);
  });

  it('runs the overlapping statements of a transaction in order, and commits them', async () => {
    const results = await write((transaction) =>
      Promise.all([
        transaction.query('INSERT INTO item VALUES (1); INSERT INTO item VALUES (2)'),
        transaction.query('UPDATE item SET id = id * $1', ['10']),
        transaction.query('SELECT sum(id) FROM item'),
      ]),
    );
    expect(results[2].rows).toEqual([['30']]);
    expect(await rows('SELECT sum(id) FROM item')).toEqual([['30']]);
  });

  it('rolls back a transaction that fails midway, with nobody else inside it', async () => {
    let others;
    const failing = write(async (transaction) => {
      await transaction.query('INSERT INTO item VALUES (1)');
      others = Promise.all([
        rows('SELECT count(*) FROM item WHERE id = 1'),
        rows('INSERT INTO item VALUES (2)'),
      ]);
      await transaction.query('INSERT INTO item VALUES (3)');
      throw new Error('changed my mind');
    });
    await expect(failing).rejects.toThrow('changed my mind');
    expect(await others).toEqual([[['0']], []]);
    expect(await rows('SELECT id FROM item')).toEqual([['2']]);
  });

  it('runs nothing outside the transaction when its first statement does not parse', async () => {
    for (const broken of ['SELEC 1', 'SELEC 1; SELEC 2']) {
      const attempt = write((tx) => Promise.all([tx.query(broken), tx.query('INSERT INTO item VALUES (1)')]));
      await expect(attempt).rejects.toMatchObject({ sqlState: '42601' });
    }
    expect(await rows('SELECT id FROM item')).toEqual([]);
  });

  it('does not report a commit when the work swallowed an error', async () => {
    const attempt = write(async (transaction) => {
      await transaction.query('INSERT INTO item VALUES (1)');
      await transaction.query('SELECT 1 / 0').catch(() => {});
      await transaction.query('SELECT 1').catch(() => {});
    });
    await expect(attempt).rejects.toMatchObject({ sqlState: '22012' });
    expect(await rows('SELECT id FROM item')).toEqual([]);
  });

  it('reports a constraint that fails at the commit', async () => {
    await driver.query('ALTER TABLE item ADD UNIQUE (label) DEFERRABLE INITIALLY DEFERRED');
    await expect(write((tx) => tx.query("INSERT INTO item VALUES (1, 'a'), (2, 'a')"))).rejects.toMatchObject(
      {
        sqlState: '23505',
      },
    );
  });

  it('refuses a statement that comes after its transaction has ended', async () => {
    const leaked = await write(async (transaction) => transaction);
    await expect(leaked.query('INSERT INTO item VALUES (1)')).rejects.toMatchObject({ code: 'UNAVAILABLE' });
  });

  it('makes a snapshot read-only, and leaves no setting behind', async () => {
    const show = "SELECT current_setting('transaction_isolation'), current_setting('enable_sort')";
    const inside = await driver.transaction({ mode: 'snapshot' }, async (transaction) => {
      await transaction.query('SET LOCAL enable_sort = off');
      return transaction.query(show);
    });
    expect(inside.rows).toEqual([['repeatable read', 'off']]);
    expect(await rows(show)).toEqual([['read committed', 'on']]);
    await expect(
      driver.transaction({ mode: 'snapshot' }, (tx) => tx.query('INSERT INTO item VALUES (1)')),
    ).rejects.toMatchObject({ sqlState: '25006' });
  });

  it('keeps a bounded number of prepared statements', async () => {
    for (let n = 0; n < 250; n++) {
      expect(await rows(`SELECT ${n} + $1::int`, ['1'], { recurring: true })).toEqual([[String(n + 1)]]);
    }
    const [[count]] = await rows('SELECT count(*) FROM pg_prepared_statements');
    expect(Number(count)).toBeLessThanOrEqual(200);
  });

  it('answers a recurring statement after its column changed type', async () => {
    const read = (from) => from.query('SELECT label FROM item', [], { recurring: true });
    await driver.query("INSERT INTO item VALUES (1, '7')");
    await read(driver);

    await driver.query('ALTER TABLE item ALTER label TYPE text');
    expect((await read(driver)).rows).toEqual([['7']]);

    await driver.query('ALTER TABLE item ALTER label TYPE int USING label::int');
    const [first] = await write((tx) => Promise.all([read(tx), tx.query('INSERT INTO item VALUES (2, 8)')]));
    expect(first.rows).toEqual([['7']]);

    await driver.query('ALTER TABLE item ALTER label TYPE bigint');
    driver.forgetPrepared();
    const later = await write((tx) => tx.query('DELETE FROM item WHERE id = 1').then(() => read(tx)));
    expect(later.rows).toEqual([['8']]);
  });

  it('answers on the control connection', async () => {
    expect((await driver.control.query('SELECT $1::interval', ['1 day'])).rows).toEqual([['P1D']]);
  });

  it.runIf(route === 'postgres' || route === 'embedded')(
    'passes on notifications until stopped',
    async () => {
      const [stopped, kept] = [vi.fn(), vi.fn()];
      const stop = driver.listen('A "channel"', stopped);
      driver.listen('other', kept);
      // The control connection takes its work in order, so both are listening after this.
      await driver.control.query('SELECT 1');
      await write((transaction) => transaction.query(`SELECT pg_notify('A "channel"', '')`));
      await expect.poll(() => stopped.mock.calls.length).toBe(1);
      stop();
      await driver.query(`SELECT pg_notify('A "channel"', ''), pg_notify('other', '')`);
      await expect.poll(() => kept.mock.calls.length).toBe(1);
      expect(stopped).toHaveBeenCalledOnce();
    },
  );
});
