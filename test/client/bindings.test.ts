import { Window } from 'happy-dom';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { startApp, type TestApp } from '../support/app.js';
import { addTasks, clientKinds, newList, openSocket, Tasks, tasksSql, titlesOf } from './support.js';

// Both frameworks look for a DOM as they load.
const window = new Window();
const dom = { window, document: window.document, Element: window.Element, SVGElement: window.SVGElement };
const useDom = () =>
  Object.entries({ ...dom, navigator: window.navigator }).forEach(([name, value]) =>
    vi.stubGlobal(name, value),
  );
useDom();
const { createElement, StrictMode } = await import('react');
const { createRoot } = await import('react-dom/client');
const reactServer = await import('react-dom/server');
const vue = await import('vue');
const vueServer = await import('vue/server-renderer');
const { createPinia, defineStore } = await import('pinia');
const { useLiveList: useReactList } = await import('../../src/client/react.js');
const { useLiveList: useVueList } = await import('../../src/client/vue.js');
vi.unstubAllGlobals();

let app: TestApp;
beforeAll(async () => {
  app = await startApp('postgres', { sql: tasksSql });
});
afterAll(() => app.stop());

async function setUp({ inBrowser = true } = {}) {
  if (inBrowser) useDom();
  onTestFinished(() => void vi.unstubAllGlobals());
  const lists = [newList(), newList()];
  await addTasks(app, lists[0], 'a');
  await addTasks(app, lists[1], 'z');
  const socket = openSocket(app.url);
  const closed = new Promise((resolve) => socket.on('closed', resolve));
  return { lists, socket, closed, subscribe: vi.spyOn(socket, 'subscribe') };
}

describe('React', () => {
  function List({ client, list, skip, seen }) {
    const state = useReactList({ ...client }, Tasks, { variables: { list }, key: 'id', skip });
    seen?.push(`${list} ${titlesOf(state)}`);
    return `[${state.loading ? 'loading' : state.connection} ${titlesOf(state)}]`;
  }

  test('two components under StrictMode share a stream, follow their variables, and leave it', async () => {
    const { lists, socket, closed, subscribe } = await setUp();
    const client = clientKinds.Apollo(socket);
    const element = window.document.createElement('div');
    const root = createRoot(element);
    const seen = [];
    const show = (props) => {
      const one = createElement(List, { client, seen, ...props });
      root.render(createElement(StrictMode, null, one, one));
    };
    const expectShown = async (text) => await expect.poll(() => element.textContent).toBe(text);

    show({ list: lists[0], skip: true });
    await expectShown('[closed ][closed ]');
    expect(subscribe).not.toHaveBeenCalled();
    show({ list: lists[0] });
    await expectShown('[live a][live a]');
    await addTasks(app, lists[0], 'b');
    await expectShown('[live a,b][live a,b]');
    expect(subscribe).toHaveBeenCalledTimes(1);

    show({ list: lists[1] });
    await expectShown('[live z][live z]');
    expect(seen).not.toContain(`${lists[1]} a,b`);
    root.unmount();
    expect(await closed).toMatchObject({ code: 1000 });
  });

  test('a server renders it as loading, and connects to nothing', async () => {
    const { lists, socket, subscribe } = await setUp({ inBrowser: false });
    expect(reactServer.renderToString(createElement(List, { client: socket, list: lists[0] }))).toBe(
      '[loading ]',
    );
    expect(subscribe).not.toHaveBeenCalled();
  });
});

describe('Vue', () => {
  test('a Pinia store follows its variables until it is disposed of', async () => {
    const { lists, socket, closed, subscribe } = await setUp();
    const variables = vue.reactive({ list: lists[0] });
    const useTasks = defineStore('tasks', () =>
      useVueList(clientKinds.urql(socket), Tasks, { variables, key: 'id' }),
    );
    const store = useTasks(createPinia());
    expect(store.loading).toBe(true);
    await expect.poll(() => titlesOf(store)).toEqual(['a']);
    await addTasks(app, lists[0], 'b');
    await expect.poll(() => titlesOf(store)).toEqual(['a', 'b']);
    expect(subscribe).toHaveBeenCalledTimes(1);

    variables.list = lists[1];
    await vue.nextTick();
    expect([store.rows, store.loading]).toEqual([[], true]);
    await expect.poll(() => [titlesOf(store), store.connection]).toEqual([['z'], 'live']);
    store.$dispose();
    expect(await closed).toMatchObject({ code: 1000 });
  });

  test('a server renders it as loading, and connects to nothing', async () => {
    const { lists, socket, subscribe } = await setUp({ inBrowser: false });
    const page = vue.createSSRApp({
      setup() {
        const { loading } = useVueList(socket, Tasks, { variables: { list: lists[0] }, key: 'id' });
        return () => `loading: ${loading.value}`;
      },
    });
    expect(await vueServer.renderToString(page)).toBe('loading: true');
    expect(subscribe).not.toHaveBeenCalled();
  });
});
