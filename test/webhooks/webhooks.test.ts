import { randomBytes } from 'node:crypto';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { secret } from '../http/support.js';
import { serveDatabase, startApp } from '../support/app.js';
import { deliver, signature, signedLikeGithub, webhookSecret } from './deliveries.js';

const form = { 'content-type': 'application/x-www-form-urlencoded' };
const hasty = { limits: { statementTimeoutMs: 2000 }, server: { logLevel: 'silent' } };
const events = { table: 'events', column: 'data' };

let app;
let sql;
beforeAll(async () => {
  app = await startApp('postgres', {
    sql: `CREATE TABLE events (id serial PRIMARY KEY, data jsonb NOT NULL, delivery text UNIQUE, kind text, attempt int);
          CREATE TABLE moving (data json); CREATE TABLE strict (data jsonb, owner text NOT NULL)`,
    config: {
      jwt: { secret },
      limits: { bodyBytes: 100_000 },
      server: { logLevel: 'silent' },
      views: {
        stars: `SELECT data->>'repo' AS repo, COUNT(*)::int AS n FROM events WHERE data ? 'repo' GROUP BY 1`,
      },
      relations: { events: false, stars: { access: { select: 'public' } } },
      webhooks: {
        github: { ...events, verify: signedLikeGithub },
        old: { ...events, verify: { hmac: 'sha1', header: 'x-signature', secret: webhookSecret } },
        'with token': { ...events, verify: { bearer: 'open sesame' } },
        once: {
          ...events,
          verify: signedLikeGithub,
          deliveryId: { header: 'X-GitHub-Delivery', column: 'delivery' },
          headers: [
            { header: 'x-github-event', column: 'kind' },
            { header: 'x-attempt', column: 'attempt' },
          ],
        },
        moving: { table: 'moving', column: 'data', verify: signedLikeGithub },
      },
    },
  });
  const client = await app.database.connect();
  sql = async (text) => (await client.query(text)).rows;
});
afterAll(() => app.stop());
beforeEach(() => sql('DELETE FROM events'));

const stored = async () => (await sql('SELECT data::text FROM events ORDER BY id')).map(({ data }) => data);
const accepted = { status: 200, body: { stored: true } };

describe('a delivery', () => {
  test('is committed when it is answered, with big numbers and text intact, in a table that the API hides', async () => {
    const body = `{"n": 9007199254740993, "s": "é'; DROP TABLE events; --", "x": 12345678901234567890.123456789}`;
    expect(await deliver(app.url, 'github', body)).toEqual(accepted);
    expect(await stored()).toEqual([body]);
  });

  test("may come in GitHub's form encoding, or as JSON that curl labels a form", async () => {
    const json = '{"n": 9007199254740993, "s": "a+b & c=%20 完"}';
    expect(await deliver(app.url, 'github', new URLSearchParams({ payload: json }).toString(), form)).toEqual(
      accepted,
    );
    expect(await deliver(app.url, 'github', json, form)).toEqual(accepted);
    expect(await stored()).toEqual([json, json]);
  });

  test('may be signed with SHA-1, in hex of either case or base64, or carry a token', async () => {
    const hex = signature('1', { hmac: 'sha1' });
    for (const given of [hex, hex.toUpperCase(), signature('1', { hmac: 'sha1', encoding: 'base64' })])
      expect(await deliver(app.url, 'old', '1', { 'x-signature': given })).toEqual(accepted);
    expect(await deliver(app.url, 'with token', 'null', { authorization: 'Bearer open sesame' })).toEqual(
      accepted,
    );
    expect(await stored()).toEqual(['1', '1', '1', 'null']);
  });

  test('is stored once however often it comes, even at the same time', async () => {
    const headers = { 'x-github-delivery': 'd1', 'x-github-event': 'star', 'x-attempt': '2' };
    const answers = await Promise.all(
      Array.from({ length: 8 }, () => deliver(app.url, 'once', '{}', headers)),
    );
    expect(answers.map(({ status }) => status)).toEqual(Array(8).fill(200));
    expect(answers.filter(({ body }) => body.stored)).toHaveLength(1);
    expect(await deliver(app.url, 'once', '{}', { 'x-github-delivery': 'd2' })).toEqual(accepted);
    expect(await app.sql('SELECT delivery, kind, attempt FROM events ORDER BY 1')).toEqual([
      { delivery: 'd1', kind: 'star', attempt: '2' },
      { delivery: 'd2', kind: null, attempt: null },
    ]);
  });

  test('reaches the subscribers of a view over the payload', async () => {
    const feed = app.subscribe('subscription { stars(where: { repo: { _eq: "tide" } }) { repo n } }');
    expect(await feed.next()).toEqual({ data: { stars: [] } });
    await deliver(app.url, 'github', '{"repo": "tide"}');
    expect(await feed.next()).toEqual({ data: { stars: [{ repo: 'tide', n: 1 }] } });
  });

  test('gets a status that senders retry while its table does not fit, and is stored once it does', async () => {
    await app.sql('ALTER TABLE moving RENAME data TO other');
    expect(await deliver(app.url, 'moving', '{}')).toMatchObject({ status: 503 });
    await app.sql('ALTER TABLE moving RENAME other TO data');
    await expect.poll(() => deliver(app.url, 'moving', '{ "a":1 }')).toEqual(accepted);
    expect(await app.sql('SELECT data FROM moving')).toEqual([{ data: '{ "a":1 }' }]);
  });
});

