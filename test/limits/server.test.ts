import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { createClient } from 'graphql-sse';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import WebSocket from 'ws';
import { defaultLimits } from '../../src/config/limits.js';
import { json, post, secret, sign } from '../http/support.js';
import { configFile, makeProject, runCli, startCli } from '../support/cli.js';
import { clientsOf, socketClient, subscribeWith } from '../support/clients.js';
import { createDatabase } from '../support/databases.js';

let database;
beforeAll(async () => {
  database = await createDatabase(
    'postgres',
    `CREATE TABLE item (id int PRIMARY KEY, parent_id int REFERENCES item, data jsonb);
     INSERT INTO item VALUES (1, 1);
     CREATE TABLE beat (n int);
     INSERT INTO beat VALUES (0);
     CREATE VIEW many AS SELECT generate_series(1, 5000000) AS n;
     CREATE VIEW nap AS SELECT s, (SELECT 1 FROM pg_sleep(s)) AS slept FROM (VALUES (0), (600)) AS lengths (s);`,
  );
  expect(await runCli(['push', '--database', database.url])).toMatchObject({ code: 0 });
});
afterAll(() => database.drop());

function serve(config) {
  const cwd = makeProject(configFile({ ...database.config, ...config }));
  return startCli(['serve'], { cwd, nodeFlags: ['--max-old-space-size=192'] });
}

async function serveForTest(config) {
  const server = await serve(config);
  onTestFinished(() => server.stop());
  return server;
}

const times = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join(' ');
const nest = (count, open, inner, close) => open.repeat(count) + inner + close.repeat(count);

async function firstResult(client, selection, variables) {
  try {
    return await subscribeWith(client, `subscription ${selection}`, variables).next();
  } finally {
    await Promise.allSettled([client.dispose()]);
  }
}

const transports = {
  HTTP: (url, selection, variables?) => clientsOf(url).request(`query ${selection}`, variables),
  'a socket': (url, selection, variables?) => firstResult(socketClient(url), selection, variables),
  'an event stream': (url, selection, variables?) =>
    firstResult(createClient({ url, retryAttempts: 0 }), selection, variables),
};

const codeOf = ({ errors }) => errors?.[0].extensions.code;

