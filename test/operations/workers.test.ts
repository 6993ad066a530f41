import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { notes, post } from '../http/support.js';
import { configFile, makeProject, runCli, startCli } from '../support/cli.js';
import { clientsOf } from '../support/clients.js';
import { createDatabase } from '../support/databases.js';
import { scrape } from './scrape.js';

let database;
let cwd;
beforeAll(async () => {
  database = await createDatabase('postgres', notes);
  cwd = makeProject(configFile({ ...database.config, server: { logLevel: 'debug' } }));
  await runCli(['push'], { cwd });
});
afterAll(() => database.drop());

const queries = 'request_duration_seconds_count{operation="query"}';

test('workers share a port, are counted together, are replaced, and stop as one', async () => {
  const server = await startCli(['serve', '--workers', '2', '--json'], { cwd });
  onTestFinished(() => server.stop());
  expect(JSON.parse(server.output.stdout)).toMatchObject({ url: server.url, workers: 2 });
  const answering = () =>
    new Set(
      [...server.output.stderr.matchAll(/"pid":(\d+).*Request answered/g)].map(([, pid]) => Number(pid)),
    );
  let sent = 0;
  const askUntil = (workers) =>
    expect
      .poll(() => post(server.url, '{ notes { id } }').then(() => ++sent && answering().size))
      .toBe(workers);
  await askUntil(2);

  const clients = clientsOf(server.url);
  const feeds = [1, 2, 3, 4].map(() => clients.subscribe('subscription { notes { body } }'));
  await Promise.all(feeds.map((feed) => feed.next()));
  await post(server.url, 'mutation { update_notes(where: {}, _set: { body: "second" }) { affected_rows } }');
  for (const feed of feeds) expect(await feed.next()).toEqual({ data: { notes: [{ body: 'second' }] } });
  const [{ bytes }] = await database.sql(
    "SELECT sum(pg_total_relation_size(oid)) AS bytes FROM pg_class WHERE relkind = 'r' AND relnamespace::regnamespace::text LIKE '%viewtide%'",
  );
  for (const metrics of await Promise.all([scrape(server.url), scrape(server.url)])) {
    expect(metrics).toMatchObject({
      workers: 2,
      sockets: 4,
      subscribers: 4,
      messages_total: 8,
      [queries]: sent,
    });
    // Every worker measures the same log.
    expect(metrics.log_size_bytes).toBeLessThanOrEqual(Number(bytes));
  }
  await clients.closeSockets();

  process.kill([...answering()][0], 'SIGKILL');
  await server.printed('stderr', /will be replaced/);
  await askUntil(3);
  await expect
    .poll(() => scrape(server.url))
    .toMatchObject({ workers: 2, sockets: 0, messages_total: 8, [queries]: sent });

  const blocker = await database.connect();
  await blocker.query('BEGIN; SELECT FROM notes FOR UPDATE');
  const slow = post(server.url, 'mutation { delete_notes(where: {}) { affected_rows } }');
  await expect
    .poll(() =>
      database.sql(
        "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'",
      ),
    )
    .toHaveLength(1);
  const exited = server.stop();
  await expect.poll(async () => (await fetch(new URL('/readyz', server.url))).status).toBe(503);
  await blocker.query('COMMIT');
  expect((await slow).body).toEqual({ data: { delete_notes: { affected_rows: 1 } } });
  expect(await exited).toMatchObject({ code: 0 });
  for (const pid of answering()) expect(() => process.kill(pid, 0)).toThrow(/ESRCH/);
}, 240_000);

test('a failure to start is reported once, with its own exit code', async () => {
  const project = makeProject(configFile({ ...database.config, relations: { note: {} } }));
  const { code, stdout, stderr } = await runCli(['serve', '--workers', '2', '--port', '0'], { cwd: project });
  expect([code, stdout, stderr.match(/Did you mean "notes"/g)?.length]).toEqual([2, '', 1]);
});
