import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { groupKeySql } from '../../src/engine/postgres/feed/group-key.js';
import { parseRecord } from '../../src/values/record.js';
import { startProxy } from '../support/proxy.js';
import { databaseWith, engineOn } from './support.js';

const item = 'CREATE TABLE item (id int PRIMARY KEY); CREATE TABLE other (id int)';
const added = (id: number) => ({ row: [String(id)], count: 1 });

test('a transaction that commits late is reported once, and holds nobody up', async () => {
  const database = await databaseWith(item);
  const { watch, position, replay } = await engineOn(database);
  const batches = await watch('item');
  const slow = await database.connect();
  await slow.query('BEGIN; INSERT INTO item VALUES (1)');
  await database.sql('INSERT INTO item VALUES (2); INSERT INTO other VALUES (3)');
  expect(await batches()).toEqual([[added(2)]]);
  const between = await position();
  await slow.query('COMMIT');
  expect(await batches()).toEqual([[added(1)]]);
  expect(await batches()).toEqual([]);
  expect(await replay('item', between)).toEqual([[added(1)]]);
});

test('too many rows for one poll are left in the log, without costing other tables theirs', async () => {
  const database = await databaseWith(item);
  const { watch } = await engineOn(database);
  const [ofItem, ofOther] = [await watch('item'), await watch('other')];
  await database.sql('INSERT INTO item SELECT generate_series(1, 20001); INSERT INTO other VALUES (1)');
  expect([await ofItem(), await ofOther()]).toEqual([[null], [[added(1)]]]);
});

test('flushes that overlap share a poll', async () => {
  const { watch, engine, counts } = await engineOn(await databaseWith(item));
  await watch('item');
  const before = counts.statements;
  await Promise.all(Array.from({ length: 1000 }, () => engine.feed.flush()));
  expect(counts.statements - before).toBeLessThanOrEqual(2);
});

test('a position that is malformed or in the future cannot be replayed', async () => {
  const { replay } = await engineOn(await databaseWith(item));
  for (const from of ['', `1:2:'`, '9:3:', '5:9:7,6', '99999999999:99999999999:'])
    expect(await replay('item', from)).toBeNull();
});

test('a stall makes it unready, and the feed goes on from where it was', async () => {
  const database = await databaseWith(item);
  const proxy = await startProxy(database.url!);
  onTestFinished(proxy.stop);
  const { watch, engine } = await engineOn(database, { database: proxy.url });
  const batches = await watch('item');
  proxy.stall();
  await database.sql('INSERT INTO item VALUES (1)');
  expect(await engine.isReady()).toBe(false);
  proxy.cut();
  proxy.resume();
  expect(await batches()).toEqual([[added(1)]]);
  await expect.poll(engine.isReady).toBe(true);
});

test('a long replay keeps both sides of an update in one page, across partitions and layouts', async () => {
  const database = await databaseWith(`
    CREATE TABLE item (note text, org text, id int, side int) PARTITION BY LIST (side);
    CREATE TABLE left_side PARTITION OF item FOR VALUES IN (0);
    CREATE TABLE right_side (id int, side int, org text, note text);
    ALTER TABLE item ATTACH PARTITION right_side FOR VALUES IN (1);
    INSERT INTO item SELECT 'a,"b', 'x, ' || n % 7, n / 7, 0 FROM generate_series(1, 8000) n`);
  const { position, replay } = await engineOn(database);
  const from = await position();
  await database.sql(`UPDATE item SET side = 1, note = NULL WHERE id % 2 = 0; ALTER TABLE item ADD extra int;
    UPDATE item SET side = 1 WHERE id % 2 = 1`);
  const pages = await replay('item', from, ['org', 'id']);
  expect(pages.length).toBeGreaterThan(2);
  expect(pages.flat()).toHaveLength(16_000);
  for (const page of pages) {
    const keys = (sign) => page.flatMap(({ row, count }) => (count === sign ? `${row[1]}/${row[2]}` : []));
    expect(keys(1).sort()).toEqual(keys(-1).sort());
  }
});

test("the database cuts the same fields out of a record's text as the server does", async () => {
  const client = await (await databaseWith('SELECT')).connect();
  const value = fc.option(fc.string({ unit: fc.constantFrom(...'a,"\\() \né') }));
  const cases = fc
    .integer({ min: 1, max: 6 })
    .chain((length) =>
      fc.tuple(
        fc.array(value, { minLength: length, maxLength: length }),
        fc.shuffledSubarray([...Array(length).keys()], { minLength: 1 }),
      ),
    );
  const wide = Array.from({ length: 600 }, (_, index) => `${index},`);
  await fc.assert(
    fc.asyncProperty(cases, async ([values, places]) => {
      const record = `ROW(${values.map((_, index) => `$${index + 1}::text`)})::text`;
      const { rows } = await client.query(
        `SELECT ${groupKeySql('data', places)} AS key FROM (SELECT ${record} AS data) r`,
        values,
      );
      expect(parseRecord(`(${rows[0].key})`)).toEqual(places.map((place) => values[place]));
    }),
    { seed: 7, numRuns: 300, examples: [[[wide, [598, 599, 3]]]] },
  );
});
