import { auditServer } from 'graphql-http';
import { createClient } from 'graphql-sse';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { subscribeWith } from '../support/clients.js';
import { call, json, notes, post } from './support.js';

let app;
beforeAll(async () => void (app = await startApp('postgres', { sql: notes })));
afterAll(() => app.stop());

const first = '{ notes_by_pk(id: 1) { body } }';
const firstResult = { data: { notes_by_pk: { body: 'first' } } };
const get = (params, headers = {}) => call(`${app.url}?${new URLSearchParams(params)}`, { headers });
const brief = ({ status, body }) => [status, body.errors?.[0].extensions.code];

describe('GraphQL over HTTP', () => {
  test('passes every graphql-http audit', async () => {
    const results = await auditServer({ url: app.url });
    expect(results.length).toBeGreaterThan(50);
    expect(
      results.filter(({ status }) => status !== 'ok').map(({ name, reason }) => `${name}: ${reason}`),
    ).toEqual([]);
  });

  describe.each(['application/json', 'application/graphql-response+json', '*/*'])(
    'accepting %s',
    (accept) => {
      test.each([
        [first, {}],
        ['{', {}],
        ['{ nothing }', {}],
        ['query a { __typename } query b { __typename }', {}],
        ['query ($id: Int!) { notes_by_pk(id: $id) { id } }', { id: 'one' }],
        ['{ notes(limit: -1) { id } }', {}],
        ['subscription { notes { id } }', {}],
      ])('answers %s alike by GET and by POST', async (query, variables) => {
        const answers = await Promise.all([
          get({ query, variables: JSON.stringify(variables) }, { accept }),
          post(app.url, query, { accept }, variables),
        ]);
        const [byGet, byPost] = answers.map(({ status, headers, body }) => [
          status,
          headers['content-type'],
          body,
        ]);
        expect(byGet).toEqual(byPost);
      });
    },
  );

  test('tells of a bad variable by status only in the newer media type', async () => {
    const ask = (accept) =>
      post(app.url, 'query ($id: Int!) { notes_by_pk(id: $id) { id } }', { accept }, { id: 'one' });
    expect(brief(await ask('application/json'))).toEqual([200, 'BAD_USER_INPUT']);
    expect(brief(await ask('application/graphql-response+json'))).toEqual([400, 'BAD_USER_INPUT']);
  });

  test.each([
    ['a byte-order mark', json, `\uFEFF${JSON.stringify({ query: first })}`],
    ['a bare document', { 'content-type': 'application/graphql' }, first],
    ['a charset', { 'content-type': 'Application/JSON; charset=UTF-8' }, JSON.stringify({ query: first })],
    [
      'an offer of HTTP/2',
      { ...json, connection: 'Upgrade', upgrade: 'h2c' },
      JSON.stringify({ query: first }),
    ],
  ])('reads a body with %s', async (_, headers, body) => {
    expect((await call(app.url, { method: 'POST', headers, body })).body).toEqual(firstResult);
  });

  test.each([
    ['broken JSON', json, '{"query":', 400],
    ['a batch', json, JSON.stringify([{ query: first }]), 400],
    ['another encoding', json, Buffer.from('{"query":"{ __typename } # é"}', 'latin1'), 400],
    ['a compressed body', { ...json, 'content-encoding': 'gzip' }, 'x', 415],
    ['a client that takes only XML', { ...json, accept: 'text/xml' }, JSON.stringify({ query: first }), 406],
  ])('refuses %s', async (_, headers, body, status) => {
    expect(brief(await call(app.url, { method: 'POST', headers, body }))).toEqual([status, 'BAD_REQUEST']);
  });

  test('refuses variables in the address that are not JSON', async () => {
    expect(brief(await get({ query: first, variables: '{' }))).toEqual([400, 'BAD_REQUEST']);
  });

  test('does not run a mutation sent by GET', async () => {
    const answer = await get({ query: 'mutation { delete_notes_by_pk(id: 1) { id } }' });
    expect([answer.status, answer.headers.allow]).toEqual([405, 'POST']);
    expect(await app.request(first)).toEqual(firstResult);
  });

  test('returns a harmless request id, and replaces any other', async () => {
    const idFor = async (id) => (await post(app.url, first, { 'x-request-id': id })).headers['x-request-id'];
    expect(await idFor('trace-7')).toBe('trace-7');
    expect(await idFor('"} {"level":"error')).toMatch(/^[\da-f-]{36}$/);
  });

  test('serves queries, mutations, subscriptions and errors to the stock graphql-sse client', async () => {
    const client = createClient({ url: app.url, retryAttempts: 0 });
    const live = subscribeWith(client, 'subscription { notes_by_pk(id: 2) { id } }');
    expect(await live.next()).toEqual({ data: { notes_by_pk: null } });
    expect(await subscribeWith(client, first).next()).toEqual(firstResult);
    const insert = subscribeWith(client, 'mutation { insert_notes_one(object: { id: 2 }) { id } }');
    expect(await insert.next()).toEqual({ data: { insert_notes_one: { id: 2 } } });
    await expect(insert.next()).rejects.toThrow('complete');
    expect(await live.next()).toEqual({ data: { notes_by_pk: { id: 2 } } });
    const { errors } = await subscribeWith(client, 'subscription { nothing }').next();
    expect(errors[0].extensions).toEqual({ code: 'GRAPHQL_VALIDATION_FAILED' });
    client.dispose();
  });

  test('streams to a client that takes JSON as well', async () => {
    const headers = { ...json, accept: 'application/json, text/event-stream' };
    const body = JSON.stringify({ query: `subscription ${first}` });
    const response = await fetch(app.url, { method: 'POST', headers, body });
    expect(response.headers.get('content-type')).toBe('text/event-stream; charset=utf-8');
    await response.body.cancel();
  });
});
