import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { serveDatabase, type TestApp } from '../support/app.js';
import { socketClient, subscribeWith, type Feed } from '../support/clients.js';
import { batchOf, Mirror, point, valueOf } from '../support/mirror.js';
import type { StandIn } from './stand-in/stand-in.js';
import { onStandIn } from './target.js';

const MINUTE_MS = 60_000;

let app: TestApp;
let standIn: StandIn;
let tables = 0;

beforeAll(async () => {
  const database = await onStandIn();
  standIn = database.standIn;
  const names = Array.from({ length: 14 }, (_, index) => `t${index + 1}`);
  await database.sql(names.map((name) => `CREATE TABLE ${name} (id int PRIMARY KEY, n int)`).join(';'));
  await database.sql('CREATE TABLE scores (player text, points int)');
  await database.sql('CREATE VIEW doubled AS SELECT player, 2 * points AS points FROM scores');
  const top = 'SELECT player, sum(points) AS total FROM scores GROUP BY player ORDER BY total DESC LIMIT 2';
  app = await serveDatabase(database, { config: { views: { top }, retention: '10m' } });
});
afterEach(async () => {
  standIn.controls.intercept = undefined;
  await app.closeSockets();
  await expect.poll(() => standIn.controls.cursors.size).toBe(0);
});
afterAll(() => app.stop().then(app.database.drop));

const changesOf = (table: string, args = '') => `subscription { ${table}_changes${args} ${batchOf('id n')} }`;
const declarations = () =>
  standIn.controls.statements.filter((sql) => sql.includes('SUBSCRIPTION CURSOR')).length;

/** A stream of a table of the test's own, past its snapshot of two rows. */
async function follow() {
  const table = `t${++tables}`;
  await app.sql(`INSERT INTO ${table} VALUES (1, 0), (2, 0)`);
  const [feed, mirror] = [app.subscribe(changesOf(table)), new Mirror()];
  await mirror.next(feed);
  return { table, feed, mirror };
}

/** Time passes, and the cluster commits an epoch that began after that. */
async function pass(ms: number) {
  standIn.controls.clockOffsetMs += ms;
  await standIn.cluster.flush();
  await standIn.cluster.flush();
}

/** Resolves once the feed's next FETCH has arrived, and keeps it waiting until the result is called. */
function holdNextFetch() {
  return new Promise<() => void>((held) => {
    standIn.controls.intercept = (sql) => {
      if (!/^FETCH .*timeout/.test(sql)) return undefined;
      standIn.controls.intercept = undefined;
      return new Promise<void>((release) => held(release));
    };
  });
}

it('sends an epoch whole, though it takes several fetches and one ends within an update', async () => {
  const { table, feed, mirror } = await follow();
  await app.sql(`INSERT INTO ${table} SELECT id, 0 FROM generate_series(3, 700) AS id`);
  expect((await mirror.next(feed)).inserted).toHaveLength(698);
  for (const n of [1, 2]) {
    await app.sql(`UPDATE ${table} SET n = ${n}`);
    const updated = Array.from({ length: 700 }, (_, index) => ({ id: index + 1, n }));
    expect(await mirror.next(feed)).toEqual(point({ updated }));
  }
});

it('sends each epoch while writes go on, and never half of one', async () => {
  const { table, feed, mirror } = await follow();
  const client = await app.database.connect();
  let isWriting = true;
  const writing = (async () => {
    while (isWriting) await client.query(`UPDATE ${table} SET n = n + CASE id WHEN 1 THEN 1 ELSE -1 END`);
  })();
  for (let points = 0; points < 15; points++) {
    await mirror.next(feed);
    expect(mirror.rows[0].n + mirror.rows[1].n).toBe(0);
  }
  isWriting = false;
  await writing;
});

