import { once } from 'node:events';
import { createServer } from 'node:http';
import { SignJWT } from 'jose';
import { expect, onTestFinished, test } from 'vitest';
import * as entry from '../../src/index.js';
import { clientsOf } from '../support/clients.js';
import { createDatabase } from '../support/databases.js';

async function create(config = {}, options = {}) {
  const database = await createDatabase(
    'postgres',
    `CREATE TABLE task (id int PRIMARY KEY); INSERT INTO task VALUES (1)`,
  );
  onTestFinished(database.drop);
  const app = await entry.createViewtide(
    { ...database.config, server: { logLevel: 'silent' }, ...config },
    options,
  );
  onTestFinished(app.close);
  return app;
}

test('the entry point exports four names', () => {
  expect(Object.keys(entry).sort()).toEqual(['claim', 'createViewtide', 'defineConfig', 'sql']);
});

test("detaching and closing give the path back, and leave the user's server open", async () => {
  const app = await create();
  const server = createServer((_, response) => response.end('{ "data": "own" }')).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const [a, b] = ['a', 'b'].map((path) => clientsOf(`http://127.0.0.1:${server.address().port}/${path}`));
  const answers = () => Promise.all([a, b].map((api) => api.data('{ task { id } }')));
  const ours = { task: [{ id: 1 }] };

  const detach = app.attach(server, { path: '/a' });
  app.attach(server, { path: '/b' });
  expect(await answers()).toEqual([ours, ours]);
  detach();
  expect(await answers()).toEqual(['own', ours]);

  const feed = b.subscribe('subscription { task { id } }');
  await feed.next();
  await app.close();
  await expect(feed.next()).rejects.toMatchObject({ code: 1012 });
  expect(await answers()).toEqual(['own', 'own']);
});

test("a user's field that reads the caller is not shared with another caller", async () => {
  const secret = 'a secret of at least thirty-two bytes';
  const app = await create(
    { jwt: { secret }, relations: { task: { access: { select: true } } } },
    {
      extend: (builder) =>
        builder.objectField('task', 'reader', (t) =>
          t.string({ resolve: (_, __, { claims }) => claims.sub }),
        ),
    },
  );
  const api = clientsOf((await app.listen({ port: 0 })).url);
  onTestFinished(api.closeSockets);
  for (const sub of ['first', 'second']) {
    const token = await new SignJWT({ sub })
      .setProtectedHeader({ alg: 'HS256' })
      .setExpirationTime('1h')
      .sign(Buffer.from(secret));
    const { data } = await api.subscribe('subscription { task { reader } }', {}, { token }).next();
    expect(data).toEqual({ task: [{ reader: sub }] });
  }
});

test('a field on a type that does not exist stops the start', async () => {
  const extend = (builder) => builder.objectField('tasks', 'x', (t) => t.int({ resolve: () => 1 }));
  await expect(create({}, { extend })).rejects.toThrow(/^extend: .*tasks/);
});
