import { once } from 'node:events';
import { createClient } from 'graphql-sse';
import { onTestFinished } from 'vitest';
import WebSocket from 'ws';
import { configFile, makeProject, startCli } from '../support/cli.js';
import { clientsOf, socketClient, subscribeWith } from '../support/clients.js';

export const tables = `
  CREATE TABLE item (id int PRIMARY KEY, parent_id int REFERENCES item, data jsonb);
  INSERT INTO item VALUES (1, 1);
  CREATE TABLE beat (n int);
  INSERT INTO beat VALUES (0);
  CREATE VIEW many AS SELECT generate_series(1, 5000000) AS n;
  CREATE VIEW wide AS SELECT n, repeat('x', 1000000) AS body FROM generate_series(1, 400) n;
  CREATE TABLE essay AS SELECT repeat('x', 2000000) AS body;
  CREATE VIEW nap AS SELECT s, (SELECT 1 FROM pg_sleep(s)) AS slept FROM (VALUES (0), (600)) AS lengths (s);`;

/** A server in a process of its own, with a capped heap. `dev` pushes first. */
export function serve(database, config, command = 'serve') {
  const cwd = makeProject(configFile({ ...database.config, ...config }));
  return startCli([command], { cwd, nodeFlags: ['--max-old-space-size=192'] });
}

export async function serveForTest(...options) {
  const server = await serve(...options);
  onTestFinished(() => server.stop());
  return server;
}

export const times = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join(' ');
export const nest = (count, open, inner, close) => open.repeat(count) + inner + close.repeat(count);

async function firstResult(client, selection, variables) {
  try {
    return await subscribeWith(client, `subscription ${selection}`, variables).next();
  } finally {
    await Promise.allSettled([client.dispose()]);
  }
}

export const transports = {
  HTTP: (url, selection, variables?) => clientsOf(url).request(`query ${selection}`, variables),
  'a socket': (url, selection, variables?) => firstResult(socketClient(url), selection, variables),
  'an event stream': (url, selection, variables?) =>
    firstResult(createClient({ url, retryAttempts: 0 }), selection, variables),
};

export const codeOf = ({ errors }) => errors?.[0].extensions.code;

export async function openSocket(url, { init = true } = {}) {
  const socket = new WebSocket(url.replace('http', 'ws'), 'graphql-transport-ws').on('error', () => {});
  const closed = new Promise((resolve) => socket.on('close', resolve));
  onTestFinished(() => socket.terminate());
  await once(socket, 'open');
  if (init) {
    socket.send(JSON.stringify({ type: 'connection_init' }));
    await Promise.race([once(socket, 'message'), closed]);
  }
  return { socket, closed };
}
