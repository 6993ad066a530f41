import { describe, expect, it, onTestFinished } from 'vitest';
import { startCli } from '../support/cli.js';
import { socketClient, subscribeWith } from '../support/clients.js';
import { createDatabase } from '../support/databases.js';
import { batchOf } from '../support/mirror.js';
import { appWith, itemSql, rawSocket } from './support.js';

const list = 'subscription { item { id } }';

it('forgets subscribers who leave before or after their first result', async () => {
  const app = await appWith(itemSql);
  const queryOf = (n) =>
    n % 4 < 2
      ? `subscription { item(limit: ${n % 10}) { id } }`
      : `subscription { item_changes(where: { id: { _eq: ${n % 10} } }) ${batchOf('id')} }`;
  const clients = await Promise.all(Array.from({ length: 100 }, () => rawSocket(app.url)));
  await Promise.all(
    clients.map(async ({ subscribe, send, messages, socket }, n) => {
      subscribe('1', queryOf(n));
      if (n % 2 === 0) await messages.next();
      if (n % 3 === 0) send({ id: '1', type: 'complete' });
      else socket.close();
      if (n % 3 === 0) send({ type: 'ping' });
      if (n % 3 === 0) await messages.until(({ type }) => type === 'pong');
    }),
  );
  await expect.poll(() => app.inner.gateway.stats()).toMatchObject({ subscribers: 0, cohorts: 0 });
  await expect.poll(async () => (await app.inner.engine.stats()).cursors).toBe(0);
});

it('drops a socket that answers no ping', async () => {
  const app = await appWith(itemSql, { config: { limits: { pingIntervalMs: 1000 } } });
  const dead = await rawSocket(app.url, { autoPong: false });
  dead.subscribe('1', list);
  expect(await dead.closed).toBe(1006);
  await expect.poll(() => app.inner.gateway.stats().subscribers).toBe(0);
});

describe('graphql-transport-ws', () => {
  it('closes with the code that the protocol gives each breach', async () => {
    const { url } = await appWith(itemSql);
    const codeAfter = async (init, breach) => {
      const client = await rawSocket(url, { init });
      breach(client);
      return client.closed;
    };
    expect(
      await Promise.all([
        codeAfter(false, ({ subscribe }) => subscribe('1', list)),
        codeAfter(true, ({ send }) => send({ type: 'connection_init' })),
        codeAfter(true, ({ subscribe }) => [1, 2].forEach(() => subscribe('1', list))),
        codeAfter(true, ({ socket }) => socket.send('not JSON')),
        codeAfter(true, ({ send }) => send({ type: 'next', id: '1', payload: {} })),
      ]),
    ).toEqual([4401, 4429, 4409, 4400, 4400]);
  });

  it('answers queries, mutations and mistakes on a socket that stays usable', async () => {
    const app = await appWith(itemSql);
    const client = socketClient(app.url, {}, { lazy: false });
    const first = (query, variables = {}) => subscribeWith(client, query, variables).next();
    const codeOf = async (query, variables = {}) => (await first(query, variables)).errors[0].extensions.code;
    expect(await codeOf('subscription {')).toBe('GRAPHQL_PARSE_FAILED');
    expect(await codeOf('subscription { missing }')).toBe('GRAPHQL_VALIDATION_FAILED');
    expect(await codeOf('subscription { item(limit: -1) { id } }')).toBe('BAD_USER_INPUT');
    expect(await codeOf('subscription ($n: Int) { item(limit: $n) { id } }', { n: 'x' })).toBe(
      'BAD_USER_INPUT',
    );
    for (const field of ['item', 'item_changes']) {
      const query = `subscription ($id: Int) { ${field}(where: { id: { _eq: $id } }) { __typename } }`;
      expect([await codeOf(query), await codeOf(query, { id: null })]).toEqual([
        'BAD_USER_INPUT',
        'BAD_USER_INPUT',
      ]);
    }
    expect(await first('mutation { insert_item_one(object: { id: 1 }) { id } }')).toEqual({
      data: { insert_item_one: { id: 1 } },
    });
    expect(await first('{ item { id } }')).toEqual({ data: { item: [{ id: 1 }] } });
    await client.dispose();
  });

  it('frames payloads on both sides of each length boundary', async () => {
    const app = await appWith(`${itemSql} INSERT INTO item VALUES (1, '')`);
    const { subscribe, messages } = await rawSocket(app.url);
    subscribe('ü', 'subscription { item { label } }');
    const empty = Buffer.byteLength(JSON.stringify(await messages.next()));
    for (const bytes of [125, 126, 65_535, 65_536]) {
      const label = 'x'.repeat(bytes - empty);
      await app.sql('UPDATE item SET label = $1', [label]);
      expect(await messages.next()).toEqual({
        id: 'ü',
        type: 'next',
        payload: { data: { item: [{ label }] } },
      });
    }
  });
});

it("ends the source of a user's own subscription field when its subscriber leaves", async () => {
  let ended = false;
  const source = () => ({
    values: [1],
    [Symbol.asyncIterator]() {
      return this;
    },
    next() {
      return this.values.length > 0 ? Promise.resolve({ value: this.values.pop() }) : new Promise(() => {});
    },
    return: async () => ({ done: (ended = true) }),
  });
  const app = await appWith(itemSql, {
    extend: (builder) =>
      builder.subscriptionField('tick', (t) => t.int({ subscribe: source, resolve: (n) => n })),
  });
  const feed = app.subscribe('subscription { tick }');
  expect(await feed.next()).toEqual({ data: { tick: 1 } });
  feed.close();
  await expect.poll(() => ended).toBe(true);
});

it('on SIGTERM answers what is in flight, then closes sockets with a code that clients retry', async () => {
  const database = await createDatabase('postgres', itemSql);
  onTestFinished(database.drop);
  const server = await startCli(['dev', '--database', database.url!]);
  const [idle, busy, holder] = await Promise.all([
    rawSocket(server.url),
    rawSocket(server.url),
    database.connect(),
  ]);
  idle.subscribe('1', list);
  await idle.messages.next();
  await holder.query('BEGIN; INSERT INTO item VALUES (1)');
  busy.subscribe('1', 'mutation { insert_item_one(object: { id: 1 }) { id } }');
  await expect
    .poll(
      async () =>
        (
          await database.sql(
            `SELECT FROM pg_stat_activity WHERE wait_event = 'transactionid' AND datname = current_database()`,
          )
        ).length,
    )
    .toBe(1);

  const exited = server.stop('SIGTERM');
  expect(await idle.closed).toBe(1012);
  await holder.query('ROLLBACK');
  expect((await busy.messages.next()).payload).toEqual({ data: { insert_item_one: { id: 1 } } });
  expect(await busy.closed).toBe(1012);
  expect((await exited).code).toBe(0);
});
