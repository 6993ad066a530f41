import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSchema, lexicographicSortSchema, parse, printSchema } from 'graphql';
import { createPinia } from 'pinia';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { startApp, type TestApp } from '../support/app.js';
import { runCli } from '../support/cli.js';
import { projectOf, runTool } from './recipes.js';
import { statesOf, titlesOf } from './support.js';

let app: TestApp;
let project: string;
const load = (name, folder = project) => import(join(folder, name));
const generate = (...flags) =>
  runCli(['generate', '--database', app.database.url, ...flags], { cwd: project });
const rows = [
  { list: 'home', id: 1, title: 'Sweep' },
  { list: 'work', id: 1, title: 'Ship' },
];

beforeAll(async () => {
  const { default: config } = await load('viewtide.config.ts', projectOf('clients.md'));
  app = await startApp('postgres', { config });
  await app.sql(`INSERT INTO task VALUES ('home', 1, 'Sweep'), ('work', 1, 'Ship')`);
  project = projectOf('clients.md', (code) => code.replaceAll('localhost:4000', new URL(app.url).host));
  expect(await generate()).toMatchObject({ code: 0 });
  expect(runTool(project, 'graphql-codegen')).toMatchObject({ status: 0 });
});
afterAll(async () => {
  await (await load('socket.ts')).socket.dispose();
  await app.stop();
});

test('the recipes compile', () => {
  expect(runTool(project, 'tsc')).toEqual({ status: 0, output: '' });
});

test('Apollo keeps rows with one id and different keys apart, and accepts rows without their key', async () => {
  const [{ apollo }, { Tasks }] = [await load('apollo.ts'), await load('operations.ts')];
  await apollo.query({ query: Tasks });
  expect(apollo.readQuery({ query: Tasks }).task).toMatchObject(rows);

  const rename =
    'mutation ($title: String) { update_task_by_pk(pk_columns: { list: "work", id: 1 }, _set: { title: $title }) { list id title } }';
  for (const title of ['Rest', 'Ship']) {
    await apollo.mutate({ mutation: parse(rename), variables: { title } });
    expect(apollo.readQuery({ query: Tasks }).task).toMatchObject([rows[0], { title }]);
  }
  const query = parse(
    '{ task(order_by: { list: asc }) { id title } task_aggregate { aggregate { min { id } max { id } } } }',
  );
  await apollo.query({ query });
  expect(apollo.readQuery({ query }).task).toMatchObject([{ title: 'Sweep' }, { title: 'Ship' }]);
});

test("urql's Graphcache keeps them apart too, without a warning", async () => {
  const warn = vi.spyOn(console, 'warn');
  const [{ urql }, { Tasks }] = [await load('urql.ts'), await load('operations.ts')];
  await urql.query(Tasks, {});
  expect((await urql.query(Tasks, {}, { requestPolicy: 'cache-only' })).data.task).toMatchObject(rows);
  const { data } = await urql.query('{ task_aggregate { aggregate { count } nodes { title } } }', {});
  expect(data.task_aggregate.nodes).toHaveLength(2);
  expect(warn).not.toHaveBeenCalled();
});

test('graphql-ws follows a live query', async () => {
  const counts = (await load('count.ts')).taskCounts();
  expect((await counts.next()).value).toBe(2);
  await app.sql(`INSERT INTO task VALUES ('work', 2, 'Test')`);
  expect((await counts.next()).value).toBe(3);
  await counts.return();
});

test('the live lists hold the rows', async () => {
  const states = statesOf((await load('home-tasks.ts')).homeTasks);
  expect(titlesOf(await states.until(({ loading }) => !loading))).toEqual(['Sweep']);
  const { TaskList } = await load('task-list.tsx');
  expect(renderToString(createElement(TaskList, { list: 'home' }))).toBe('<ul aria-busy="true"></ul>');

  const { useTasks } = await load('task-store.ts');
  const pinia = createPinia();
  vi.stubGlobal('window', {});
  const store = useTasks(pinia);
  vi.unstubAllGlobals();
  onTestFinished(() => store.$dispose());
  await expect.poll(() => titlesOf(store)).toEqual(['Sweep']);
});

test('the worker continues where it stopped', async () => {
  const { announceTasks } = await load('worker.ts');
  const file = join(project, 'cursor');
  const [first, second] = [new AbortController(), new AbortController()];
  const announced = [];
  const firstRun = announceTasks((title) => announced.push(title), file, first.signal);
  await expect.poll(() => existsSync(file)).toBe(true);
  first.abort();
  await firstRun;

  await app.sql(`INSERT INTO task VALUES ('home', 2, 'Cook')`);
  await announceTasks((title) => announced.push(title) && second.abort(), file, second.signal);
  expect(announced).toEqual(['Cook']);
});

describe('generated files', () => {
  test('codegen refuses a field that the schema lacks', () => {
    appendFileSync(join(project, 'operations.ts'), 'graphql(`query Wrong { task { titel } }`);');
    expect(runTool(project, 'graphql-codegen')).toMatchObject({
      status: 1,
      output: expect.stringContaining('"titel"'),
    });
  });

  test('the SDL is sorted, and the config alone gives the same files as the database', async () => {
    const sdl = readFileSync(join(project, 'schema/schema.graphql'), 'utf8');
    expect(`${printSchema(lexicographicSortSchema(buildSchema(sdl)))}\n`).toBe(sdl);
    expect(await runCli(['generate', '--check'], { cwd: project })).toMatchObject({ code: 0 });
    expect(existsSync(join(project, '.viewtide'))).toBe(false);
  });

  test('--check names a stale file, and leaves it as it is', async () => {
    const file = join(project, 'schema/scalars.json');
    writeFileSync(file, 'stale');
    expect(await generate('--check')).toMatchObject({
      code: 1,
      stderr: 'Out of date: schema/scalars.json. Run "viewtide generate".\n',
    });
    expect(readFileSync(file, 'utf8')).toBe('stale');
  });
});
