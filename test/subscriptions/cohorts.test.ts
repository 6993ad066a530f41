import { expect, it } from 'vitest';
import { Mirror, point } from '../support/mirror.js';
import { appWith, changes, ids, itemSql, live, rawSocket } from './support.js';

/** An `item.tally` field that counts how often it is resolved. */
function counted() {
  const counter = { runs: 0 };
  const extend = (builder) =>
    builder.objectField('item', 'tally', (t) => t.int({ resolve: () => (counter.runs++, 0) }));
  return { counter, extend };
}

it('executes once for equal subscribers, whatever their layout and operation names', async () => {
  const { counter, extend } = counted();
  const app = await appWith(itemSql, { extend });
  const { subscribe, messages } = await rawSocket(app.url);
  const hear = async () => {
    const heard = new Map();
    while (heard.size < 100)
      await messages.next().then(({ id, payload }) => heard.set(id, payload.data.item));
    return [...heard.values()];
  };
  for (let n = 0; n < 100; n++)
    subscribe(`"${n}é`, `subscription Name${n} { item {${' '.repeat(n)} id tally } }`);
  await hear();
  expect(app.inner.gateway.stats()).toMatchObject({ subscribers: 100, cohorts: 1 });
  await app.sql('INSERT INTO item VALUES (1)');
  expect(await hear()).toEqual(Array.from({ length: 100 }, () => [{ id: 1, tally: 0 }]));
  expect(counter.runs).toBeLessThan(3);
});

it('leaves the cohorts of other keys asleep', async () => {
  const { counter, extend } = counted();
  const app = await appWith(`${itemSql} INSERT INTO item SELECT n, 'old' FROM generate_series(1, 40) n`, {
    extend,
  });
  const lists = Array.from({ length: 40 }, (_, n) => live(app, `item_by_pk(id: ${n + 1}) { label tally }`));
  await Promise.all(lists.map((list) => list.next()));
  const relabel = async (label) => {
    await app.sql('UPDATE item SET label = $1 WHERE id = 1', [label]);
    await lists[0].reach({ label, tally: 0 });
  };
  await relabel('settled');
  counter.runs = 0;
  for (let round = 0; round < 10; round++) await relabel(`round ${round}`);
  expect(counter.runs).toBeLessThan(60);
});

it("keeps one cohort's error from another of its shape, and heals with the data", async () => {
  const app = await appWith(`
    CREATE TABLE pot (id int PRIMARY KEY, size int); INSERT INTO pot VALUES (1, 1), (2, 1);
    CREATE VIEW share AS SELECT id, 100 / size AS amount FROM pot`);
  const [first, second] = [1, 2].map((id) =>
    app.subscribe('subscription ($id: Int) { share(where: { id: { _eq: $id } }) { amount } }', { id }),
  );
  await Promise.all([first.next(), second.next()]);
  await app.sql('UPDATE pot SET size = (id - 1) * 2');
  expect(await second.next()).toEqual({ data: { share: [{ amount: 50 }] } });
  expect(await first.next()).toMatchObject({ data: null, errors: [{ path: ['share'] }] });
  await app.sql('UPDATE pot SET size = 4 WHERE id = 1');
  expect(await first.until(({ errors }) => !errors)).toEqual({ data: { share: [{ amount: 25 }] } });
});

it('serves others while more subscriptions are stuck than the pool has connections', async () => {
  const app = await appWith(`${itemSql} CREATE TABLE vault (id int PRIMARY KEY)`, {
    config: { pool: { max: 6 } },
  });
  const list = live(app, 'item { id }');
  await list.next();
  const holder = await app.database.connect();
  await holder.query('BEGIN; LOCK vault');
  const stuck = Array.from({ length: 10 }, (_, n) => live(app, `shape${n}: vault { id }`));
  const stuckStreams = [1, 2, 3].map((id) =>
    changes(app, { relation: 'vault', args: `where: { id: { _eq: ${id} } }` }),
  );
  await expect
    .poll(async () => (await holder.query('SELECT FROM pg_locks WHERE NOT granted')).rowCount)
    .toBeGreaterThan(0);
  await expect.poll(() => app.inner.gateway.stats().cohorts).toBe(14);
  await app.data('mutation { insert_item_one(object: { id: 1 }) { id } }');
  expect(await list.next()).toEqual(ids(1));
  expect(await changes(app).next()).toEqual(point({ reset: true, inserted: ids(1) }));
  await holder.query('ROLLBACK');
  for (const { next } of stuckStreams) expect(await next()).toEqual(point({ reset: true }));
  for (const { next } of stuck) expect(await next()).toEqual([]);
});

it('merges those who resume from different cursors into one stream', async () => {
  const app = await appWith(itemSql);
  const lead = changes(app);
  const cursors = [];
  for (let id = 1; id <= 3; id++) {
    await lead.next();
    cursors.push(lead.mirror.cursor);
    await app.sql('INSERT INTO item VALUES ($1)', [id]);
  }
  await lead.next();
  const late = cursors.map((cursor) => changes(app, { mirror: Object.assign(new Mirror(), { cursor }) }));
  expect(await Promise.all(late.map(({ next }) => next()))).toEqual(
    [ids(1, 2, 3), ids(2, 3), ids(3)].map((inserted) => point({ inserted })),
  );
  expect(app.inner.gateway.stats()).toMatchObject({ subscribers: 4, cohorts: 1 });
  await app.sql('INSERT INTO item VALUES (4)');
  for (const { next } of [lead, ...late]) expect(await next()).toEqual(point({ inserted: ids(4) }));
});

it('shapes a batch as the document asks, with aliases, fragments and links', async () => {
  const app = await appWith(`${itemSql} CREATE TABLE note (id int PRIMARY KEY, item_id int REFERENCES item);
    INSERT INTO item VALUES (1, 'a'); INSERT INTO note VALUES (7, 1)`);
  const feed = app.subscribe(`
    subscription { batch: note_changes { __typename keys: updated { id } ...Full skipped: reset @skip(if: true) } }
    fragment Full on note_changes_batch { updated { __typename item { label } } }`);
  await feed.next();
  await app.sql(`UPDATE item SET label = 'b'`);
  expect(await feed.next()).toEqual({
    data: {
      batch: {
        __typename: 'note_changes_batch',
        keys: [{ id: 7 }],
        updated: [{ __typename: 'note', item: { label: 'b' } }],
      },
    },
  });
});
