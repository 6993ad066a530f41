import { parse } from 'graphql';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { liveList } from '../../src/client/index.js';
import { startApp, type TestApp } from '../support/app.js';
import { startProxy } from '../support/proxy.js';
import {
  addTasks,
  clientKinds,
  newList,
  openSocket,
  statesOf,
  Tasks,
  tasksSql,
  titlesOf,
} from './support.js';

let app: TestApp;
beforeAll(async () => {
  app = await startApp('postgres', { sql: `${tasksSql}; CREATE TABLE tag (name text)` });
});
afterAll(() => app.stop());

const isLive = ({ connection }) => connection === 'live';
const isClosed = ({ connection }) => connection === 'closed';

describe.each(Object.entries(clientKinds))('over %s', (_, clientOver) => {
  const tasksIn = (list, socket) => liveList(clientOver(socket), Tasks, { variables: { list }, key: 'id' });

  test('follows inserts, updates and deletes, and keeps unchanged rows identical', async () => {
    const list = newList();
    const [, b, c] = await addTasks(app, list, 'a', 'b', 'c');
    const states = statesOf(tasksIn(list, openSocket(app.url)));
    expect(await states.next()).toEqual({ rows: [], loading: true, connection: 'connecting' });
    const first = await states.next();
    expect({ ...first, rows: titlesOf(first) }).toEqual({
      rows: ['a', 'b', 'c'],
      loading: false,
      connection: 'live',
    });

    await app.sql(`UPDATE task SET title = 'B' WHERE id = ${b}; DELETE FROM task WHERE id = ${c}`);
    const second = await states.next();
    expect(titlesOf(second)).toEqual(['B', 'a']);
    expect(first.rows).toContain(second.rows.find(({ title }) => title === 'a'));
    expect(titlesOf(first)).toEqual(['a', 'b', 'c']);
  });

  test('resumes from its latest cursor after each lost connection', async () => {
    const list = newList();
    const proxy = await startProxy(app.url);
    onTestFinished(proxy.stop);
    const socket = openSocket(proxy.url);
    const states = statesOf(tasksIn(list, socket));
    await states.until(isLive);

    for (const round of [1, 2, 3]) {
      await addTasks(app, list, `seen ${round}`);
      await states.until((state) => titlesOf(state).includes(`seen ${round}`));
      proxy.stall();
      await addTasks(app, list, `missed ${round}`);
      proxy.cut();
      await states.until(({ connection }) => connection === 'reconnecting');
      proxy.resume();
      const resumed = await states.until((state) => titlesOf(state).includes(`missed ${round}`));
      expect(resumed).toMatchObject({ connection: 'live', error: undefined, rows: { length: round * 2 } });
    }
    const batches = socket.received.map(({ data }) => data.task_changes);
    expect(batches.filter(({ reset }) => reset)).toHaveLength(1);
    expect(batches.flatMap(({ inserted }) => inserted)).toHaveLength(6);
  });

  test('shows no part of a transaction, even if the connection is lost in the middle of it', async () => {
    const list = newList();
    const socket = openSocket(app.url);
    const states = statesOf(tasksIn(list, socket));
    await states.until(isLive);
    let cuts = 0;
    const stopCutting = socket.on('message', ({ payload }) => {
      if (payload?.data?.task_changes.cursor !== null) return;
      stopCutting();
      cuts++;
      socket.terminate();
    });
    await addTasks(app, list, ...Array(1500).fill('x'.repeat(1000)));
    expect((await states.until(({ rows }) => rows.length > 0)).rows).toHaveLength(1500);
    expect(cuts).toBe(1);
  });

  test("ends with the server's error when it refuses the document", async () => {
    const document = parse(
      'subscription ($after: String) { task_changes(after: $after) { inserted { nope } } }',
    );
    const states = statesOf(liveList(clientOver(openSocket(app.url)), document, { key: 'id' }));
    expect(await states.until(isClosed)).toMatchObject({
      loading: false,
      error: { code: 'GRAPHQL_VALIDATION_FAILED', message: expect.stringContaining('"nope"') },
    });
  });

  test('keeps its rows, and tells why, when a change of schema ends it', async () => {
    const column = `c${Math.random().toString(36).slice(2)}`;
    await app.sql(`ALTER TABLE task ADD ${column} int`);
    await expect
      .poll(async () => (await app.request(`{ task(limit: 0) { ${column} } }`)).errors)
      .toBeUndefined();
    const list = newList();
    await addTasks(app, list, 'a');
    const document = parse(`subscription ($after: String) {
      task_changes(where: { list: { _eq: "${list}" } }, after: $after) {
        reset cursor inserted { id ${column} } updated { id ${column} } deleted { id }
      }
    }`);
    const states = statesOf(liveList(clientOver(openSocket(app.url)), document, { key: 'id' }));
    await states.until(isLive);
    await app.sql(`ALTER TABLE task DROP ${column}`);
    expect(await states.until(isClosed)).toMatchObject({
      rows: { length: 1 },
      error: { code: 'SCHEMA_CHANGED' },
    });
  });

  test('ends without an error when its socket is disposed of', async () => {
    const socket = openSocket(app.url);
    const states = statesOf(tasksIn(newList(), socket));
    await states.until(isLive);
    await socket.dispose();
    expect((await states.until(isClosed)).error).toBeUndefined();
  });
});

