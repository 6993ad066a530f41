import { expect, it, onTestFinished } from 'vitest';
import { serveDatabase } from '../support/app.js';
import { Mirror, point } from '../support/mirror.js';
import { appWith, changes, ids, itemSql, live } from './support.js';

it('delivers commits that end out of order once each, also on a resume from between them', async () => {
  const app = await appWith(itemSql);
  const stream = changes(app);
  await stream.next();
  const slow = await app.database.connect();
  await slow.query('BEGIN; INSERT INTO item VALUES (1)');
  await app.sql('INSERT INTO item VALUES (2)');
  expect(await stream.next()).toEqual(point({ inserted: ids(2) }));
  const between = Object.assign(new Mirror(), { cursor: stream.mirror.cursor });
  await slow.query('COMMIT');
  expect(await stream.next()).toEqual(point({ inserted: ids(1) }));
  expect(await changes(app, { mirror: between }).next()).toEqual(point({ inserted: ids(1) }));
});

it('delivers a transaction that was open before the first subscriber came', async () => {
  const app = await appWith(itemSql);
  const slow = await app.database.connect();
  await slow.query('BEGIN; INSERT INTO item VALUES (1)');
  await app.sql('INSERT INTO item VALUES (2)');
  const [stream, list] = [changes(app), live(app, 'item(order_by: { id: asc }) { id }')];
  expect(await stream.next()).toEqual(point({ reset: true, inserted: ids(2) }));
  expect(await list.next()).toEqual(ids(2));
  await slow.query('COMMIT');
  expect(await stream.next()).toEqual(point({ inserted: ids(1) }));
  expect(await list.next()).toEqual(ids(1, 2));
});

it('puts a row written while clients join in the snapshot or in one change, never both', async () => {
  const app = await appWith(itemSql);
  const writer = await app.database.connect();
  const all = Array.from({ length: 60 }, (_, id) => id);
  const streams = [];
  for (const id of all) {
    if (id % 2 === 0) streams.push(changes(app, { args: `where: { id: { _gte: ${-(id % 6)} } }` }));
    await writer.query('INSERT INTO item VALUES ($1)', [id]);
  }
  for (const stream of streams) await stream.reach(ids(...all));
  expect(streams.map(({ mirror }) => mirror.resets)).toEqual(streams.map(() => 1));
});

it('sends the net of a transaction, and nothing of what was rolled back', async () => {
  const app = await appWith(`${itemSql} INSERT INTO item VALUES (1, 'a'), (2, 'b'), (3, 'c'), (4, 'd')`);
  const stream = changes(app, { fields: 'id label' });
  await stream.next();
  const writer = await app.database.connect();
  await writer.query('BEGIN; DELETE FROM item; ROLLBACK');
  await writer.query(`BEGIN;
    UPDATE item SET label = 'x' WHERE id = 1; UPDATE item SET label = 'a' WHERE id = 1;
    DELETE FROM item WHERE id = 2; INSERT INTO item VALUES (2, 'again');
    UPDATE item SET id = 30 WHERE id = 3;
    SAVEPOINT undone; DELETE FROM item WHERE id = 4; ROLLBACK TO undone;
    SAVEPOINT kept; INSERT INTO item VALUES (5, 'e'), (6, 'f'); RELEASE kept; DELETE FROM item WHERE id = 6;
    COMMIT`);
  expect(await stream.next()).toEqual(
    point({
      inserted: [
        { id: 5, label: 'e' },
        { id: 30, label: 'c' },
      ],
      updated: [{ id: 2, label: 'again' }],
      deleted: [{ id: 3, label: 'c' }],
    }),
  );
});

it('empties a list, a change stream and a declared view on TRUNCATE', async () => {
  const app = await appWith(`${itemSql} INSERT INTO item VALUES (1), (2)`, {
    config: { views: { tally: 'SELECT COUNT(*) AS n, SUM(id) AS total FROM item' } },
  });
  const [list, tally] = [live(app, 'item { id }'), live(app, 'tally { n total }')];
  const [stream, bare] = [changes(app), changes(app, { args: 'snapshot: false' })];
  await Promise.all([list.next(), tally.next(), stream.next(), bare.next()]);
  await app.sql('TRUNCATE item');
  expect(await list.next()).toEqual([]);
  expect(await tally.next()).toEqual([{ n: '0', total: null }]);
  expect(await stream.next()).toEqual(point({ reset: true }));
  expect((await bare.feed.next()).errors[0].extensions.code).toBe('CURSOR_EXPIRED');
});

it('delivers a statement too large for the feed to hold, to every filter', async () => {
  const app = await appWith(itemSql);
  const [all, odd] = [changes(app), changes(app, { args: 'where: { label: { _eq: "1" } }' })];
  await Promise.all([all.next(), odd.next()]);
  await app.sql('INSERT INTO item SELECT n, n % 2 FROM generate_series(1, 50000) n');
  expect(await all.next()).toMatchObject({ reset: false, inserted: { length: 50_000 } });
  expect(await odd.next()).toMatchObject({ reset: false, inserted: { length: 25_000 } });
  await app.sql(`UPDATE item SET label = '1' WHERE id = 2`);
  expect(await all.next()).toEqual(point({ updated: ids(2) }));
  expect(await odd.next()).toEqual(point({ inserted: ids(2) }));
});

it('keeps equal rows of a view with no key apart', async () => {
  const app = await appWith(
    `${itemSql} INSERT INTO item VALUES (1, 'a'), (2, 'a'); CREATE VIEW label AS SELECT label FROM item`,
  );
  expect(app.inner.schema.getQueryType()!.getFields()).not.toHaveProperty('label_by_pk');
  const stream = changes(app, { relation: 'label', fields: 'label', mirror: new Mirror(null) });
  const row = { label: 'a' };
  expect(await stream.next()).toEqual(point({ reset: true, inserted: [row, row] }));
  await app.sql('DELETE FROM item WHERE id = 1');
  expect(await stream.next()).toEqual(point({ deleted: [row] }));
});

it("resumes one server's cursor on another, and resets that of another database", async () => {
  const [app, stranger] = await Promise.all([
    appWith(itemSql),
    appWith(`${itemSql} INSERT INTO item VALUES (9)`),
  ]);
  const second = await serveDatabase(app.database);
  onTestFinished(second.stop);
  const { mirror, next, feed } = changes(app);
  await next();
  feed.close();
  await app.sql('INSERT INTO item VALUES (1)');
  expect(await changes(second, { mirror }).next()).toEqual(point({ inserted: ids(1) }));
  expect(await changes(stranger, { mirror }).next()).toEqual(point({ reset: true, inserted: ids(9) }));
});

it('resets a cursor whose changes are past retention', async () => {
  const app = await appWith(itemSql, { config: { retention: '1s' } });
  const { mirror, next, feed } = changes(app);
  await next();
  feed.close();
  await app.sql('INSERT INTO item VALUES (1)');
  await expect.poll(() => app.sql('SELECT 1 FROM viewtide.log')).toEqual([]);
  const { errors } = await changes(app, { mirror, args: 'snapshot: false' }).feed.next();
  expect(errors[0].extensions.code).toBe('CURSOR_EXPIRED');
  expect(await changes(app, { mirror }).next()).toEqual(point({ reset: true, inserted: ids(1) }));
});
