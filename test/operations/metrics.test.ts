import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { serveDatabase } from '../support/app.js';
import { socketClient, subscribeWith } from '../support/clients.js';
import { createDatabase } from '../support/databases.js';
import { startProxy } from '../support/proxy.js';
import { scrape } from './scrape.js';

let database;
let writer;
beforeAll(async () => {
  database = await createDatabase('postgres', 'CREATE TABLE notes (id serial PRIMARY KEY, body text)');
  writer = await database.connect();
});
afterAll(() => database.drop());

async function serve(config = {}) {
  const views = { total: 'SELECT COUNT(*)::int AS n FROM notes' };
  const app = await serveDatabase(database, { config: { views, server: { logLevel: 'silent' }, ...config } });
  onTestFinished(() => app.stop());
  return { ...app, metric: async (name) => (await scrape(app.url))[name] };
}

test('sockets, subscribers, cohorts, cursors and messages follow the subscriptions, up and down', async () => {
  const app = await serve({ views: {} });
  const idle = { sockets: 0, subscribers: 0, cohorts: 0 };
  expect(await scrape(app.url)).toMatchObject({ ...idle, cursors: 0, messages_total: 0 });
  await Promise.all(
    ['id', 'id', 'body'].map((column) => app.subscribe(`subscription { notes { ${column} } }`).next()),
  );
  expect(await scrape(app.url)).toMatchObject({
    sockets: 3,
    subscribers: 3,
    cohorts: 2,
    cursors: 1,
    messages_total: 3,
  });
  await app.closeSockets();
  await expect.poll(() => scrape(app.url)).toMatchObject({ ...idle, messages_total: 3 });
});

test('durations, errors and resets are counted, under labels that no client chooses', async () => {
  const app = await serve();
  const before = await scrape(app.url);
  await app.data('query Mine { notes { id } }');
  await app.data('mutation { insert_notes_one(object: { id: -1 }) { id } }');
  await app.request('mutation { insert_notes_one(object: { id: -1 }) { id } }');
  await app.request('{ mine }');
  await fetch(new URL('/mine', app.url));
  await app.subscribe('subscription { notes_changes(after: "stale") { reset } }').next();

  const after = await scrape(app.url);
  expect(after).toMatchObject({
    'request_duration_seconds_count{operation="query"}': 1,
    'request_duration_seconds_count{operation="mutation"}': 2,
    'errors_total{code="CONSTRAINT_VIOLATION"}': 1,
    'errors_total{code="GRAPHQL_VALIDATION_FAILED"}': 1,
    'errors_total{code="BAD_REQUEST"}': 1,
    resets_total: before.resets_total + 1,
  });
  expect(after['request_duration_seconds_sum{operation="query"}']).toBeGreaterThan(0);
  expect(after.sql_duration_seconds_count).toBeGreaterThanOrEqual(before.sql_duration_seconds_count + 3);
  expect(Object.keys(after).filter((series) => /mine/i.test(series))).toEqual([]);
});

test('the size of the log grows with writes', async () => {
  const app = await serve();
  const before = await app.metric('log_size_bytes');
  await writer.query('INSERT INTO notes (body) SELECT md5(n::text) FROM generate_series(1, 3000) n');
  await expect.poll(() => app.metric('log_size_bytes')).toBeGreaterThan(before + 3000 * 32);
});

test('view lag grows while a view cannot be written, and ends when it can', async () => {
  const app = await serve();
  const blocker = await database.connect();
  await blocker.query('BEGIN; LOCK total IN SHARE MODE');
  await writer.query('INSERT INTO notes DEFAULT VALUES');
  await expect.poll(() => app.metric('view_lag_seconds')).toBeGreaterThan(0.5);
  await blocker.query('COMMIT');
  await expect.poll(() => app.metric('view_lag_seconds')).toBe(0);
});

test('view lag grows while a view fails, and ends when it heals', async () => {
  const app = await serve({ views: { total: "SELECT SUM(1 / (body <> 'zero')::int) AS n FROM notes" } });
  await writer.query("INSERT INTO notes (body) VALUES ('zero')");
  await expect.poll(() => app.metric('view_lag_seconds')).toBeGreaterThan(2);
  await writer.query("DELETE FROM notes WHERE body = 'zero'");
  await expect.poll(() => app.metric('view_lag_seconds')).toBe(0);
});

test('feed lag grows while the database is out of reach, and scrapes still answer', async () => {
  const proxy = await startProxy(database.url);
  onTestFinished(() => proxy.stop());
  const app = await serve({ database: proxy.url });
  await app.subscribe('subscription { total { n } }').next();
  proxy.stall();
  await expect.poll(() => app.metric('feed_lag_seconds')).toBeGreaterThan(2);
  proxy.resume();
  await expect.poll(() => app.metric('feed_lag_seconds')).toBeLessThan(1);
});

test('a subscriber who stops reading is counted', async () => {
  const app = await serve({ limits: { socketBufferBytes: 1000 } });
  const network = await startProxy(app.url);
  const client = socketClient(network.url);
  onTestFinished(() => network.stop());
  await subscribeWith(client, 'subscription { notes_by_pk(id: 0) { body } }').next();
  expect(await app.metric('slow_readers_total')).toBe(0);
  network.stall();
  const rewrite = `INSERT INTO notes VALUES (0, random() || repeat('x', 2000000)) ON CONFLICT (id) DO UPDATE SET body = excluded.body`;
  await expect
    .poll(() => writer.query(rewrite).then(() => app.metric('slow_readers_total')))
    .toBeGreaterThan(0);
});
