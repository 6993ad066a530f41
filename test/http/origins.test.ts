import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { serveDatabase } from '../support/app.js';
import { createDatabase } from '../support/databases.js';
import { call, notes, post, secret, upgradeStatus } from './support.js';

let database;
const apps = {};
beforeAll(async () => {
  database = await createDatabase('postgres', notes);
  const server = { corsOrigins: ['https://App.example.com:443/'], allowedHosts: ['api.example.com'] };
  apps.serve = await serveDatabase(database);
  apps.dev = await serveDatabase(database, { mode: 'dev' });
  apps.configured = await serveDatabase(database, { config: { server } });
  apps.jwt = await serveDatabase(database, { config: { jwt: { secret } } });
});
afterAll(async () => {
  await Promise.all(Object.values(apps).map((app) => app.stop()));
  await database.drop();
});

describe('pages of other origins', () => {
  test.each([
    ['serve', {}, true],
    ['serve', { origin: 'https://other.example' }, false],
    ['serve', { origin: 'null' }, false],
    ['serve', { origin: 'http://localhost:5173' }, false],
    ['serve', { origin: 'http://localhost:4000', host: 'localhost:4000' }, true],
    ['serve', { host: '[::1]:4000' }, true],
    ['serve', { host: 'rebound.example:4000', origin: 'http://rebound.example:4000' }, false],
    ['serve', { host: 'localhost.rebound.example' }, false],
    ['serve', { origin: 'https://other.example', 'x-forwarded-host': 'other.example' }, false],
    ['dev', { origin: 'http://localhost:5173' }, true],
    ['dev', { origin: 'http://127.0.0.1:3000' }, true],
    ['dev', { origin: 'http://localhost.other.example' }, false],
    ['dev', { host: 'rebound.example' }, false],
    ['configured', { origin: 'https://app.example.com' }, true],
    ['configured', { origin: 'http://app.example.com' }, false],
    ['configured', { host: 'API.example.com:8080' }, true],
    ['jwt', { host: 'any.example' }, true],
    ['jwt', { origin: 'https://other.example' }, false],
  ])('under %s, %j is let in: %s', async (name, headers, allowed) => {
    const { url } = apps[name];
    const answer = await post(url, '{ __typename }', headers);
    expect([answer.status, await upgradeStatus(url, headers)]).toEqual(allowed ? [200, 101] : [403, 403]);
    expect(answer.headers['access-control-allow-origin']).toBe(allowed ? headers.origin : undefined);
  });

  test('get an answer to a preflight only where their origin is listed', async () => {
    const headers = {
      origin: 'https://app.example.com',
      'access-control-request-method': 'POST',
      'access-control-request-headers': 'authorization,content-type',
    };
    expect(await call(apps.configured.url, { method: 'OPTIONS', headers })).toMatchObject({
      status: 204,
      headers: {
        'access-control-allow-origin': 'https://app.example.com',
        'access-control-allow-headers': 'authorization,content-type',
      },
    });
    expect(await call(apps.serve.url, { method: 'OPTIONS', headers })).toMatchObject({
      status: 403,
      body: {
        errors: [
          { message: 'The origin "https://app.example.com" is not allowed. Add it to server.corsOrigins.' },
        ],
      },
    });
  });

  test('can read an event stream where their origin is listed', async () => {
    const headers = { origin: 'https://app.example.com', accept: 'text/event-stream' };
    const response = await fetch(`${apps.configured.url}?query=subscription{notes{id}}`, { headers });
    expect([response.status, response.headers.get('access-control-allow-origin')]).toEqual([
      200,
      headers.origin,
    ]);
    await response.body.cancel();
  });

  const query = 'mutation { delete_notes_by_pk(id: 1) { id } }';
  test.each([
    ['application/x-www-form-urlencoded', String(new URLSearchParams({ query }))],
    ['text/plain', JSON.stringify({ query })],
    ['text/plain; application/json', JSON.stringify({ query })],
    [
      'multipart/form-data; boundary=b',
      `--b\r\nContent-Disposition: form-data; name="operations"\r\n\r\n${JSON.stringify({ query })}\r\n--b--`,
    ],
  ])('cannot post a form as %s', async (type, body) => {
    const { status } = await call(apps.serve.url, {
      method: 'POST',
      headers: { 'content-type': type },
      body,
    });
    expect(status).toBe(415);
    expect(await database.sql('SELECT id FROM notes')).toEqual([{ id: '1' }]);
  });
});

test('a server with no jwt refuses to listen beyond loopback', async () => {
  await expect(apps.serve.inner.listen({ host: '0.0.0.0', port: 0 })).rejects.toThrow(
    'With no jwt, listening on 0.0.0.0 would let anyone read and write. Set jwt in the config, or set server.allowAnonymous to true to let anyone in.',
  );
});
