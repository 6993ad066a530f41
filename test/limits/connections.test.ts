import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import WebSocket from 'ws';
import { post, secret, sign } from '../http/support.js';
import { runCli } from '../support/cli.js';
import { socketClient, subscribeWith } from '../support/clients.js';
import { createDatabase } from '../support/databases.js';
import { codeOf, openSocket, serve, serveForTest, tables } from './support.js';

let database;
beforeAll(async () => {
  database = await createDatabase('postgres', tables);
  expect(await runCli(['push', '--database', database.url])).toMatchObject({ code: 0 });
});
afterAll(() => database.drop());

describe('connections', () => {
  const live = 'subscription { item { id } }';
  const result = { data: { item: [{ id: 1 }] } };

  test('sockets bounds sockets and event streams, and leaves HTTP alone', async () => {
    const server = await serveForTest(database, { limits: { sockets: 3 } });
    const admitted = await Promise.all([1, 2, 3].map(() => openSocket(server.url)));
    const refused = await Promise.all(
      Array.from({ length: 100 }, () => openSocket(server.url, { init: false })),
    );
    expect(new Set(await Promise.all(refused.map(({ closed }) => closed)))).toEqual(new Set([1013]));
    const stream = await post(server.url, live, { accept: 'text/event-stream' });
    expect([stream.status, codeOf(stream.body)]).toEqual([503, 'LIMIT_EXCEEDED']);
    expect(admitted.map(({ socket }) => socket.readyState)).toEqual([1, 1, 1]);
    expect(await server.request('{ item { id } }')).toEqual(result);
  });

  test('subscriptionsPerSocket and connectionInitMs hold for one socket and not for its neighbour', async () => {
    const server = await serveForTest(database, {
      limits: { subscriptionsPerSocket: 5, connectionInitMs: 2000 },
    });
    const client = socketClient(server.url);
    const feeds = Array.from({ length: 500 }, () => subscribeWith(client, live));
    const codes = (await Promise.all(feeds.map((feed) => feed.next()))).map(codeOf);
    expect(codes).toEqual([...Array(5).fill(undefined), ...Array(495).fill('LIMIT_EXCEEDED')]);
    await client.dispose();

    const prompt = await openSocket(server.url);
    expect(await (await openSocket(server.url, { init: false })).closed).toBe(4408);
    expect(prompt.socket.readyState).toBe(WebSocket.OPEN);
  });
});

describe('requestsPerSecond', () => {
  let server;
  beforeAll(async () => {
    const relations = { item: { access: { select: 'public' } } };
    server = await serve(database, {
      jwt: { secret },
      relations,
      limits: { requestsPerSecond: 3 },
      server: { trustProxy: true },
    });
  });
  afterAll(() => server.stop());

  const ask = (headers) => post(server.url, '{ __typename }', headers);
  const as = async (sub) => ({ authorization: `Bearer ${await sign({ sub })}` });
  const burst = (count, run) => Promise.all(Array.from({ length: count }, (_, index) => run(index)));
  const statuses = (answers) => [...new Set(answers.map(({ status }) => status))].sort();

  test.each(['application/json', 'text/event-stream'])(
    'holds back one caller of %s, and not for good',
    async (accept) => {
      const [calm, eager] = [
        { ...(await as(`calm ${accept}`)), accept },
        { ...(await as(`eager ${accept}`)), accept },
      ];
      const answers = await burst(100, () => ask(eager));
      expect(statuses(answers)).toEqual([200, 429]);
      const refusal = answers.find(({ status }) => status === 429);
      expect([refusal.headers['retry-after'], codeOf(refusal.body)]).toEqual(['1', 'LIMIT_EXCEEDED']);
      expect(statuses(await burst(3, () => ask(calm)))).toEqual([200]);
      await expect.poll(async () => (await ask(eager)).status).toBe(200);
    },
  );

  test('holds on a socket', async () => {
    const client = socketClient(server.url, { token: await sign({ sub: 'socket' }) });
    const codes = (await burst(100, () => subscribeWith(client, '{ __typename }').next())).map(codeOf);
    expect(codes.slice(0, 3)).toEqual([undefined, undefined, undefined]);
    expect(codes).toContain('LIMIT_EXCEEDED');
    await client.dispose();
  });

  test('counts callers with no valid token by the address that the proxy saw', async () => {
    const claimed = (index) => ({
      authorization: 'Bearer bad',
      'x-forwarded-for': `198.51.100.${index}, 192.0.2.1`,
    });
    expect(statuses(await burst(100, (index) => ask(claimed(index))))).toEqual([401, 429]);
    expect(statuses(await burst(3, () => ask({ 'x-forwarded-for': '192.0.2.2' })))).toEqual([200]);
  });
});