it('makes an update of an Insert that comes before its Delete', async () => {
  await app.sql(`INSERT INTO scores VALUES ('ann', 5), ('bob', 3), ('cy', 1)`);
  const feed = app.subscribe(`subscription { top_changes ${batchOf('player total')} }`);
  const mirror = new Mirror((row) => row.player);
  await mirror.next(feed);
  await app.sql(`INSERT INTO scores VALUES ('bob', 10), ('cy', 6)`);
  expect(await mirror.next(feed)).toEqual(
    point({
      inserted: [{ player: 'cy', total: '7' }],
      updated: [{ player: 'bob', total: '13' }],
      deleted: [{ player: 'ann', total: '5' }],
    }),
  );
  expect(await app.data('{ top { player } top_by_pk(player: "cy") { total } }')).toEqual({
    top: [{ player: 'bob' }, { player: 'cy' }],
    top_by_pk: { total: '7' },
  });
});

it('reports a write that was not flushed, and came right after the snapshot', async () => {
  const table = `t${++tables}`;
  const client = await app.database.connect();
  await client.query('SET implicit_flush = false');
  const [feed, mirror] = [app.subscribe(changesOf(table)), new Mirror()];
  await mirror.next(feed);
  await client.query(`INSERT INTO ${table} VALUES (1, 1)`);
  expect(await mirror.next(feed)).toEqual(point({ inserted: [{ id: 1, n: 1 }] }));
});

it('loses no row of a FETCH that fails, and repeats none of the one before', async () => {
  const { table, feed, mirror } = await follow();
  let fetches = 0;
  const release = await holdNextFetch();
  await app.sql(`INSERT INTO ${table} SELECT id, 0 FROM generate_series(3, 12) AS id`);
  standIn.controls.intercept = (sql) => {
    if (sql.startsWith('FETCH') && ++fetches === 1) standIn.controls.failingFetches = 2;
  };
  release();
  const { reset, inserted } = await mirror.next(feed);
  expect([reset, inserted.length, standIn.controls.failingFetches]).toEqual([false, 10, 0]);
});

it('goes on from where it was after a lost connection', async () => {
  const { table, feed, mirror } = await follow();
  const release = await holdNextFetch();
  await app.sql(`UPDATE ${table} SET n = 1 WHERE id = 1`);
  standIn.cut();
  release();
  expect(await mirror.next(feed)).toEqual(point({ updated: [{ id: 1, n: 1 }] }));
});

it('replaces a quiet cursor before it expires', async () => {
  const { table, feed, mirror } = await follow();
  standIn.controls.refusals.length = 0;
  for (let step = 0; step < 3; step++) {
    const before = declarations();
    await pass(4 * MINUTE_MS);
    await expect.poll(declarations).toBeGreaterThan(before);
  }
  await app.sql(`DELETE FROM ${table} WHERE id = 1`);
  expect(await mirror.next(feed)).toEqual(point({ deleted: [{ id: 1, n: 0 }] }));
  expect(standIn.controls.refusals).toEqual([]);
});

it('resets a stream whose cursor fell behind the retention', async () => {
  const { table, feed, mirror } = await follow();
  const release = await holdNextFetch();
  await app.sql(`DELETE FROM ${table} WHERE id = 1`);
  await pass(11 * MINUTE_MS);
  release();
  expect(await mirror.next(feed)).toEqual(point({ reset: true, inserted: [{ id: 2, n: 0 }] }));
});

it('resumes within the retention, and past it resets or says CURSOR_EXPIRED', async () => {
  const { table, feed, mirror } = await follow();
  feed.close();
  await expect.poll(() => standIn.controls.cursors.size).toBe(0);
  const resume = async (more = '') => {
    const resumed = app.subscribe(changesOf(table, `(after: "${mirror.cursor}" ${more})`));
    return resumed.next().finally(() => app.closeSockets());
  };
  await app.sql(`UPDATE ${table} SET n = 5 WHERE id = 2`);
  await pass(9 * MINUTE_MS);
  expect(valueOf(await resume())).toMatchObject({ reset: false, updated: [{ id: 2, n: 5 }] });
  await expect.poll(() => standIn.controls.cursors.size).toBe(0);
  await pass(2 * MINUTE_MS);
  expect(valueOf(await resume())).toMatchObject({ reset: true, updated: [] });
  expect((await resume('snapshot: false')).errors[0].extensions.code).toBe('CURSOR_EXPIRED');
});

