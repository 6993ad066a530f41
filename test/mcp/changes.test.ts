import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { call as http, json, secret, sign } from '../http/support.js';
import { serveDatabase, startApp } from '../support/app.js';
import { deliver, signedLikeGithub } from '../webhooks/deliveries.js';
import { agentOverHttp } from './clients.js';

const config = {
  jwt: { secret },
  mcp: { http: true, maxRows: 3 },
  views: {
    alerts: `SELECT data->>'org' AS org, data->>'service' AS service, COUNT(*)::int AS failures
             FROM events WHERE data->>'status' = 'failed' GROUP BY 1, 2 HAVING COUNT(*) >= 2`,
  },
  relations: {
    alerts: { filterBy: 'org' },
    tasks: { filterBy: 'org' },
    plain: { filterBy: 'org' },
    altered: { filterBy: 'org' },
  },
  webhooks: { ci: { table: 'events', column: 'data', verify: signedLikeGithub } },
};

let app;
beforeAll(async () => {
  const sql = `CREATE TABLE events (data jsonb); CREATE TABLE tasks (id int PRIMARY KEY, org text, done bool);
               CREATE VIEW plain AS SELECT org, count(*)::int AS n FROM tasks GROUP BY org;
               CREATE VIEW altered AS SELECT org, id FROM tasks`;
  app = await startApp('postgres', { sql, config });
});
afterAll(() => app.stop());
afterEach(() => app.sql('DELETE FROM tasks'));

const agentOf = async (org, server = app) => agentOverHttp(server.url, await sign({ org }));
const subscribers = (server = app) => server.inner.gateway.stats().subscribers;
const fail = (org) => deliver(app.url, 'ci', JSON.stringify({ org, service: 'api', status: 'failed' }));
const quiet = {
  reset: false,
  inserted: [],
  updated: [],
  deleted: [],
  cursor: expect.any(String),
  more: false,
  timed_out: true,
};
const news = (changes) => ({ ...quiet, timed_out: false, ...changes });

/** Starts a wait, and resolves when the server has taken its position. */
async function startWait({ call }, args, server = app, options = {}) {
  const before = server.inner.gateway.stats().messages;
  const result = call('wait_for_changes', { timeout_seconds: 100, ...args }, options);
  await expect.poll(() => server.inner.gateway.stats().messages).toBeGreaterThan(before);
  return { result };
}

describe('wait_for_changes', () => {
  test('on an alert view is woken by a signed webhook, and by nothing less', async () => {
    const { result } = await startWait(await agentOf('a'), { relation: 'alerts' });
    await Promise.all([fail('other'), fail('other'), fail('a')]);
    const unsigned = await deliver(app.url, 'ci', '{"org":"a","service":"api","status":"failed"}', {
      'x-hub-signature-256': 'sha256=0',
    });
    expect([unsigned.status, subscribers()]).toEqual([401, 1]);
    await fail('a');
    expect(await result).toEqual(news({ inserted: [{ org: 'a', service: 'api', failures: 2 }] }));
    expect(subscribers()).toBe(0);
  });

  test('misses nothing between two calls', async () => {
    const { call } = await agentOf('a');
    const args = { relation: 'tasks', columns: ['id', 'done'] };
    await app.sql("INSERT INTO tasks VALUES (1, 'a', false), (2, 'a', false)");
    const first = await call('wait_for_changes', { ...args, timeout_seconds: 0 });
    expect(first).toEqual(quiet);
    await app.sql(
      "INSERT INTO tasks VALUES (3, 'a', false), (4, 'b', false); UPDATE tasks SET done = true WHERE id = 1; DELETE FROM tasks WHERE id = 2",
    );
    const second = await call('wait_for_changes', { ...args, after: first.cursor });
    expect(second).toEqual(
      news({
        inserted: [{ id: 3, done: false }],
        updated: [{ id: 1, done: true }],
        deleted: [{ id: 2, done: false }],
      }),
    );
    expect(await call('wait_for_changes', { ...args, after: second.cursor, timeout_seconds: 0.05 })).toEqual(
      quiet,
    );
  });

  test('gives the present rows on request, and for a cursor that cannot be resumed', async () => {
    const { call } = await agentOf('a');
    await app.sql("INSERT INTO tasks VALUES (1, 'a', false)");
    const present = news({ reset: true, inserted: [{ id: 1 }] });
    for (const start of [{ snapshot: true }, { after: 'stale' }])
      expect(await call('wait_for_changes', { relation: 'tasks', columns: ['id'], ...start })).toEqual(
        present,
      );
  });

  test('follows a view that has no log', async () => {
    const agent = await agentOf('a');
    const { cursor } = await agent.call('wait_for_changes', { relation: 'plain', timeout_seconds: 0 });
    const { result } = await startWait(agent, { relation: 'plain', after: cursor });
    await app.sql("INSERT INTO tasks VALUES (1, 'a', false)");
    expect(await result).toEqual(news({ inserted: [{ org: 'a', n: 1 }] }));
  });

  test('counts what it leaves out of a transaction that spans messages', async () => {
    const { result } = await startWait(await agentOf('a'), { relation: 'tasks' });
    await app.sql("INSERT INTO tasks SELECT n, 'a', false FROM generate_series(1, 2500) n");
    expect(await result).toMatchObject({
      inserted: { length: 3 },
      more: true,
      omitted: { inserted: 2497, updated: 0, deleted: 0 },
      cursor: expect.any(String),
    });
  });

  test('ends when it is cancelled, and when its token expires', async () => {
    const cancel = new AbortController();
    const { result } = await startWait(await agentOf('a'), { relation: 'tasks' }, app, {
      signal: cancel.signal,
    });
    cancel.abort();
    await expect(result).rejects.toThrow(/abort/i);
    await expect.poll(subscribers).toBe(0);

    const { call } = await agentOverHttp(app.url, await sign({ org: 'a', exp: Date.now() / 1000 + 4 }));
    expect(await call('wait_for_changes', { relation: 'tasks' })).toMatchObject({
      errors: [{ extensions: { code: 'UNAUTHENTICATED' } }],
    });
  });

  test('gets its cursor at a shutdown, and goes on at the next server without a new session', async () => {
    const old = await serveDatabase(app.database, { config });
    const agent = await agentOf('a', old);
    const { result } = await startWait(agent, { relation: 'tasks', columns: ['id'] }, old);
    await old.stop();
    const { cursor } = await result;
    await app.sql("INSERT INTO tasks VALUES (1, 'a', false)");
    const next = await serveDatabase(app.database, { config, port: Number(new URL(old.url).port) });
    onTestFinished(() => next.stop());
    expect(
      await agent.call('wait_for_changes', { relation: 'tasks', columns: ['id'], after: cursor }),
    ).toEqual(news({ inserted: [{ id: 1 }] }));
    await expect(agent.client.subscribeResource({ uri: 'viewtide://views/plain' })).rejects.toMatchObject({
      code: 404,
    });
  });
});

