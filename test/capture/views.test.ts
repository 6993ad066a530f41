import { afterAll, beforeAll, expect, test } from 'vitest';
import { startApp, type TestApp } from '../support/app.js';
import { Mirror, point } from '../support/mirror.js';
import { changes, ids, live } from './support.js';

let app: TestApp;

beforeAll(async () => {
  app = await startApp('postgres', {
    sql: `
      CREATE SCHEMA private; CREATE TABLE private.entry (id int, kind text);
      CREATE VIEW private.inner_view AS SELECT kind FROM private.entry;
      CREATE VIEW kinds AS SELECT kind FROM private.inner_view;
      CREATE TABLE item (id int PRIMARY KEY);
      CREATE MATERIALIZED VIEW frozen AS TABLE item; CREATE UNIQUE INDEX ON frozen (id);
      CREATE VIEW over_frozen AS TABLE frozen;
      CREATE VIEW redefined AS SELECT 1 AS id;
      CREATE TABLE offer (id int, ends timestamptz); CREATE VIEW open_offer AS SELECT id FROM offer WHERE ends > now();
      CREATE UNLOGGED TABLE scratch (id int);`,
  });
});
afterAll(() => app?.stop());

test('each kind of relation is kept live in the cheapest way that is right', async () => {
  const { relations } = await app.inner.engine.introspect();
  expect(Object.fromEntries(relations.map(({ name, liveness }) => [name, liveness.kind]))).toEqual({
    frozen: 'signal',
    item: 'log',
    kinds: 'signal',
    offer: 'log',
    open_offer: 'poll',
    over_frozen: 'signal',
    redefined: 'signal',
    scratch: 'signal',
  });
});

test('a view follows a table that is not served, and keeps equal rows apart', async () => {
  const stream = changes(app, { relation: 'kinds', fields: 'kind', mirror: new Mirror(null) });
  await stream.next();
  await app.sql(`INSERT INTO private.entry VALUES (1, 'a'), (2, 'a')`);
  expect(await stream.next()).toEqual(point({ inserted: [{ kind: 'a' }, { kind: 'a' }] }));
  await app.sql('DELETE FROM private.entry WHERE id = 1');
  expect(await stream.next()).toEqual(point({ deleted: [{ kind: 'a' }] }));
});

test('a materialized view follows each REFRESH that changes it, and nothing else', async () => {
  const lists = ['frozen', 'over_frozen'].map((name) => live(app, `${name}(order_by: {id: asc}) { id }`));
  const next = () => Promise.all(lists.map((list) => list.next()));
  expect(await next()).toEqual([[], []]);
  await app.sql('INSERT INTO item VALUES (1)');
  await app.sql('INSERT INTO item VALUES (2)');
  await app.sql('REFRESH MATERIALIZED VIEW frozen');
  expect(await next()).toEqual([ids(1, 2), ids(1, 2)]);
  await app.sql('REFRESH MATERIALIZED VIEW frozen');
  await app.inner.engine.feed.flush();
  await app.sql('DELETE FROM item WHERE id = 1');
  await app.sql('REFRESH MATERIALIZED VIEW CONCURRENTLY frozen');
  expect(await next()).toEqual([ids(2), ids(2)]);
});

test('a view follows its new definition', async () => {
  const list = live(app, 'redefined { id }');
  await list.next();
  await app.sql('CREATE OR REPLACE VIEW redefined AS SELECT 2 AS id');
  expect(await list.next()).toEqual(ids(2));
});

test('a view that reads the clock changes with no write', async () => {
  const list = live(app, 'open_offer { id }');
  await app.sql(`INSERT INTO offer VALUES (1, 'infinity')`);
  await list.reach(ids(1));
  await app.sql(`UPDATE offer SET ends = now() + interval '1 second'`);
  expect(await list.next()).toEqual([]);
});

test('an unlogged table is live', async () => {
  const list = live(app, 'scratch { id }');
  await list.next();
  await app.sql('INSERT INTO scratch VALUES (1)');
  expect(await list.next()).toEqual(ids(1));
});
