import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { followChanges } from '../../src/client/index.js';
import { startApp, type TestApp } from '../support/app.js';
import { Queue } from '../support/clients.js';
import { addTasks, newList, openSocket, Tasks, tasksSql } from './support.js';

let app: TestApp;
beforeAll(async () => {
  app = await startApp('postgres', { sql: tasksSql });
});
afterAll(() => app.stop());

function createStore(cursor = null) {
  const saves = new Queue<string>();
  return { saves, load: async () => cursor, save: async (next) => saves.push((cursor = next)) };
}

function startWorker(list, store, handle = () => {}) {
  const titles = new Queue<string>();
  const stopping = new AbortController();
  const socket = openSocket(app.url);
  const done = followChanges(socket, Tasks, {
    variables: { list, snapshot: false },
    store,
    signal: stopping.signal,
    async onChanges({ inserted }) {
      await handle();
      for (const { title } of inserted) titles.push(title);
    },
  });
  const stop = () => (stopping.abort(), done);
  onTestFinished(() => stop().catch(() => {}));
  return { titles, socket, done, stop };
}

test('a worker that was away gets what it missed, and nothing twice', async () => {
  const [list, store] = [newList(), createStore()];
  await addTasks(app, list, 'before it ever ran');
  const first = startWorker(list, store);
  await store.saves.next();
  await addTasks(app, list, 'a');
  expect(await first.titles.next()).toBe('a');
  await first.stop();

  await addTasks(app, list, 'b');
  expect(await startWorker(list, store).titles.next()).toBe('b');
});

test('changes whose handling failed come again', async () => {
  const [list, store] = [newList(), createStore()];
  const first = startWorker(list, store, () => Promise.reject(new Error('The mail server is down.')));
  const failed = first.done.catch((error) => error.message);
  await store.saves.next();
  await addTasks(app, list, 'a');
  expect(await failed).toBe('The mail server is down.');
  expect(await startWorker(list, store).titles.next()).toBe('a');
});

test('a cursor that cannot be resumed is an error, not a gap', async () => {
  await expect(startWorker(newList(), createStore('of another database')).done).rejects.toMatchObject({
    code: 'CURSOR_EXPIRED',
  });
});

test('a slow worker leaves the stream instead of hoarding it, and still misses nothing', async () => {
  const [list, store] = [newList(), createStore()];
  let release;
  const held = new Promise((resolve) => (release = resolve));
  const worker = startWorker(list, store, () => held);
  await store.saves.next();
  let left = false;
  worker.socket.on('closed', () => (left = true));

  const written = [];
  while (!left) {
    written.push(`task ${written.length}`);
    await addTasks(app, list, written.at(-1));
  }
  await addTasks(app, list, 'last');
  release();
  await expect.poll(() => worker.titles.items.toSorted()).toEqual([...written, 'last'].sort());
});