test('equal lists share one stream, which ends with its last listener', async () => {
  const list = newList();
  await addTasks(app, list, 'a');
  const socket = openSocket(app.url);
  const closed = new Promise((resolve) => socket.on('closed', resolve));
  const first = statesOf(liveList(socket, Tasks, { variables: { list, snapshot: true }, key: 'id' }));
  const { rows } = await first.until(isLive);
  const second = statesOf(liveList(socket, Tasks, { variables: { snapshot: true, list }, key: ['id'] }));
  expect((await second.next()).rows).toBe(rows);

  first.leave();
  await addTasks(app, list, 'b');
  expect(titlesOf(await second.next())).toEqual(['a', 'b']);
  expect(socket.received.flatMap(({ data }) => data.task_changes.inserted)).toHaveLength(2);
  second.leave();
  expect(await closed).toMatchObject({ code: 1000 });
});

test('counts equal rows of a relation with no key', async () => {
  await app.sql(`INSERT INTO tag VALUES ('x'), ('x'), ('y')`);
  const document = `subscription ($after: String) {
    tag_changes(after: $after) { reset cursor inserted { name } updated { name } deleted { name } }
  }`;
  const states = statesOf(liveList(openSocket(app.url), document, { key: null }));
  expect((await states.until(isLive)).rows).toHaveLength(3);
  await app.sql(`DELETE FROM tag WHERE ctid = (SELECT min(ctid) FROM tag WHERE name = 'x')`);
  expect((await states.next()).rows.map(({ name }) => name).sort()).toEqual(['x', 'y']);
});

test.each([
  ['task_changes { reset cursor }', 'id', /Declare \$after: String/],
  ['task_changes(after: $after) { reset inserted { id } }', 'id', /Select updated, deleted, cursor/],
  ['task_changes(after: $after) { ...Lists }', 'title', /Select the key "title"/],
  ['task_changes(after: $after) { ...Lists }', 'list', /does not tell the rows apart/],
])('names the cure for %s with key %s', async (field, key, message) => {
  await addTasks(app, newList(), 'a', 'b');
  const lists = 'reset cursor inserted { id list } updated { id list } deleted { id list }';
  const document = `subscription ($after: String) { ${field.replace('...Lists', lists)} }`;
  const states = statesOf(liveList(openSocket(app.url), document, { key }));
  expect((await states.until(isClosed)).error.message).toMatch(message);
});

test('refuses an Apollo client that comes without its socket', () => {
  const { apollo } = clientKinds.Apollo(openSocket(app.url));
  expect(() => statesOf(liveList(apollo, Tasks, { key: 'id' }))).toThrow('{ apollo, socket }');
});