async function openSocket(url, { init = true } = {}) {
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

describe('with a capped heap', () => {
  const limits = { ...defaultLimits, cost: 300_000, rows: 1000, statementTimeoutMs: 1500 };
  let server;
  let bystander;
  let beats = 0;
  beforeAll(async () => {
    server = await serve({ limits });
    bystander = clientsOf(server.url).subscribe('subscription { beat { n } }');
    await bystander.next();
  });
  afterEach(async () => {
    await database.sql('UPDATE beat SET n = $1', [++beats]);
    await bystander.until(({ data }) => data.beat[0].n === beats);
  });
  afterAll(async () => {
    bystander.close();
    expect(await server.stop()).toMatchObject({ code: 0 });
  });

  const byFilter = '($w: item_bool_exp) { item(where: $w) { id } }';
  const ids = (count) => Array.from({ length: count }, (_, id) => id);
  const cases = {
    tokens: [
      (count) => [`{ item { ${times(count - 7, () => '__typename')} } }`],
      limits.tokens / 2,
      1_000_000,
    ],
    depth: [(count) => [`{ item ${nest(count - 2, '{ parent ', '{ id }', '}')} }`], limits.depth, 20_000],
    aliases: [(count) => [`{ item { ${times(count, (i) => `a${i}: id`)} } }`], limits.aliases, 20_000],
    cost: [(count) => [`{ item ${nest(count - 1, '{ item_by_parent_id ', '{ id }', '}')} }`], 7, 19],
    filterDepth: [
      (count) => [byFilter, { w: JSON.parse(nest(count - 1, '{"_not":', '{}', '}')) }],
      limits.filterDepth,
      2000,
    ],
    listLength: [(count) => [byFilter, { w: { id: { _in: ids(count) } } }], limits.listLength, 1_500_000],
    rows: [(count) => [`{ many(limit: ${count}) { n } }`], limits.rows, 5_000_000],
    statementTimeoutMs: [(seconds) => [`{ nap(where: { s: { _eq: ${seconds} } }) { slept } }`], 0, 600],
  };

  describe.each(Object.keys(transports))('on %s', (transport) => {
    test.each(Object.keys(cases))(
      '%s admits what is under it and refuses what is far over',
      async (limit) => {
        const [build, under, over] = cases[limit];
        const run = (size) => transports[transport](server.url, ...build(size));
        expect((await run(under)).errors).toBeUndefined();
        expect(codeOf(await run(over))).toBe('LIMIT_EXCEEDED');
      },
    );

    test('a fragment bomb is refused', async () => {
      const fragments = times(60, (i) => `fragment f${i} on item { ...f${i + 1} parent { ...f${i + 1} } }`);
      const selection = `{ item { ...f0 } } ${fragments} fragment f60 on item { id }`;
      expect(codeOf(await transports[transport](server.url, selection))).toBe('LIMIT_EXCEEDED');
    });
  });

  test.each([
    ['depth', limits.depth + 1],
    ['aliases', limits.aliases + 1],
    ['cost', 8],
    ['filterDepth', limits.filterDepth + 1],
    ['listLength', limits.listLength + 1],
    ['rows', limits.rows + 1],
  ])('%s refuses one more, and names itself', async (limit, size) => {
    const { errors } = await transports.HTTP(server.url, ...cases[limit][0](size));
    expect(errors[0].message).toContain(`limits.${limit}`);
  });

  const padded = (text, bytes) => text.padEnd(bytes, ' ');
  const send = (body, accept = 'application/json') =>
    fetch(server.url, { method: 'POST', headers: { ...json, accept }, body });

  test.each(['application/json', 'text/event-stream'])(
    'bodyBytes holds for a client of %s',
    async (accept) => {
      const statusAt = async (bytes) =>
        (await send(padded('{"query":"{ __typename }"}', bytes), accept)).status;
      expect(await statusAt(limits.bodyBytes)).toBe(200);
      expect(await statusAt(limits.bodyBytes + 1)).toBe(413);
    },
  );

  test('bodyBytes holds for a body of unknown length, far larger than the heap', async () => {
    const request = httpRequest(server.url, { method: 'POST', headers: json });
    const answered = once(request, 'response');
    const megabyte = Buffer.alloc(2 ** 20, ' ');
    for (let sent = 0; sent < 300 && !request.res; sent++)
      await new Promise((resolve) => request.write(megabyte, resolve));
    expect((await answered)[0].statusCode).toBe(413);
    request.destroy();
  });

  test('bodyBytes holds for a frame', async () => {
    const { socket, closed } = await openSocket(server.url);
    socket.send(padded('{"type":"ping"}', limits.bodyBytes));
    expect(JSON.parse((await once(socket, 'message'))[0])).toEqual({ type: 'pong' });
    socket.send(padded('{"type":"ping"}', limits.bodyBytes * 2));
    expect(await closed).toBe(1009);
  });

  test.each([
    ['nested lists', nest(7_000_000, '[', '', ']')],
    ['empty objects', `[${'{},'.repeat(5_000_000)}{}]`],
  ])('JSON of %s, which would fill the heap, is not parsed', async (_, value) => {
    const payload = `{"query":"{ __typename }","variables":{"v":${value}}}`;
    const response = await send(payload);
    expect([response.status, codeOf(await response.json())]).toEqual([413, 'LIMIT_EXCEEDED']);
    const { socket, closed } = await openSocket(server.url);
    socket.send(`{"id":"1","type":"subscribe","payload":${payload}}`);
    expect(await closed).toBe(1009);
  });

  test('many large documents do not pile up', async () => {
    for (let index = 0; index < 60; index++) {
      const query = `query q${index} { __typename ${' '.repeat(1_900_000)} } # é字`;
      expect(await server.request(query)).toEqual({ data: { __typename: 'Query' } });
    }
  });
});

describe('connections', () => {
  const live = 'subscription { item { id } }';
  const result = { data: { item: [{ id: 1 }] } };

  test('sockets bounds sockets and event streams, and leaves HTTP alone', async () => {
    const server = await serveForTest({ limits: { sockets: 3 } });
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
    const server = await serveForTest({ limits: { subscriptionsPerSocket: 5, connectionInitMs: 2000 } });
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
    server = await serve({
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
