import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { exampleOperations } from '../../src/server/graphiql/examples.js';
import { serveDatabase, startApp } from '../support/app.js';
import { createDatabase } from '../support/databases.js';
import { call, notes } from './support.js';

describe('GraphiQL', () => {
  let database;
  beforeAll(async () => void (database = await createDatabase('postgres', notes)));
  afterAll(() => database.drop());

  test.each([
    ['dev', undefined, true],
    ['dev', false, false],
    ['serve', undefined, false],
    ['serve', true, true],
  ])('under %s with graphiql: %s is served: %s', async (mode, graphiql, served) => {
    const app = await serveDatabase(database, { mode, config: { server: { graphiql } } });
    onTestFinished(() => app.stop());
    const { headers, body } = await call(app.url, { headers: { accept: 'text/html,*/*;q=0.8' } });
    expect(headers['content-type'].startsWith('text/html')).toBe(served);
    expect(String(body).includes('subscription Live')).toBe(served);
  });

  test('shows the first example, unless its address holds a query', async () => {
    const app = await serveDatabase(database, { mode: 'dev' });
    onTestFinished(() => app.stop());
    const optionsAt = async (search) => {
      const { body } = await call(app.url + search, { headers: { accept: 'text/html' } });
      return JSON.parse(/\{"title":"Viewtide".*\}/.exec(body)[0]);
    };
    expect((await optionsAt('')).query).toContain('subscription Live {\n  notes(limit: 10)');
    expect((await optionsAt('?query=%7B')).query).toBeUndefined();
  });

  test("opens on operations that run on the user's own schema", async () => {
    const columns = { id: 'int', name: 'text', style: 'vector(3)', mood: 'vector(2)' };
    const app = await startApp('embedded', {
      config: {
        tables: { '2 players': { columns, primaryKey: ['id'] } },
        views: { top: 'SELECT name FROM "2 players" ORDER BY id LIMIT 3' },
      },
    });
    onTestFinished(() => app.stop());
    await app.sql(`INSERT INTO "2 players" VALUES (1, 'ada', '[1,2,3]', '[1,2]')`);

    const examples = exampleOperations(app.inner.schema);
    expect(examples.map((text) => /^\w+ \w+/m.exec(text)[0])).toEqual([
      'subscription Live',
      'query Nearest',
      'subscription Changes',
      'query Rows',
    ]);
    const results = await Promise.all(
      examples.map((text) => app.subscribe(text).until(({ data }) => data?.top?.length !== 0)),
    );
    expect(results.map(({ errors }) => errors)).toEqual(examples.map(() => undefined));
    expect(results[0].data).toEqual({ top: [{ name: 'ada' }] });
    expect(Object.values(results[1].data)).toEqual([
      [{ distance: expect.any(Number), node: { id: 1, name: 'ada' } }],
    ]);
  });
});
