import { expect, test } from 'vitest';
import { point } from '../support/mirror.js';
import { appWith, changes, databaseWith, engineOn, ids } from './support.js';

const partitioned = `
  CREATE TABLE item (id int PRIMARY KEY, label text) PARTITION BY RANGE (id);
  CREATE TABLE low PARTITION OF item FOR VALUES FROM (0) TO (10);
  CREATE TABLE turned (gone int, label text, id int NOT NULL);
  ALTER TABLE turned DROP gone;
  ALTER TABLE item ATTACH PARTITION turned FOR VALUES FROM (10) TO (20);`;

test('every write to a partition arrives under its parent, with no reset', async () => {
  const app = await appWith(partitioned);
  const fields = Object.keys(app.inner.schema.getQueryType()!.getFields());
  expect(fields.filter((name) => !name.startsWith('item'))).toEqual([]);
  const stream = changes(app, { fields: 'id label' });
  await stream.next();

  await app.sql(`INSERT INTO low VALUES (1, 'a')`);
  expect(await stream.next()).toEqual(point({ inserted: [{ id: 1, label: 'a' }] }));
  await app.sql('UPDATE item SET id = 11');
  expect(await stream.next()).toEqual(
    point({ inserted: [{ id: 11, label: 'a' }], deleted: [{ id: 1, label: 'a' }] }),
  );
  await app.sql(`
    CREATE TABLE high PARTITION OF item FOR VALUES FROM (20) TO (40) PARTITION BY RANGE (id);
    CREATE TABLE deep PARTITION OF high DEFAULT; INSERT INTO deep VALUES (21, 'b')`);
  expect(await stream.next()).toEqual(point({ inserted: [{ id: 21, label: 'b' }] }));
});

test.for([
  ['truncated', 'TRUNCATE low', [11]],
  ['dropped', 'DROP TABLE low', [11]],
  ['detached', 'ALTER TABLE item DETACH PARTITION turned', [1]],
  ['detached concurrently', 'ALTER TABLE item DETACH PARTITION turned CONCURRENTLY', [1]],
  [
    'attached with rows',
    `CREATE TABLE high (LIKE item); INSERT INTO high VALUES (21); ALTER TABLE item ATTACH PARTITION high DEFAULT`,
    [1, 11, 21],
  ],
])('a stream follows a partition that is %s', async ([, sql, left]) => {
  const app = await appWith(`${partitioned} INSERT INTO item VALUES (1), (11)`);
  const stream = changes(app);
  await stream.next();
  await app.sql(sql);
  expect(await stream.next()).toEqual(point({ reset: true, inserted: ids(...left) }));
});

test('a captured table that becomes a partition is never logged twice', async () => {
  const database = await databaseWith(`${partitioned} CREATE TABLE high (LIKE item)`);
  const { relation, push, watch, engine } = await engineOn(database);
  await engine.start();
  await database.sql('ALTER TABLE item ATTACH PARTITION high DEFAULT');
  expect((await relation('item')).liveness.kind).toBe('poll');
  await push();
  const batches = await watch('item');
  await database.sql('INSERT INTO high VALUES (21)');
  expect(await batches()).toEqual([[{ row: ['21', null], count: 1 }]]);
});

test('a write to an heir shows in it and in its parent', async () => {
  const database = await databaseWith(
    'CREATE TABLE item (id int); CREATE TABLE special (note text) INHERITS (item)',
  );
  const { watch } = await engineOn(database);
  const [ofParent, ofHeir] = [await watch('item'), await watch('special')];
  await database.sql(
    `INSERT INTO item VALUES (1); INSERT INTO special VALUES (2, 'x'); DELETE FROM item WHERE id = 2`,
  );
  const rows = async (batches) => (await batches()).flat().map(({ row, count }) => `${count} ${row}`);
  expect((await rows(ofParent)).sort()).toEqual(['-1 2', '1 1', '1 2']);
  expect((await rows(ofHeir)).sort()).toEqual(['-1 2,x', '1 2,x']);
});