describe('resources', () => {
  const uri = 'viewtide://views/plain';

  test('are the views, and tell their subscribers of a change', async () => {
    const { client, transport, read, updates } = await agentOf('a');
    expect((await client.listResources()).resources.map((resource) => resource.uri)).toEqual([
      'viewtide://views/alerts',
      'viewtide://views/altered',
      uri,
    ]);
    await client.subscribeResource({ uri });
    expect([await read(uri), updates.items]).toEqual([{ rows: [], more: false }, []]);
    await app.sql("INSERT INTO tasks VALUES (1, 'a', false), (2, 'b', false)");
    expect(await updates.next()).toBe(uri);
    expect(await read(uri)).toEqual({ rows: [{ org: 'a', n: 1 }], more: false });

    await client.unsubscribeResource({ uri });
    expect(subscribers()).toBe(0);
    await client.subscribeResource({ uri });
    await transport.terminateSession();
    expect(subscribers()).toBe(0);
  });

  test('are followed again after a read, where the view was altered', async () => {
    const { client, transport, read, updates } = await agentOf('a');
    const altered = 'viewtide://views/altered';
    await client.subscribeResource({ uri: altered });
    await app.sql('ALTER VIEW altered RENAME id TO task');
    expect([await updates.next(), await read(altered)]).toEqual([altered, { rows: [], more: false }]);
    await app.sql("INSERT INTO tasks VALUES (1, 'a', false)");
    expect([await updates.next(), await read(altered)]).toEqual([
      altered,
      { rows: [{ org: 'a', task: 1 }], more: false },
    ]);
    await transport.terminateSession();
  });

  test('are hidden from a caller who may not read them', async () => {
    const { client, read } = await agentOverHttp(app.url);
    expect(await client.listResources()).toEqual({ resources: [] });
    await expect(read(uri)).rejects.toMatchObject({ code: -32_002 });
    await expect(client.subscribeResource({ uri })).rejects.toMatchObject({ code: -32_002 });
  });
});

describe('/mcp', () => {
  const post = (body, headers) =>
    http(new URL('/mcp', app.url), {
      method: 'POST',
      body,
      headers: { ...json, accept: 'application/json, text/event-stream', ...headers },
    });

  test("gives nothing for another caller's session id", async () => {
    const { transport } = await agentOf('a');
    await app.sql("INSERT INTO tasks VALUES (1, 'a', false)");
    const headers = {
      'mcp-session-id': transport.sessionId,
      authorization: `Bearer ${await sign({ org: 'b' })}`,
    };
    const params = { name: 'query', arguments: { relation: 'tasks' } };
    const { body } = await post(
      JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'tools/call', params }),
      headers,
    );
    expect(body).toContain('"structuredContent":{"rows":[]');
    expect(await http(new URL('/mcp', app.url), { method: 'DELETE', headers })).toMatchObject({
      status: 404,
    });
  });

  test.each([
    ['{', {}, 400],
    ['null', {}, 400],
    ['{"jsonrpc":"2.0","id":1,"method":"initialize"}', {}, 400],
    ['{}', { origin: 'https://elsewhere.example' }, 403],
    ['{}', { 'content-type': 'text/plain' }, 415],
  ])('answers %s with %j by %d', async (body, headers, status) => {
    expect(await post(body, headers)).toMatchObject({ status });
  });
});
