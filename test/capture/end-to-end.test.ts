import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { engines, startApp, type TestApp } from '../support/app.js';

describe.each(engines)('a server on %s', (engine) => {
  let app: TestApp;
  beforeAll(async () => {
    app = await startApp(engine, {
      sql: `create table task (id int primary key, title text); insert into task values (1, 'first')`,
      config: { views: { total: 'select count(*) as n from task' } },
    });
  });
  afterAll(() => app?.stop());

  test('tells a live query, a change stream and a declared view of each write', async () => {
    expect(await app.data('{ task { id title } }')).toEqual({ task: [{ id: 1, title: 'first' }] });
    const live = app.subscribe('subscription { task(order_by: {id: asc}) { id } }');
    const stream = app.subscribe('subscription { task_changes { reset inserted { id } updated { title } } }');
    const total = app.subscribe('subscription { total { n } }');
    expect(await live.next()).toEqual({ data: { task: [{ id: 1 }] } });
    expect((await stream.next()).data.task_changes).toEqual({
      reset: true,
      inserted: [{ id: 1 }],
      updated: [],
    });
    expect(await total.next()).toEqual({ data: { total: [{ n: '1' }] } });

    await app.sql(`insert into task values (2, 'second')`);
    expect(await live.next()).toEqual({ data: { task: [{ id: 1 }, { id: 2 }] } });
    expect((await stream.next()).data.task_changes).toEqual({
      reset: false,
      inserted: [{ id: 2 }],
      updated: [],
    });
    expect(await total.next()).toEqual({ data: { total: [{ n: '2' }] } });

    await app.data('mutation { update_task_by_pk(pk_columns: {id: 2}, _set: {title: "new"}) { id } }');
    expect((await stream.next()).data.task_changes.updated).toEqual([{ title: 'new' }]);
  });

  test('serves a table that is created while it runs', async () => {
    await app.sql('create table later (id int primary key); insert into later values (7)');
    await expect
      .poll(() => app.request('{ later { id } }'), { timeout: 20_000 })
      .toEqual({ data: { later: [{ id: 7 }] } });
  });
});
