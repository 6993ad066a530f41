import { expect, onTestFinished, test } from 'vitest';
import { secret, sign } from '../http/support.js';
import { startApp } from '../support/app.js';
import { agentOverHttp } from './clients.js';

async function start(config) {
  const app = await startApp('postgres', {
    sql: 'CREATE TABLE item (id int PRIMARY KEY); INSERT INTO item SELECT generate_series(1, 20)',
    config: { mcp: { http: true, writes: true }, ...config },
  });
  onTestFinished(() => app.stop());
  return app;
}

test('a page fits a low limits.rows', async () => {
  const { call } = await agentOverHttp((await start({ limits: { rows: 3 } })).url);
  expect(await call('query', { relation: 'item' })).toEqual({
    rows: [{ id: 1 }, { id: 2 }],
    more: true,
    next_offset: 2,
  });
});

test('each message of a batch counts against the rate', async () => {
  const { url } = await start({ limits: { requestsPerSecond: 5 } });
  async function statusOf(length) {
    const response = await fetch(new URL('/mcp', url), {
      method: 'POST',
      headers: { 'content-type': 'application/json', accept: 'application/json, text/event-stream' },
      body: JSON.stringify(Array.from({ length }, (_, id) => ({ jsonrpc: '2.0', id, method: 'ping' }))),
    });
    await response.text();
    return response.status;
  }
  expect([await statusOf(3), await statusOf(90)]).toEqual([200, 429]);
});

test('a table that takes only inserts is listed for those who may insert', async () => {
  const relations = { item: { access: { insert: { when: { role: 'writer' } } } } };
  const { url } = await start({ jwt: { secret }, relations });
  async function namesFor(role) {
    const { call } = await agentOverHttp(url, await sign({ role }));
    return (await call('list_relations')).relations.map(({ name }) => name);
  }
  expect([await namesFor('writer'), await namesFor('reader')]).toEqual([['item'], []]);
});

test('a page of an allowed origin may end its session', async () => {
  const origin = 'https://app.example';
  const { url } = await start({ server: { corsOrigins: [origin] } });
  const { headers } = await fetch(new URL('/mcp', url), { method: 'OPTIONS', headers: { origin } });
  expect(headers.get('access-control-allow-methods')).toContain('DELETE');
});
