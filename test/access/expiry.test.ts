import { once } from 'node:events';
import { createClient } from 'graphql-sse';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import WebSocket from 'ws';
import { startApp } from '../support/app.js';
import { socketClient, subscribeWith } from '../support/clients.js';
import { batch, callerOf, changesOf, secret, sign, streamClient, streamTransports } from './support.js';

let app;
beforeAll(async () => {
  const config = { jwt: { secret }, relations: { event: { access: { select: true } } } };
  app = await startApp('postgres', { sql: 'CREATE TABLE event (id int PRIMARY KEY)', config });
});
beforeEach(() => app.sql('DELETE FROM event'));
afterAll(() => app.stop());

const changes = `subscription ($after: String) { event_changes(after: $after) ${batch} }`;
const lifeS = 3;
const shortLived = () => sign({ exp: Math.ceil(Date.now() / 1000) + lifeS });

test.each(streamTransports)(
  'on %s, delivery ends with the token, and a new one resumes without loss',
  async (transport) => {
    const feed = subscribeWith(streamClient(transport, app.url, await shortLived()), changes);
    const after = (await feed.next()).data.event_changes.cursor;
    await expect(feed.next()).rejects.toThrow(transport === 'a socket' ? 'The token has expired' : 'failed');
    expect(app.inner.gateway.stats().subscribers).toBe(0);

    await app.sql('INSERT INTO event VALUES (1)');
    const resumed = await callerOf(app, {}).subscribe(changes, { after }, transport);
    expect(changesOf(await resumed.next())).toEqual({ inserted: [1] });
  },
);

test.each([
  [
    'graphql-ws',
    (authorization, options) =>
      socketClient(app.url, {}, { ...options, retryWait: async () => {}, connectionParams: authorization }),
  ],
  [
    'graphql-sse',
    (headers, options) => createClient({ ...options, url: app.url, retry: async () => {}, headers }),
  ],
])('the stock %s client comes back by itself with a new token', async (_, connect) => {
  let tokens = 0;
  const client = connect(
    async () => ({ authorization: `Bearer ${await (tokens++ === 0 ? shortLived() : sign())}` }),
    { retryAttempts: 1 },
  );
  onTestFinished(() => client.dispose());
  const feed = subscribeWith(client, 'subscription { event { id } }');
  expect([await feed.next(), await feed.next()]).toEqual([{ data: { event: [] } }, { data: { event: [] } }]);
  await app.sql('INSERT INTO event VALUES (1)');
  expect([await feed.next(), tokens]).toEqual([{ data: { event: [{ id: 1 }] } }, 2]);
});

test('a socket that does not answer the close is sent nothing more', async () => {
  const socket = new WebSocket(app.url.replace('http', 'ws'), 'graphql-transport-ws');
  onTestFinished(() => socket.terminate());
  const ask = (message) => (socket.send(JSON.stringify(message)), once(socket, 'message'));
  await once(socket, 'open');
  await ask({ type: 'connection_init', payload: { authorization: `Bearer ${await shortLived()}` } });
  await ask({ type: 'subscribe', id: '1', payload: { query: changes } });
  socket.pause();
  const later = vi.fn();
  socket.on('message', later);
  await expect.poll(() => app.inner.gateway.stats().subscribers).toBe(0);

  socket.send(JSON.stringify({ type: 'subscribe', id: '2', payload: { query: '{ event { id } }' } }));
  await app.sql('INSERT INTO event VALUES (1)');
  socket.resume();
  expect((await once(socket, 'close'))[0]).toBe(4403);
  expect(later).not.toHaveBeenCalled();
});
