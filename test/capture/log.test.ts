import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mendLapse } from '../../src/engine/postgres/capture/lease.js';
import { openTestDriver } from '../support/drivers.js';
import { point } from '../support/mirror.js';
import { changes, countOf, databaseWith, engineOn, ids, serve } from './support.js';

const item = 'CREATE TABLE item (id int PRIMARY KEY); CREATE TABLE quiet (id int)';

/** As if no server had run for a day. */
const endLease = `SELECT setval('viewtide.lease', pg_sequence_last_value('viewtide.lease') - 86400000), setval('viewtide.quiet_until', 1)`;

test('pruning empties the log, and only a position that needs pruned rows is refused', async () => {
  const database = await databaseWith(item);
  // Its long lease keeps a loaded machine from causing a lapse.
  await engineOn(database);
  const { engine, position, replay } = await engineOn(database, { retention: '1s' });
  const slow = await database.connect();
  const before = await position();
  await slow.query('BEGIN; INSERT INTO item VALUES (0)');
  await database.sql('INSERT INTO item SELECT generate_series(1, 60000)');
  const between = await position();
  await engine.start();
  await expect.poll(() => countOf(database, 'viewtide.log'), { interval: 200 }).toBe(0);
  expect(await replay('item', before)).toBeNull();
  expect(await replay('quiet', before)).toEqual([]);
  expect(await replay('item', between)).toEqual([]);

  await slow.query('COMMIT');
  const after = await position();
  await expect.poll(() => countOf(database, 'viewtide.log'), { interval: 200 }).toBe(0);
  expect(await replay('item', between)).toBeNull();
  expect(await replay('item', after)).toEqual([]);
});

test('a pruned TRUNCATE is still known', async () => {
  const database = await databaseWith(item);
  await engineOn(database);
  const { engine, position, replay } = await engineOn(database, { retention: '1s' });
  const before = await position();
  await database.sql('TRUNCATE item');
  await engine.start();
  await expect.poll(() => countOf(database, 'viewtide.resets'), { interval: 200 }).toBe(0);
  expect(await replay('item', before)).toBeNull();
});

test('with no server, the log stops growing after the retention', async () => {
  const database = await databaseWith(item);
  await (await engineOn(database, { retention: '1s' })).close();
  let id = 0;
  const growth = async () => {
    const before = await countOf(database, 'viewtide.log');
    await database.sql(`INSERT INTO item VALUES (${id++})`);
    return (await countOf(database, 'viewtide.log')) - before;
  };
  await expect.poll(growth, { interval: 200 }).toBe(0);
  expect([await growth(), await growth()]).toEqual([0, 0]);
});

test('after a lapse, the next server resets cursors and rebuilds views', async () => {
  const database = await databaseWith(item);
  const config = { views: { total: 'SELECT count(*) AS n FROM item' } };
  const first = await serve(database, { config });
  const { mirror, next } = changes(first);
  await next();
  await first.stop();
  await database.sql(`${endLease}; INSERT INTO item VALUES (1)`);
  expect(await countOf(database, `viewtide.log WHERE relation = 'item'::regclass`)).toBe(0);

  const second = await serve(database, { config, push: false });
  const stream = changes(second, { mirror });
  expect(await stream.next()).toEqual(point({ reset: true, inserted: ids(1) }));
  await expect.poll(() => second.data('{ total { n } }')).toEqual({ total: [{ n: '1' }] });
  await database.sql('INSERT INTO item VALUES (2)');
  expect(await stream.next()).toEqual(point({ inserted: ids(2) }));
});

test('a lease that ran out with no write costs no cursor', async () => {
  const database = await databaseWith(item);
  const { engine, position, replay } = await engineOn(database);
  const from = await position();
  await database.sql(endLease);
  await engine.start();
  await database.sql('INSERT INTO item VALUES (1)');
  expect(await replay('item', from)).toEqual([[{ row: ['1'], count: 1 }]]);
});

test('an unlogged write that commits after the server is back is not missed', async () => {
  const database = await databaseWith(item);
  await (await engineOn(database)).close();
  await database.sql(endLease);
  const writer = await database.connect();
  await writer.query('BEGIN; INSERT INTO item VALUES (1)');
  const stream = changes(await serve(database, { push: false }));
  await stream.next();
  await writer.query('COMMIT');
  expect(await stream.next()).toEqual(point({ reset: true, inserted: ids(1) }));
});

test('a lapse does not end while writers still skip the log', async () => {
  const database = await databaseWith(item);
  const { position, replay } = await engineOn(database);
  await database.sql(`${endLease}; INSERT INTO item VALUES (1)`);
  const driver = await openTestDriver(database.config);
  await mendLapse(driver).finally(driver.close);
  const from = await position();
  await database.sql('INSERT INTO item VALUES (2)');
  expect(await replay('item', from)).toBeNull();
});

const bin = process.env.TEST_POSTGRES_BIN;

test.for(['copied', ...(bin ? ['restored from a dump'] : [])])(
  'a database that is %s resets cursors',
  async (how) => {
    const original = await databaseWith(item);
    const config = { views: { total: 'SELECT count(*) AS n FROM item' } };
    const first = await serve(original, { config });
    const { mirror, next } = changes(first);
    await next();
    await first.data('mutation { insert_item_one(object: {id: 1}) { id } }');
    await first.stop();
    // In a younger cluster, the ids of logged transactions are yet to come.
    await original.sql(`
    INSERT INTO viewtide.log SELECT (pg_current_xact_id()::text::bigint + n)::text::xid8, 'item'::regclass, 1, '(99)'
    FROM generate_series(1, 2000) n`);

    const copy = await databaseWith('SELECT');
    const [from, to] = [original, copy].map(({ url }) => new URL(url!).pathname.slice(1));
    if (how === 'copied') {
      await original.sql(`DROP DATABASE ${to} WITH (FORCE)`);
      await original.sql(`CREATE DATABASE ${to} TEMPLATE ${from}`);
    } else {
      const input = execFileSync(join(bin!, 'pg_dump'), [original.url!]);
      execFileSync(join(bin!, 'psql'), ['-v', 'ON_ERROR_STOP=1', copy.url!], { input });
    }
    const second = await serve(copy, { config, push: false });
    const stream = changes(second, { mirror });
    expect(await stream.next()).toEqual(point({ reset: true, inserted: ids(1) }));
    await second.data('mutation { insert_item_one(object: {id: 2}) { id } }');
    expect(await stream.next()).toEqual(point({ inserted: ids(2) }));
    expect(await second.data('{ total { n } }')).toEqual({ total: [{ n: '2' }] });
  },
);

test('a newer format is refused, and left as it is', async () => {
  const database = await databaseWith(item);
  await (await engineOn(database)).close();
  await database.sql('UPDATE viewtide.state SET format = 2');
  await expect(serve(database)).rejects.toThrow(/format 2, from a newer Viewtide.*Upgrade Viewtide/);
  expect(await database.sql('SELECT format FROM viewtide.state')).toEqual([{ format: '2' }]);
});

test('a publication of all tables does not stop the pruning', async () => {
  const database = await databaseWith(`${item}; CREATE PUBLICATION everything FOR ALL TABLES`);
  await engineOn(database);
  const { engine } = await engineOn(database, { retention: '1s' });
  await database.sql('INSERT INTO item VALUES (1); TRUNCATE quiet');
  await engine.start();
  await expect.poll(() => countOf(database, 'viewtide.horizons'), { interval: 200 }).toBe(2);
});
