import { describe, it, vi } from 'vitest';
import { createDatabase } from '../support/databases.js';
import { openTestDriver } from '../support/drivers.js';
import { startPostgres } from '../support/postgres-server.js';
import { startProxy } from '../support/proxy.js';

const unavailable = { name: 'RequestError', code: 'UNAVAILABLE' };
const one = { rows: [['1']] };

async function throughProxy({ onTestFinished, expect }, config = {}) {
  const database = await createDatabase('postgres', 'CREATE TABLE item (id int)');
  const proxy = await startProxy(database.url);
  const driver = await openTestDriver({ database: proxy.url, ...config });
  const direct = await database.connect();
  onTestFinished(async () => {
    await driver.close();
    await proxy.stop();
    await database.drop();
  });
  /** Makes `blocked` wait until `unblock`. */
  await direct.query('SELECT pg_advisory_lock(1)');
  const waiting =
    "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'advisory' AND datname = current_database()";
  return {
    driver,
    proxy,
    direct,
    untilBlocked: (count = 1) => expect.poll(async () => (await direct.query(waiting)).rowCount).toBe(count),
    unblock: () => direct.query('SELECT pg_advisory_unlock(1)'),
  };
}
const blocked = 'SELECT 1 FROM pg_advisory_xact_lock(1)';

