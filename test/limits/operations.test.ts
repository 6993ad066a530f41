import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { defaultLimits } from '../../src/config/limits.js';
import { json } from '../http/support.js';
import { runCli } from '../support/cli.js';
import { clientsOf, socketClient, subscribeWith } from '../support/clients.js';
import { createDatabase } from '../support/databases.js';
import { codeOf, nest, openSocket, serve, serveForTest, tables, times, transports } from './support.js';

let database;
beforeAll(async () => {
  database = await createDatabase('postgres', tables);
  expect(await runCli(['push', '--database', database.url])).toMatchObject({ code: 0 });
});
afterAll(() => database.drop());

describe('with a capped heap', () => {
  const limits = { ...defaultLimits, rows: 1000, resultBytes: 4_000_000, statementTimeoutMs: 1500 };
  let server;
  let bystander;
  let beats = 0;
  beforeAll(async () => {
    server = await serve(database, { limits });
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
    tokens: [(count) => [`{ item { ${times(count - 6, () => 'id')} } }`], limits.tokens, 1_000_000],
    depth: [(count) => [`{ item ${nest(count - 2, '{ parent ', '{ id }', '}')} }`], limits.depth, 20_000],
    aliases: [(count) => [`{ item { ${times(count, (i) => `a${i}: id`)} } }`], limits.aliases, 20_000],
    cost: [(count) => [`{ item ${nest(count - 1, '{ item_by_parent_id ', '{ id }', '}')} }`], 8, 19],
    filterDepth: [
      (count) => [byFilter, { w: JSON.parse(nest(count - 1, '{"_not":', '{}', '}')) }],
      limits.filterDepth,
      2000,
    ],
    listLength: [(count) => [byFilter, { w: { id: { _in: ids(count) } } }], limits.listLength, 1_500_000],
    rows: [(count) => [`{ many(limit: ${count}) { n } }`], limits.rows, 5_000_000],
    resultBytes: [(count) => [`{ wide(limit: ${count}) { body } }`], 4, 400],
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
    ['tokens', limits.tokens + 1],
    ['depth', limits.depth + 1],
    ['aliases', limits.aliases + 1],
    ['cost', 9],
    ['filterDepth', limits.filterDepth + 1],
    ['listLength', limits.listLength + 1],
    ['rows', limits.rows + 1],
    ['resultBytes', 5],
  ])('%s refuses one more, and names itself', async (limit, size) => {
    const { errors } = await transports.HTTP(server.url, ...cases[limit][0](size));
    expect(errors[0].message).toContain(`limits.${limit}`);
  });

  test('aliases do not multiply the rows that are allowed', async () => {
    const copies = (field) => times(limits.aliases / 2, (i) => `a${i}: ${field}`);
    for (const selection of [
      `many(limit: 1000) { ${copies('n')} }`,
      `many_aggregate(limit: 1000) { ${copies('nodes { n }')} }`,
    ]) {
      expect(codeOf(await server.request(`{ ${selection} }`))).toBe('LIMIT_EXCEEDED');
    }
  });

  test('aliases do not multiply a large value', async () => {
    const copies = (field) => times(400, (i) => `a${i}: ${field}`);
    const tooLarge = {
      errors: [expect.objectContaining({ extensions: expect.objectContaining({ limit: 'resultBytes' }) })],
    };
    for (const document of [`{ essay { ${copies('body')} } }`, `{ ${copies('essay { body }')} }`])
      expect(await server.request(document)).toMatchObject({
        errors: expect.arrayContaining(tooLarge.errors),
      });

    const client = socketClient(server.url);
    onTestFinished(() => client.dispose());
    const first = (selection) =>
      subscribeWith(client, `subscription { essay_changes { ${selection} } }`).next();
    expect(await first(`inserted { ${copies('body')} }`)).toMatchObject(tooLarge);
    const plain = await first('inserted { body } updated { body } deleted { body }');
    expect(plain.data.essay_changes.inserted[0].body).toHaveLength(2_000_000);
  });

  test('rows counts linked rows, and a mutation that returns too many stores nothing', async () => {
    const insert = (count, selection) =>
      server.request(
        `mutation ($rows: [item_insert_input!]!) { insert_item(objects: $rows) { returning { ${selection} } } }`,
        {
          rows: ids(count).map((id) => ({ id: id + 2, parent_id: 1 })),
        },
      );
    expect(codeOf(await insert(limits.rows + 1, 'id'))).toBe('LIMIT_EXCEEDED');
    expect(codeOf(await insert(40, 'parent { item_by_parent_id { id } }'))).toBe('LIMIT_EXCEEDED');
    expect(await database.sql('SELECT id FROM item')).toEqual([{ id: '1' }]);
  });

  test.each([
    ['documents', (index) => [`subscription { item { a${index}: id ${times(20_000, () => 'id')} } }`]],
    [
      'variables',
      (index) => [`subscription ${byFilter}`, { w: { _not: { data: { _eq: String(index).repeat(2e6) } } } }],
    ],
  ])(
    'subscriptions with large %s are refused before they fill the heap, until some end',
    async (_, build) => {
      const client = socketClient(server.url);
      onTestFinished(() => client.dispose());
      const feeds = [];
      const codeOfNext = async () => {
        feeds.push(subscribeWith(client, ...build(feeds.length)));
        return codeOf(await feeds.at(-1).next());
      };
      let code;
      while (!(code = await codeOfNext()));
      expect([code, feeds.length > 3, feeds.length < 20]).toEqual(['LIMIT_EXCEEDED', true, true]);
      expect(codeOf(await subscribeWith(client, 'subscription { item { id } }').next())).toBeUndefined();
      for (const feed of feeds) feed.close();
      expect(await codeOfNext()).toBeUndefined();
    },
  );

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

  test('JSON of just fewer parts than that is parsed', async () => {
    const response = await send(
      `{"query":"{ __typename }","variables":{"v":[${'{},'.repeat(limits.cost - 10)}{}]}}`,
    );
    expect(await response.json()).toEqual({ data: { __typename: 'Query' } });
  });

  test('many large documents do not pile up', async () => {
    for (let index = 0; index < 60; index++) {
      const query = `query q${index} { __typename ${' '.repeat(1_900_000)} } # é字`;
      expect(await server.request(query)).toEqual({ data: { __typename: 'Query' } });
    }
  });
});

test('the embedded database gets out of a runaway statement, and keeps its subscribers', async () => {
  const embedded = await createDatabase(
    'embedded',
    `${tables} CREATE VIEW endless AS WITH RECURSIVE r AS (SELECT 1 AS n UNION ALL SELECT n FROM r) SELECT max(n) FROM r`,
  );
  onTestFinished(embedded.drop);
  const server = await serveForTest(embedded, { limits: { statementTimeoutMs: 3000 } }, 'dev');
  const bystander = clientsOf(server.url).subscribe('subscription { beat { n } }');
  onTestFinished(bystander.close);
  await bystander.next();
  expect(codeOf(await transports['a socket'](server.url, '{ endless { max } }'))).toBe('LIMIT_EXCEEDED');
  await server.request('mutation { update_beat(where: {}, _inc: { n: 1 }) { affected_rows } }');
  expect(await bystander.next()).toEqual({ data: { beat: [{ n: 1 }] } });
});