it('follows a column that is added while rows of the old shape are being fetched', async () => {
  const { table, feed, mirror } = await follow();
  const release = await holdNextFetch();
  await app.sql(`INSERT INTO ${table} SELECT id, 0 FROM generate_series(3, 9) AS id`);
  standIn.controls.intercept = async (sql) => {
    if (!/^FETCH 1000 FROM \w+$/.test(sql)) return;
    standIn.controls.intercept = undefined;
    await app.sql(`ALTER TABLE ${table} ADD COLUMN note text; INSERT INTO ${table} VALUES (10, 0, 'new')`);
  };
  release();
  await mirror.reach(
    feed,
    Array.from({ length: 10 }, (_, index) => ({ id: index + 1, n: 0 })),
  );
  await expect
    .poll(async () => (await app.request(`{ row: ${table}_by_pk(id: 10) { note } }`)).data)
    .toEqual({ row: { note: 'new' } });
});

it('resets, rather than hide the gap of a subscription that was made again', async () => {
  const { table, feed, mirror } = await follow();
  const release = await holdNextFetch();
  const { name, definition } = standIn.cluster.objects.all.find(({ name }) => name.startsWith(`${table}_`))!;
  await app.sql(`DROP SUBSCRIPTION viewtide.${name}; DELETE FROM ${table} WHERE id = 1; ${definition}`);
  release();
  expect(await mirror.next(feed)).toEqual(point({ reset: true, inserted: [{ id: 2, n: 0 }] }));
});

it('reads its own write, though the next connections lead to a frontend that lags', async () => {
  const table = `t${++tables}`;
  await standIn.cluster.holdSnapshot();
  await app.data(`mutation { insert_${table}_one(object: { id: 1 }) { id } }`);
  standIn.controls.laggingReads = 3;
  expect(await app.data(`{ rows: ${table} { id } }`)).toEqual({ rows: [{ id: 1 }] });
  expect(standIn.controls.laggingReads).toBe(0);
});

it('polls a plain view', async () => {
  const feed = app.subscribe('subscription { doubled(where: { player: { _eq: "dee" } }) { points } }');
  expect(valueOf(await feed.next())).toEqual([]);
  await app.sql(`INSERT INTO scores VALUES ('dee', 2)`);
  expect(valueOf(await feed.next())).toEqual([{ points: 4 }]);
});

it('serves 1,000 subscribers from one cursor', async () => {
  const table = `t${++tables}`;
  const clients = Array.from({ length: 20 }, () => socketClient(app.url));
  const feeds: Feed[] = Array.from({ length: 1000 }, (_, index) =>
    subscribeWith(
      clients[index % clients.length]!,
      index % 2 === 0
        ? changesOf(table, `(where: { id: { _in: [0, ${index % 20}] } })`)
        : `subscription { ${table}(where: { id: { _in: [0, ${index % 20}] } }) { id n } }`,
    ),
  );
  try {
    await Promise.all(feeds.map((feed) => feed.next()));
    await expect.poll(() => standIn.controls.cursors.size).toBe(1);
    await app.sql(`INSERT INTO ${table} VALUES (0, 7)`);
    const heard = (await Promise.all(feeds.map((feed) => feed.next()))).map(valueOf);
    expect(heard.map((value) => value.inserted ?? value)).toEqual(feeds.map(() => [{ id: 0, n: 7 }]));
    await expect.poll(() => standIn.controls.cursors.size).toBe(1);
    expect((await app.inner.engine.stats()).cursors).toBe(1);
  } finally {
    await Promise.all(clients.map((client) => client.dispose()));
  }
});
