import { once } from 'node:events';
import { join } from 'node:path';
import { printSchema } from 'graphql';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import WebSocket, { WebSocketServer } from 'ws';
import { projectOf, runTool } from '../client/recipes.js';
import { clientsOf } from '../support/clients.js';
import { createDatabase } from '../support/databases.js';

let database, project, viewtide;

beforeAll(async () => {
  database = await createDatabase('postgres');
  vi.stubEnv('DATABASE_URL', database.url);
  project = projectOf('library.md', (code) => code.replace('3000', '0'));
  ({ viewtide } = await import(join(project, 'viewtide.ts')));
});
afterAll(async () => {
  await viewtide.close();
  await database.drop();
});

test('the recipes compile', () => {
  expect(runTool(project, 'tsc')).toEqual({ status: 0, output: '' });
});

test.each([
  ['node', 1],
  ['express', 2],
  ['fastify', 3],
])("on %s it serves its path, beside the server's own routes and sockets", async (framework, id) => {
  const { server } = await import(join(project, `on-${framework}.ts`));
  if (!server.listening) await once(server, 'listening');
  // With no path of its own, this would take every upgrade that it was shown.
  new WebSocketServer({ server }).on('connection', (socket) => socket.close(1000, 'own socket'));
  const origin = `127.0.0.1:${server.address().port}`;
  const api = clientsOf(`http://${origin}/api/graphql`);
  onTestFinished(async () => {
    await api.closeSockets();
    server.close().closeAllConnections();
  });

  expect(await (await fetch(`http://${origin}/`)).text()).toBe('Hello');
  const [, reason] = await once(new WebSocket(`ws://${origin}/chat`), 'close');
  expect(String(reason)).toBe('own socket');

  const live = api.subscribe(`subscription { task_by_pk(id: ${id}) { shout } }`);
  const changes = api.subscribe('subscription { task_changes(snapshot: false) { inserted { shout } } }');
  await Promise.all([live.next(), changes.next()]);
  const shouted = { shout: `${framework.toUpperCase()}!` };
  const insert = `mutation { row: insert_task_one(object: { id: ${id}, title: "${framework}" }) { shout } }`;
  expect(await api.data(insert)).toEqual({ row: shouted });
  expect(await live.next()).toEqual({ data: { task_by_pk: shouted } });
  expect(await changes.next()).toEqual({ data: { task_changes: { inserted: [shouted] } } });
  expect(await api.data('{ me }')).toEqual({ me: 'nobody' });
});

test("the schema follows the database, and keeps the user's fields", async () => {
  await database.sql('ALTER TABLE task ADD due date');
  await expect.poll(() => printSchema(viewtide.schema)).toContain('due: date');
  expect(viewtide.schema.getType('task').getFields()).toHaveProperty('shout');
});
