import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import WebSocket from 'ws';
import { startApp, type TestApp } from '../support/app.js';
import { Queue, type Json } from '../support/clients.js';
import { batchOf, Mirror, valueOf } from '../support/mirror.js';

export const itemSql = 'CREATE TABLE item (id int PRIMARY KEY, label text);';

/** An app that ends with the test. */
export async function appWith(sql: string, options: Parameters<typeof startApp>[1] = {}) {
  const app = await startApp('postgres', { sql, ...options });
  onTestFinished(app.stop);
  return app;
}

type Server = Pick<TestApp, 'subscribe'>;

export function live(app: Server, field: string) {
  const feed = app.subscribe(`subscription { ${field} }`);
  return {
    feed,
    next: async () => valueOf(await feed.next()),
    /** Skips the states in between. */
    reach: (value: Json) => feed.until((result) => JSON.stringify(valueOf(result)) === JSON.stringify(value)),
  };
}

export function changes(
  app: Server,
  { relation = 'item', fields = 'id', args = '', mirror = new Mirror() } = {},
) {
  const feed = app.subscribe(
    `subscription ($after: String) { ${relation}_changes(after: $after ${args}) ${batchOf(fields)} }`,
    { after: mirror.cursor },
  );
  return { feed, mirror, next: () => mirror.next(feed), reach: (rows: Json[]) => mirror.reach(feed, rows) };
}

export const ids = (...list: number[]) => list.map((id) => ({ id }));

/** A socket with no client library, which can stop reading and break the protocol. */
export async function rawSocket(url: string, { init = true, autoPong = true } = {}) {
  const socket = new WebSocket(url.replace(/^http/, 'ws'), 'graphql-transport-ws', { autoPong });
  const messages = new Queue<Json>();
  socket.on('message', (data) => messages.push(JSON.parse(String(data))));
  const closed = new Promise<number>((resolve) => socket.on('close', resolve));
  onTestFinished(() => socket.terminate());
  await once(socket, 'open');
  const send = (message: object) => socket.send(JSON.stringify(message));
  if (init) {
    send({ type: 'connection_init' });
    await messages.next();
  }
  return {
    socket,
    messages,
    closed,
    send,
    subscribe: (id: string, query: string) => send({ id, type: 'subscribe', payload: { query } }),
  };
}

export const readiness = async (app: { url: string }) => (await fetch(new URL('/readyz', app.url))).status;
