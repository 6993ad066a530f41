import { SignJWT } from 'jose';
import { expect, onTestFinished, test } from 'vitest';
import { liveList } from '../../src/client/index.js';
import { serveDatabase, startApp } from '../support/app.js';
import { createDatabase } from '../support/databases.js';
import { addTasks, clientKinds, openSocket, statesOf, Tasks, tasksSql, titlesOf } from './support.js';

const options = { variables: { list: 'mine' }, key: 'id' };
const isLive = ({ connection }) => connection === 'live';
const resetsOf = (socket) => socket.received.filter(({ data }) => data.task_changes.reset).length;

test('every client resumes after a restart, even where graphql-ws has given up', async () => {
  const database = await createDatabase('postgres', tasksSql);
  let app = await serveDatabase(database);
  onTestFinished(() => app.stop().then(database.drop));
  await addTasks(database, 'mine', 'before');
  const sockets = Object.keys(clientKinds).map(() => openSocket(app.url, { retryAttempts: 0 }));
  const lists = Object.values(clientKinds).map((over, index) =>
    statesOf(liveList(over(sockets[index]), Tasks, options)),
  );
  for (const states of lists) await states.until(isLive);

  const refused = sockets.map((socket) => new Promise((resolve) => socket.on('error', resolve)));
  await app.stop();
  await Promise.all(refused);
  await addTasks(database, 'mine', 'meanwhile');
  app = await serveDatabase(database, { port: Number(new URL(app.url).port) });

  for (const states of lists) {
    expect(await states.next()).toMatchObject({
      connection: 'reconnecting',
      error: undefined,
      rows: { length: 1 },
    });
    expect(titlesOf(await states.until(({ rows }) => rows.length > 1))).toEqual(['before', 'meanwhile']);
  }
  expect(sockets.map(resetsOf)).toEqual([1, 1, 1, 1]);
});

test('reports a refused token, and resumes with a new one when the old runs out', async () => {
  const secret = 'a secret of at least thirty-two bytes';
  const config = { jwt: { secret }, relations: { task: { filterBy: 'list' } } };
  const app = await startApp('postgres', { sql: tasksSql, config });
  onTestFinished(app.stop);
  const sign = (life) =>
    new SignJWT({ list: 'mine' })
      .setProtectedHeader({ alg: 'HS256' })
      .setExpirationTime(life)
      .sign(Buffer.from(secret));

  let token = async () => 'not a token';
  const socket = openSocket(app.url, {
    connectionParams: async () => ({ authorization: `Bearer ${await token()}` }),
  });
  const states = statesOf(liveList(socket, Tasks, options));
  expect(await states.until(({ error }) => error)).toMatchObject({ loading: false, error: { code: 4403 } });

  token = () => sign('2s');
  expect((await states.until(isLive)).error).toBeUndefined();
  token = () => addTasks(app, 'mine', 'between tokens').then(() => sign('1h'));
  expect(await states.next()).toMatchObject({ connection: 'reconnecting', error: undefined });
  expect(titlesOf(await states.until(({ rows }) => rows.length > 0))).toEqual(['between tokens']);
  expect(resetsOf(socket)).toBe(1);
});

test('waits for its turn when the server has too many sockets', async () => {
  const app = await startApp('postgres', { sql: tasksSql, config: { limits: { sockets: 1 } } });
  onTestFinished(app.stop);
  const first = statesOf(liveList(openSocket(app.url), Tasks, options));
  await first.until(isLive);

  const socket = openSocket(app.url, { retryAttempts: 0 });
  const turnedAway = new Promise((resolve) => socket.on('closed', resolve));
  const second = statesOf(liveList(socket, Tasks, options));
  expect(await turnedAway).toMatchObject({ code: 1013 });
  first.leave();
  expect(await second.until(({ loading }) => !loading)).toMatchObject({
    connection: 'live',
    error: undefined,
  });
});
