import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { post } from '../http/support.js';
import { configFile, makeProject, runCli, startCli } from '../support/cli.js';
import { socketClient, subscribeWith } from '../support/clients.js';
import { createDatabase } from '../support/databases.js';
import { startBalancer } from './balancer.js';

const config = {
  tables: { events: { columns: { id: 'int', shard: 'int not null' }, primaryKey: ['id'] } },
  views: {
    totals: { query: 'SELECT shard AS id, COUNT(*)::int AS n FROM events GROUP BY shard', key: ['id'] },
  },
};

/** Folds a change stream into rows, and resumes from its last cursor after every break. */
function follow(url, field, where, selection, running) {
  const state = { rows: new Map(), resets: 0, connections: 0, faults: [] };
  const query = `subscription ($after: String) { batch: ${field}(after: $after, where: ${where}) {
    reset cursor inserted { ${selection} } updated { ${selection} } deleted { id } } }`;
  let after = null;
  let client;

  function apply({ reset, inserted, updated, deleted }) {
    if (reset) state.resets++;
    if (reset) state.rows.clear();
    for (const { id } of inserted) if (state.rows.has(id)) state.faults.push(`${id} was inserted twice`);
    for (const { id } of [...updated, ...deleted])
      if (!state.rows.has(id)) state.faults.push(`${id} was never inserted`);
    for (const row of [...inserted, ...updated]) state.rows.set(row.id, row);
    for (const { id } of deleted) state.rows.delete(id);
  }

  async function readUntilBroken() {
    client = socketClient(url);
    const feed = subscribeWith(client, query, { after });
    const parts = [];
    for (let isFirst = true; ; isFirst = false) {
      const { data, errors } = await feed.next();
      if (errors) return void state.faults.push(errors);
      if (isFirst) state.connections++;
      parts.push(data.batch);
      if (!data.batch.cursor) continue;
      parts.splice(0).forEach(apply);
      after = data.batch.cursor;
    }
  }

  running.addEventListener('abort', () => void Promise.resolve(client.dispose()).catch(() => {}));
  void (async () => {
    while (!running.aborted) await readUntilBroken().catch(() => sleep(50));
  })();
  return state;
}

test('two servers behind a proxy are restarted in turn under load, and resuming clients lose nothing', async () => {
  const database = await createDatabase('postgres');
  onTestFinished(() => database.drop());
  const cwd = makeProject(configFile({ ...database.config, ...config }));
  expect(await runCli(['push'], { cwd })).toMatchObject({ code: 0 });
  const start = (port) => startCli(['serve', '--port', `${port}`], { cwd });
  const servers = await Promise.all([start(0), start(0)]);
  onTestFinished(() => Promise.all(servers.map((server) => server.stop())));
  const ports = servers.map(({ url }) => Number(new URL(url).port));
  const balancer = await startBalancer(ports);
  const [reading, writing] = [new AbortController(), new AbortController()];
  onTestFinished(() => {
    reading.abort();
    writing.abort();
    return balancer.stop();
  });

  const shards = [0, 1, 2].map((shard) =>
    follow(balancer.url, 'events_changes', `{ shard: { _eq: ${shard} } }`, 'id shard', reading.signal),
  );
  const totals = [1, 2].map(() => follow(balancer.url, 'totals_changes', '{}', 'id n', reading.signal));
  const readers = [...shards, ...totals];
  await expect.poll(() => readers.every(({ resets }) => resets === 1)).toBe(true);

  // Each write adds a row and moves an older one to another shard. It can be sent again, and is until acknowledged.
  const mutation = `mutation ($id: Int!, $old: Int!, $shard: Int!) {
    insert_events_one(object: { id: $id, shard: $shard }, on_conflict: { constraint: events_pkey }) { id }
    update_events_by_pk(pk_columns: { id: $old }, _set: { shard: $shard }) { id } }`;
  const acknowledged = [];
  let lastId = 0;
  const writers = [1, 2, 3].map(async () => {
    while (!writing.signal.aborted) {
      const id = ++lastId;
      const isAcknowledged = () =>
        post(balancer.url, mutation, {}, { id, old: id - 10, shard: id % 3 }).then(
          ({ body }) => body.data && !body.errors,
          () => false,
        );
      while (!(await isAcknowledged()) && !reading.signal.aborted) await sleep(20);
      acknowledged.push(id);
      await sleep(20);
    }
  });
  const moreWrites = (target = acknowledged.length + 15) =>
    expect.poll(() => acknowledged.length).toBeGreaterThan(target);

  for (const [index, signal] of [
    [0, 'SIGTERM'],
    [1, 'SIGTERM'],
    [0, 'SIGKILL'],
    [1, 'SIGKILL'],
  ]) {
    await moreWrites();
    expect((await servers[index].stop(signal)).code).toBe(signal === 'SIGTERM' ? 0 : null);
    await moreWrites();
    servers[index] = await start(ports[index]);
  }
  writing.abort();
  await Promise.all(writers);

  const { rows } = await (await database.connect()).query('SELECT id, shard FROM events ORDER BY id');
  expect(rows.map(({ id }) => id)).toEqual(acknowledged.toSorted((a, b) => a - b));
  const inShard = (shard) => rows.filter((row) => row.shard === shard);
  const counts = [0, 1, 2].map((id) => ({ id, n: inShard(id).length }));
  const held = () => readers.map((reader) => [...reader.rows.values()].sort((a, b) => a.id - b.id));
  await expect.poll(held).toEqual([inShard(0), inShard(1), inShard(2), counts, counts]);
  for (const reader of readers) {
    // A second reset would also end in the right rows, without having resumed.
    expect(reader).toMatchObject({ resets: 1, faults: [] });
    expect(reader.connections).toBeGreaterThanOrEqual(3);
  }
}, 300_000);