describe('a refusal stores nothing', () => {
  const signed = (value) => ({ 'x-hub-signature-256': value });
  test.each([
    ['no signature', 401, 'github', '{}', signed(undefined), /sha256=<HMAC-SHA256/],
    ['an empty signature', 401, 'github', '{}', signed('sha256='), /not the signature/],
    [
      'another secret',
      401,
      'github',
      '{}',
      signed(`sha256=${signature('{}', { secret: 'x' })}`),
      /Check the secret/,
    ],
    ['a changed body', 401, 'github', '{ }', signed(`sha256=${signature('{}')}`), /not the signature/],
    [
      'a signature with more after it',
      401,
      'github',
      '{}',
      signed(`sha256=${signature('{}')}zz`),
      /not the signature/,
    ],
    ['a wrong signature on bad JSON', 401, 'github', '{', signed('sha256=00'), /not the signature/],
    ['no token', 401, 'with token', '{}', {}, /Bearer/],
    ['a wrong token', 401, 'with token', '{}', { authorization: 'Bearer open' }, /Bearer/],
    ['bad JSON', 400, 'github', '{"a":', {}, /not valid JSON/],
    ['no body', 400, 'github', '', {}, /not valid JSON/],
    ['bad UTF-8', 400, 'github', Buffer.from('"\xff"', 'latin1'), {}, /UTF-8/],
    ['a character that jsonb cannot hold', 400, 'github', '"\\u0000"', {}, /refused a value/],
    ['a form with no payload', 400, 'github', 'a=1', form, /no field "payload"/],
    ['a form that is not UTF-8', 400, 'github', 'payload=%22%FF%22', form, /cannot be decoded/],
    ['no delivery id', 400, 'once', '{}', {}, /x-github-delivery/],
    [
      'a header that does not fit its column',
      400,
      'once',
      '{}',
      { 'x-github-delivery': 'd', 'x-attempt': 'x' },
      /refused a value/,
    ],
    ['too large a body', 413, 'github', JSON.stringify('x'.repeat(100_000)), {}, /limits.bodyBytes/],
    ['JSON that nests too deeply', 413, 'github', '['.repeat(257) + ']'.repeat(257), {}, /256 levels/],
    [
      'an id too long for its index',
      413,
      'once',
      '{}',
      { 'x-github-delivery': randomBytes(4000).toString('hex') },
      /too large for the database/,
    ],
    ['a compressed body', 415, 'github', '{}', { 'content-encoding': 'gzip' }, /uncompressed/],
    ['an unknown name', 404, 'constructor', '{}', {}, /no such webhook/],
  ])('%s gets %d', async (_, status, name, body, headers, message) => {
    expect(await deliver(app.url, name, body, headers)).toMatchObject({
      status,
      body: { errors: [{ message: expect.stringMatching(message) }] },
    });
    expect(await stored()).toEqual([]);
  });

  test('a table that stays locked gets 503', async () => {
    const config = { ...hasty, webhooks: { github: { ...events, verify: signedLikeGithub } } };
    const server = await serveDatabase(app.database, { config, push: false });
    onTestFinished(() => server.stop());
    await sql('BEGIN; LOCK events IN SHARE MODE');
    const { status } = await deliver(server.url, 'github', '{}');
    await sql('COMMIT');
    expect([status, await stored()]).toEqual([503, []]);
  });

  test('GET gets 405', async () => {
    expect((await fetch(new URL('/webhooks/github', app.url))).status).toBe(405);
  });
});

test.each([
  [{ verify: undefined }, /webhooks.hook.verify .*strangers/],
  [{ verify: { ...signedLikeGithub, secret: undefined } }, /secret is missing/],
  [{ table: 'event' }, /webhooks.hook.table.*Did you mean "events"/],
  [{ table: 'stars' }, /cannot insert into "stars"/],
  [{ column: 'dta' }, /Did you mean "data"/],
  [{ column: 'attempt' }, /jsonb, json or text/],
  [{ deliveryId: { header: 'x-id', column: 'kind' } }, /"kind" must be unique/],
  [{ headers: [{ header: 'x-id', column: 'data' }] }, /already filled/],
  [{ table: 'strict' }, /nothing fills "owner"/],
])('a webhook with %j stops the start', async (change, message) => {
  const config = {
    webhooks: { hook: { ...events, verify: signedLikeGithub, ...change } },
    server: { logLevel: 'silent' },
  };
  await expect(serveDatabase(app.database, { config, push: false })).rejects.toMatchObject({
    name: 'ConfigError',
    message: expect.stringMatching(message),
  });
});