describe.concurrent('the server driver', () => {
  it('fails a statement whose connection is cut, and reconnects', async ({ expect, onTestFinished }) => {
    const { driver, proxy, untilBlocked } = await throughProxy({ expect, onTestFinished });
    const failure = driver.query(blocked).catch((error) => error);
    await untilBlocked();
    proxy.cut();
    expect(await failure).toMatchObject(unavailable);
    expect(await driver.query('SELECT 1')).toMatchObject(one);
  });

  it('saves nothing of a transaction whose connection is killed', async ({ expect, onTestFinished }) => {
    const { driver, direct } = await throughProxy({ expect, onTestFinished });
    const attempt = driver.transaction({ mode: 'write' }, async (transaction) => {
      const { rows } = await transaction.query('INSERT INTO item VALUES (1) RETURNING pg_backend_pid()');
      await direct.query('SELECT pg_terminate_backend($1, 60000)', rows[0]);
      await transaction.query('INSERT INTO item VALUES (2)');
    });
    await expect(attempt).rejects.toMatchObject(unavailable);
    expect((await driver.query('SELECT id FROM item')).rows).toEqual([]);
  });

  it('says that the outcome is unknown when the connection is lost during the commit', async ({
    expect,
    onTestFinished,
  }) => {
    const { driver, proxy, direct, untilBlocked } = await throughProxy({ expect, onTestFinished });
    await direct.query(`
      CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END';
      CREATE CONSTRAINT TRIGGER hold AFTER INSERT ON item INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION hold()`);
    const failure = driver
      .transaction({ mode: 'write' }, (transaction) => transaction.query('INSERT INTO item VALUES (1)'))
      .catch((error) => error);
    await untilBlocked();
    proxy.cut();
    expect(await failure).toMatchObject(unavailable);
    expect((await failure).message).toContain('unknown whether the changes were saved');
  });

  it('turns away a request when the pool stays full, while the control connection answers', async ({
    expect,
    onTestFinished,
  }) => {
    const { driver, unblock } = await throughProxy(
      { expect, onTestFinished },
      { pool: { max: 1, connectTimeoutMs: 3000 } },
    );
    const holder = driver.query(blocked);
    await expect(driver.query('SELECT 1')).rejects.toMatchObject(unavailable);
    expect(await driver.control.query('SELECT 1')).toMatchObject(one);
    await unblock();
    expect(await holder).toMatchObject(one);
  });

  it('makes do with the connections that it has when the database takes no more', async ({
    expect,
    onTestFinished,
  }) => {
    const database = await createDatabase('postgres');
    const url = new URL(database.url);
    url.username = `${url.pathname.slice(1)}_user`;
    await database.sql(`CREATE ROLE ${url.username} LOGIN PASSWORD '${url.password}'`);
    const driver = await openTestDriver({ database: url.href });
    onTestFinished(() => driver.close().then(database.drop));
    await driver.query('SELECT 1');
    await database.sql(`ALTER ROLE ${url.username} CONNECTION LIMIT 1`);
    const slow = () => driver.query('SELECT 1 FROM pg_sleep(0.5)');
    expect(await Promise.all([slow(), slow(), slow()])).toMatchObject([one, one, one]);
  });

  it('ends a statement at the time limit, unless that is lifted', async ({ expect, onTestFinished }) => {
    const { driver } = await throughProxy(
      { expect, onTestFinished },
      { limits: { statementTimeoutMs: 500 } },
    );
    await expect(driver.query(blocked)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
    // Long enough for the driver to ask whether the quiet connection is still working.
    const slow = (transaction) => transaction.query('SELECT 1 FROM pg_sleep(7)');
    expect(await driver.transaction({ mode: 'write', unlimited: true }, slow)).toMatchObject(one);
  });

  it('fails everything during a silent stall, and recovers after it', async ({ expect, onTestFinished }) => {
    const { driver, proxy } = await throughProxy({ expect, onTestFinished });
    await Promise.all([driver.query('SELECT 1'), driver.control.query('SELECT 1')]);
    proxy.stall();
    const failures = await Promise.all(
      [
        driver.transaction({ mode: 'write', unlimited: true }, (transaction) =>
          transaction.query('SELECT 1'),
        ),
        driver.control.query('SELECT 1'),
      ].map((attempt) => attempt.catch((error) => error)),
    );
    expect(failures).toMatchObject([unavailable, unavailable]);
    proxy.resume();
    expect(await driver.query('SELECT 1')).toMatchObject(one);
    expect(await driver.control.query('SELECT 1')).toMatchObject(one);
  });

  it('replaces connections that the network has silently forgotten', async ({ expect, onTestFinished }) => {
    const { driver, proxy, untilBlocked, unblock } = await throughProxy({ expect, onTestFinished });
    const onThreeConnections = [1, 2, 3].map(() => driver.query(blocked));
    await Promise.all([...onThreeConnections, untilBlocked(3).then(unblock)]);
    proxy.stall('open');
    await expect(driver.query('SELECT 1')).rejects.toMatchObject(unavailable);
    expect(await driver.query('SELECT 1')).toMatchObject(one);
  });

  it('closes during a stall', async ({ expect, onTestFinished }) => {
    const { driver, proxy } = await throughProxy({ expect, onTestFinished });
    await driver.query('SELECT 1');
    proxy.stall();
    const failure = driver.query('SELECT 1').catch((error) => error);
    await driver.close();
    expect(await failure).toMatchObject(unavailable);
    await expect(driver.query('SELECT 1')).rejects.toMatchObject(unavailable);
  });

  it('closes connections that stay idle', async ({ expect, onTestFinished }) => {
    const { driver, direct } = await throughProxy(
      { expect, onTestFinished },
      { pool: { idleTimeoutMs: 100 } },
    );
    const { rows } = await driver.query('SELECT pg_backend_pid()');
    const isOpen = async () =>
      (await direct.query('SELECT 1 FROM pg_stat_activity WHERE pid = $1', rows[0])).rowCount;
    await expect.poll(isOpen).toBe(0);
  });

  it('outlives a restart, and listens again by itself', async ({ expect, onTestFinished }) => {
    const postgres = await startPostgres();
    const driver = await openTestDriver({ database: postgres.url });
    onTestFinished(() => driver.close().then(postgres.stop));
    const listener = vi.fn();
    driver.listen('changes', listener);
    await Promise.all([driver.query('SELECT 1'), driver.control.query('SELECT 1')]);

    await postgres.shutDown();
    await expect(driver.query('SELECT 1')).rejects.toMatchObject(unavailable);
    await expect(driver.control.query('SELECT 1')).rejects.toMatchObject(unavailable);
    await postgres.start();

    // The first call stands for whatever was missed.
    await expect.poll(() => listener.mock.calls.length).toBe(1);
    await driver.query('NOTIFY changes');
    await expect.poll(() => listener.mock.calls.length).toBe(2);
  });
});
