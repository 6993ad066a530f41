import { afterAll, beforeAll, expect, it } from 'vitest';
import type { Config } from '../../src/config/config.js';
import { everything } from '../../src/plan/filter.js';
import { allRows } from '../../src/plan/read.js';
import { serveDatabase, startApp, type TestApp } from '../support/app.js';
import { risingwave } from './target.js';

const config: Config = {
  tables: {
    shelf: { columns: { id: 'int', label: 'text' }, primaryKey: ['id'] },
    visit: { columns: { shelf_id: 'int' } },
    book: {
      columns: {
        id: 'int',
        shelf_id: 'int',
        title: 'text',
        pages: 'int',
        lent: 'boolean',
        tags: 'text[]',
        data: 'jsonb',
        due: 'timestamptz',
      },
      primaryKey: ['id'],
    },
  },
  relations: {
    shelf: {
      links: {
        books: { to: 'book', on: { id: 'shelf_id' }, many: true },
        visits: { to: 'visit', on: { id: 'shelf_id' }, many: true },
      },
    },
    book: { links: { shelf: { to: 'shelf', on: { shelf_id: 'id' } } } },
  },
};

let [ours, postgres]: TestApp[] = [];

beforeAll(async () => {
  ours = await serveDatabase(await risingwave.create(), { config });
  postgres = await startApp('postgres', { config });
  for (const app of [ours, postgres]) {
    await app.sql(`INSERT INTO shelf VALUES (1, 'b'), (2, 'a'), (3, NULL)`);
    await app.sql('INSERT INTO visit VALUES (1), (1), (1), (2)');
    await app.sql(`INSERT INTO book VALUES
      (1, 1, 'dune', 400, true, '{a,b}', '{"k": 1}', '2001-01-01 00:00:00.12+00:00'),
      (2, 1, 'emma', NULL, false, '{b}', '{"j": [2]}', '2999-01-01 00:00:00+00:00'),
      (3, 2, 'it''s $1', 90, NULL, NULL, NULL, NULL),
      (4, NULL, 'kim', 90, true, '{}', '[]', '2002-01-01 00:00:00+02:00')`);
  }
});
afterAll(() => Promise.all([ours!.stop().then(ours!.database.drop), postgres!.stop()]));

const many = Array.from({ length: 100 }, (_, index) => index + 3);
const books = (where: string) => `book(where: { ${where} }, order_by: { id: asc }) { id due tags data }`;

it.each([
  books(`id: { _in: [${many}] }`),
  books('pages: { _nin: [90] }'),
  books(`title: { _eq: "it's $1" }`),
  books('title: { _iregex: "^EM" }'),
  books('tags: { _contains: ["a"] }'),
  books('tags: { _in: [["b"], []] }'),
  books('data: { _has_keys_any: ["j", "x"] }'),
  books('data: { _contains: { k: 1 } }'),
  books('due: { _lt: "2002-01-01T00:00:00Z" }'),
  books('_not: { shelf: { label: { _eq: "b" } } }'),
  'book(order_by: [{ shelf: { label: desc_nulls_last } }, { id: asc }], offset: 1) { id }',
  'book(distinct_on: pages, order_by: [{ pages: asc }, { id: desc }]) { id }',
  'shelf(order_by: [{ books_aggregate: { count: asc } }]) { id books_aggregate { aggregate { count max { title } } } }',
  'shelf(order_by: { id: asc }) { books(order_by: { pages: desc }, limit: 1, offset: 1) { id } }',
  'shelf(order_by: { id: asc }) { visits(limit: 1) { shelf_id } rest: visits(offset: 1) { shelf_id } }',
  'shelf(order_by: { id: asc }) { visits_aggregate(limit: 1) { aggregate { count } } }',
  'book_aggregate { aggregate { count(columns: [pages, lent], distinct: true) sum { pages } min { due } } }',
  'book_connection(order_by: { pages: asc }, last: 2) { totalCount edges { node { id } } }',
])('answers as PostgreSQL does: %s', async (field) => {
  expect(await ours!.data(`{ ${field} }`)).toEqual(await postgres!.data(`{ ${field} }`));
});

it('explains a bad pattern, a slow statement and a dropped table, in none of the words of the database', async () => {
  await ours!.sql('CREATE VIEW slow AS SELECT pg_sleep(30)::text AS nothing; CREATE TABLE gone (id int)');
  const app = await serveDatabase(ours!.database, {
    push: false,
    config: { limits: { statementTimeoutMs: 3000 } },
  });
  const refusal = async (query: string) => {
    const [{ extensions, message }] = (await app.request(query)).errors;
    return `${extensions.code}: ${message}`;
  };
  try {
    expect(await refusal('{ book(where: { title: { _regex: "(" } }) { id } }')).toMatch(
      /^BAD_USER_INPUT: [^\n]*$/,
    );
    expect(await refusal('{ slow { nothing } }')).toMatch(/^LIMIT_EXCEEDED: .*statementTimeoutMs/);

    const { engine } = app.inner;
    const relation = (await engine.introspect()).relations.find(({ name }) => name === 'gone')!;
    await ours!.sql('DROP TABLE gone CASCADE');
    const reading = engine.reader.select({ ...allRows(relation, everything), columns: relation.columns });
    await expect(reading).rejects.toMatchObject({ code: 'SCHEMA_CHANGED' });
  } finally {
    await app.stop();
  }
});
