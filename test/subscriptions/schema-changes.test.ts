import { expect, it } from 'vitest';
import { point } from '../support/mirror.js';
import { appWith, changes, ids, itemSql, live } from './support.js';

const accepts = (app, query) => expect.poll(async () => (await app.request(query)).errors).toBeUndefined();
const endingOf = async (feed) => (await feed.until(({ errors }) => errors)).errors[0];

it('serves a new table, column and nested field, while open subscriptions go on', async () => {
  const app = await appWith(
    `CREATE TYPE size AS (width int); CREATE TABLE item (id int PRIMARY KEY, size size)`,
  );
  const [list, stream] = [live(app, 'item(order_by: { id: asc }) { id }'), changes(app)];
  await Promise.all([list.next(), stream.next()]);
  await app.sql(`
    INSERT INTO item VALUES (1); ALTER TABLE item ADD extra int DEFAULT 5; INSERT INTO item VALUES (2);
    CREATE TABLE fresh (id int PRIMARY KEY)`);
  await accepts(app, '{ item { extra } fresh { id } }');
  await stream.reach(ids(1, 2));
  expect(await list.next()).toEqual(ids(1, 2));
  expect(stream.mirror.resets).toBe(1);

  await app.sql('ALTER TYPE size ADD ATTRIBUTE height int');
  await accepts(app, '{ item { size { height } } }');
  const fresh = changes(app, { relation: 'fresh' });
  await fresh.next();
  await app.sql('INSERT INTO item VALUES (3); INSERT INTO fresh VALUES (1)');
  expect(await list.next()).toEqual(ids(1, 2, 3));
  await stream.reach(ids(1, 2, 3));
  expect(await fresh.next()).toEqual(point({ inserted: ids(1) }));
});

it('ends with SCHEMA_CHANGED only the subscriptions that a dropped column or table makes invalid', async () => {
  const app = await appWith(`${itemSql} CREATE TABLE doomed (id int PRIMARY KEY)`);
  const invalid = [
    live(app, 'item { label }'),
    changes(app, { fields: 'id label' }),
    live(app, 'doomed { id }'),
    changes(app, { relation: 'doomed' }),
  ];
  const valid = [live(app, 'item { id }'), changes(app)];
  await Promise.all([...invalid, ...valid].map(({ next }) => next()));
  await app.sql(`INSERT INTO item VALUES (1, 'a'); ALTER TABLE item DROP label; DROP TABLE doomed`);
  for (const { feed } of invalid) {
    expect(await endingOf(feed)).toMatchObject({
      message: expect.stringMatching(/label|doomed/),
      extensions: { code: 'SCHEMA_CHANGED' },
    });
  }
  await app.sql('INSERT INTO item VALUES (2)');
  for (const { reach } of valid) await reach(ids(1, 2));
});

it('follows values that a change of type rewrote', async () => {
  const app = await appWith(`${itemSql} INSERT INTO item VALUES (1, 'a')`);
  const [list, stream] = [live(app, 'item { id label }'), changes(app, { fields: 'id label' })];
  await Promise.all([list.next(), stream.next()]);
  await app.sql('ALTER TABLE item ALTER label TYPE text USING upper(label)');
  expect(await list.next()).toEqual([{ id: 1, label: 'A' }]);
  expect(await stream.next()).toEqual(point({ reset: true, inserted: [{ id: 1, label: 'A' }] }));
});

it.each([true, false])('follows a recreated table (push: %s)', async (push) => {
  const app = await appWith(`${itemSql} INSERT INTO item VALUES (1)`, { push });
  const [list, stream] = [live(app, 'item(order_by: { id: asc }) { id }'), changes(app)];
  await Promise.all([list.next(), stream.next()]);
  await app.sql(`DROP TABLE item; ${itemSql} INSERT INTO item VALUES (2)`);
  await Promise.all([list.reach(ids(2)), stream.reach(ids(2))]);
  await app.sql('INSERT INTO item VALUES (3)');
  await Promise.all([list.reach(ids(2, 3)), stream.reach(ids(2, 3))]);
  expect(stream.mirror.rows).toEqual(ids(2, 3));
});
