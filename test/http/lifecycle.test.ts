import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import WebSocket, { WebSocketServer } from 'ws';
import { serveDatabase } from '../support/app.js';
import { clientsOf } from '../support/clients.js';
import { createDatabase } from '../support/databases.js';
import { call, notes, post } from './support.js';

let database;
let app;
beforeAll(async () => {
  database = await createDatabase('postgres', notes);
  app = await serveDatabase(database);
});
afterAll(() => app.stop().then(database.drop));

const rows = { data: { notes: [{ id: 1 }] } };

async function startOwnServer() {
  const server = createServer((request, response) => response.end(`own ${request.url}`));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { server, origin: `http://127.0.0.1:${server.address().port}` };
}

describe('attach', () => {
  test('takes its own path and nothing else, until it is undone', async () => {
    const { server, origin } = await startOwnServer();
    const detach = app.inner.attach(server, { path: '/api/graphql' });
    expect((await post(`${origin}/api/graphql/`, '{ notes { id } }')).body).toEqual(rows);
    for (const path of ['/', '/graphql', '/healthz', '/metrics', '/api/graphql2']) {
      expect((await call(origin + path)).body).toBe(`own ${path}`);
    }
    const offersUpgrade = { headers: { connection: 'Upgrade', upgrade: 'h2c' } };
    expect((await call(`${origin}/page`, offersUpgrade)).body).toBe('own /page');
    detach();
    expect((await call(`${origin}/api/graphql`)).body).toBe('own /api/graphql');
    expect(server.listenerCount('upgrade')).toBe(0);
  });

  test.each(['before', 'after'])("shares a server with the user's own sockets, added %s it", async (when) => {
    const { server, origin } = await startOwnServer();
    const addOwn = () =>
      new WebSocketServer({ server, path: '/chat' }).on('connection', (socket) => socket.send('hello'));
    if (when === 'before') addOwn();
    app.inner.attach(server);
    if (when === 'after') addOwn();

    const chat = new WebSocket(`${origin.replace('http', 'ws')}/chat`);
    expect(String((await once(chat, 'message'))[0])).toBe('hello');
    chat.close();
    const clients = clientsOf(`${origin}/graphql`);
    expect(await clients.subscribe('subscription { notes { id } }').next()).toEqual(rows);
    await clients.closeSockets();
  });

  test('says what to pass when given something else', () => {
    expect(() => app.inner.attach(createServer(), '/graphql')).toThrow('options as an object');
    expect(() => app.inner.attach(() => {})).toThrow('attach takes a Node HTTP server');
    expect(() => app.inner.attach(createServer(), { path: 'graphql' })).toThrow('"/api/graphql"');
  });
});

describe('listen', () => {
  test('serves the probes under any host name', async () => {
    const probe = (path) => call(new URL(path, app.url), { headers: { host: 'pod.cluster.internal' } });
    expect(await probe('/healthz')).toMatchObject({ status: 200, body: 'ok\n' });
    expect(await probe('/readyz')).toMatchObject({ status: 200, body: 'ready\n' });
    expect(await probe('/other')).toMatchObject({ status: 404 });
  });

  test('names the cause and the cure for a port in use', async () => {
    const port = Number(new URL(app.url).port);
    await expect(app.inner.listen({ port })).rejects.toThrow(
      `Port ${port} is already in use on 127.0.0.1. Stop what is using it, or choose another with --port.`,
    );
  });
});

describe('close', () => {
  test('lets a request in flight finish, and meanwhile is alive but not ready', async () => {
    const closing = await serveDatabase(database);
    const blocker = await database.connect();
    await blocker.query('BEGIN; SELECT FROM notes FOR UPDATE');
    const slow = closing.request(
      'mutation { update_notes_by_pk(pk_columns: { id: 1 }, _set: { body: "late" }) { body } }',
    );
    await expect
      .poll(() =>
        database.sql(
          'SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = $1',
          ['Lock'],
        ),
      )
      .toHaveLength(1);

    const closed = closing.stop();
    await expect.poll(async () => (await call(new URL('/readyz', closing.url))).status).toBe(503);
    expect((await call(new URL('/healthz', closing.url))).status).toBe(200);
    expect((await post(closing.url, '{ __typename }')).status).toBe(503);

    await blocker.query('COMMIT');
    expect(await slow).toEqual({ data: { update_notes_by_pk: { body: 'late' } } });
    await closed;
    await expect(call(closing.url)).rejects.toMatchObject({ code: 'ECONNREFUSED' });
  });
});
