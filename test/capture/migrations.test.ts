import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startApp, type TestApp } from '../support/app.js';
import { point } from '../support/mirror.js';
import { appWith, changes, databaseWith, engineOn, ids, live, serve } from './support.js';

const table = (name: string) =>
  `CREATE TABLE ${name} (early int, id int PRIMARY KEY, label text, late int); INSERT INTO ${name} (id, label) VALUES (1, 'a');`;

describe('an open stream ends up with the rows of a fresh query, after', () => {
  const migrations = {
    'adding a column': `ALTER TABLE $ ADD extra int NOT NULL DEFAULT 3`,
    'dropping an earlier column': `ALTER TABLE $ DROP early`,
    'dropping a later column': `ALTER TABLE $ DROP late`,
    'changing a type': `ALTER TABLE $ ALTER label TYPE varchar(9) USING upper(label)`,
    'rewriting values under the same type': `ALTER TABLE $ ALTER label TYPE text USING label || '!'`,
    'replacing a column': `ALTER TABLE $ DROP label; ALTER TABLE $ ADD label text DEFAULT 'again'`,
    'swapping two names': `ALTER TABLE $ ADD next text DEFAULT 'n'; ALTER TABLE $ RENAME label TO old; ALTER TABLE $ RENAME next TO label`,
    'recreating the table': `DROP TABLE $; CREATE TABLE $ (id int PRIMARY KEY, label text)`,
    'swapping in another table': `CREATE TABLE $_new (LIKE $ INCLUDING ALL); ALTER TABLE $ RENAME TO $_old; ALTER TABLE $_new RENAME TO $`,
    'writing with triggers disabled': `ALTER TABLE $ DISABLE TRIGGER ALL; UPDATE $ SET label = 'unseen'; ALTER TABLE $ ENABLE TRIGGER ALL`,
  };
  const cases = Object.entries(migrations).map(([title, sql], index) => ({ title, sql, name: `t${index}` }));
  let app: TestApp;
  beforeAll(async () => {
    app = await startApp('postgres', { sql: cases.map(({ name }) => table(name)).join('') });
  });
  afterAll(() => app?.stop());

  test.for(cases)('$title', async ({ sql, name }) => {
    const stream = changes(app, { relation: name, fields: 'id label' });
    await stream.next();
    const insert = (id: number) => `INSERT INTO ${name} (id, label) VALUES (${id}, 'b')`;
    const settle = async () =>
      stream.reach((await app.sql(`TABLE ${name}`)).map(({ id, label }) => ({ id: Number(id), label })));
    await app.sql(`${insert(2)}; ${sql.replaceAll('$', name)}; ${insert(3)}`);
    await settle();
    await app.sql(`DELETE FROM ${name} WHERE id = 2; ${insert(4)}`);
    await settle();
    expect(stream.mirror.rows.slice(-2)).toMatchObject(ids(3, 4));
    stream.feed.close();
  });
});

test('a stream does not reset for a column that it does not use', async () => {
  const app = await appWith(table('item'));
  const stream = changes(app);
  await stream.next();
  await app.sql(`
    INSERT INTO item (id) VALUES (2); ALTER TABLE item DROP late, ADD extra int DEFAULT 1; DELETE FROM item WHERE id = 1`);
  expect(await stream.next()).toEqual(point({ inserted: ids(2), deleted: ids(1) }));
  await expect.poll(() => app.request('{ item { extra } }')).toEqual({ data: { item: [{ extra: 1 }] } });
  await app.sql('INSERT INTO item (id) VALUES (3)');
  await stream.reach(ids(2, 3));
  expect(stream.mirror.resets).toBe(1);
});

test('a subscription to what is dropped or renamed ends with SCHEMA_CHANGED', async () => {
  const app = await appWith(`${table('item')} ${table('other')} ${table('kept')}`);
  const feeds = [changes(app).feed, live(app, 'other { id }').feed, live(app, 'kept { label }').feed];
  await Promise.all(feeds.map((feed) => feed.next()));
  await app.sql('DROP TABLE item; ALTER TABLE other RENAME TO renamed; ALTER TABLE kept DROP label');
  for (const feed of feeds) expect((await feed.next()).errors[0].extensions.code).toBe('SCHEMA_CHANGED');
});

test('a stream follows an enum label that is renamed or added', async () => {
  const app = await appWith(
    `CREATE TYPE mood AS ENUM ('sad'); CREATE TABLE item (id int PRIMARY KEY, mood mood); INSERT INTO item VALUES (1, 'sad')`,
  );
  const stream = changes(app, { fields: 'id mood' });
  await stream.next();
  await app.sql(`ALTER TYPE mood RENAME VALUE 'sad' TO 'blue'`);
  await stream.reach([{ id: 1, mood: 'blue' }]);
  await app.sql(`ALTER TYPE mood ADD VALUE 'glad'`);
  await app.sql(`UPDATE item SET mood = 'glad'`);
  await stream.reach([{ id: 1, mood: 'glad' }]);
  expect(stream.mirror.rows).toEqual([{ id: 1, mood: 'glad' }]);
});

test('writes and subscriptions go on when the schema "viewtide" is dropped under a server', async () => {
  const database = await databaseWith(table('item'));
  await (await engineOn(database)).close();
  const stream = changes(await serve(database, { push: false }));
  await stream.next();
  await database.sql('DROP SCHEMA viewtide CASCADE; INSERT INTO item (id) VALUES (2)');
  await stream.reach(ids(1, 2));
  await database.sql('DELETE FROM item WHERE id = 1');
  await stream.reach(ids(2));
  expect(stream.mirror.rows).toEqual(ids(2));
});
