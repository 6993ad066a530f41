import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import type { TableConfig } from '../../src/config/config.js';
import { engines, openWorkbench, type Workbench } from '../views/workbench.js';
import { describeSchema, stepsOf } from './support.js';

describe.each(engines)('pushing tables on %s', (engine) => {
  let bench: Workbench;
  beforeAll(async () => void (bench = await openWorkbench(engine)));
  afterAll(() => bench.close());
  beforeEach(() => bench.wipe());

  const docs = (columns: Record<string, string>, more: Partial<TableConfig> = {}) => ({
    tables: { docs: { columns: { id: 'int', ...columns }, primaryKey: ['id'], ...more } },
  });

  it('creates tables in the order of their references, and then has nothing to do', async () => {
    const config = {
      tables: {
        posts: {
          columns: { id: 'serial primary key', author: 'int references users' },
          indexes: [{ columns: ['author'] }],
        },
        users: { columns: { id: 'int', name: `text not null default 'a;b' -- why` }, primaryKey: ['id'] },
      },
      views: { per_author: 'SELECT author, count(*) FROM posts GROUP BY author;' },
    };
    const pending = (await bench.pending(config)).map(({ description }) => description);
    expect(pending).toEqual([
      'Install the change log in the schema "viewtide"',
      'Create the list of declared tables and views',
      'Create table public.users',
      'Create table public.posts',
      expect.stringMatching(/^Create index posts_author_\w+ on public.posts$/),
      'Create view public.per_author',
    ]);
    expect(stepsOf(await bench.push(config))).toEqual(expect.arrayContaining(pending));
    expect(await bench.sql('INSERT INTO users VALUES (1) RETURNING name')).toEqual([{ name: 'a;b' }]);
    expect(await bench.push(config)).toEqual({ steps: [], skipped: [] });
    expect(await bench.pending(config)).toEqual([]);
  });

  it('adds columns and indexes, and widens a type, with no flag', async () => {
    await bench.push(docs({ n: 'int', title: 'varchar(3)' }));
    await bench.sql(`INSERT INTO docs VALUES (1, 2, 'abc')`);
    const wider = docs(
      { n: 'bigint not null check (n > 0)', title: 'text unique', org: `text default 'x'` },
      { indexes: [{ columns: ['org'] }] },
    );
    await bench.push(wider);
    await bench.sql(`INSERT INTO docs VALUES (2, 3000000000, 'abcd')`);
    expect(await bench.images('TABLE docs')).toEqual(['(1,2,abc,x)', '(2,3000000000,abcd,x)']);
    await expect(bench.sql('INSERT INTO docs VALUES (3, 0)')).rejects.toThrow(/check constraint/);
    await expect(bench.sql(`INSERT INTO docs VALUES (3, 1, 'abc')`)).rejects.toThrow(/duplicate key/);
    expect(await bench.pending(wider)).toEqual([]);

    await bench.push(docs({ n: 'bigint', title: 'text', org: 'text' }));
    await bench.sql(`INSERT INTO docs VALUES (3, 0, 'abc'), (4, NULL, 'abc')`);
    expect(await bench.sql(`SELECT indexname FROM pg_indexes WHERE tablename = 'docs'`)).toEqual([
      { indexname: 'docs_pkey' },
    ]);
  });

  it.each([
    ['Drop column public.docs.title', docs({ n: 'bigint' })],
    ['Change column public.docs.n from "bigint" to "int"', docs({ n: 'int', title: 'text' })],
    [
      'Change column public.docs.title from "text" to "varchar(5)"',
      docs({ n: 'bigint', title: 'varchar(5)' }),
    ],
    ['Drop table public.docs', {}],
  ])('needs --allow-drop for: %s', async (description, config) => {
    await bench.push(docs({ n: 'bigint', title: 'text' }));
    await bench.sql(`INSERT INTO docs VALUES (1, 2, 'abc')`);
    const before = await describeSchema(bench);
    await expect(bench.push(config)).rejects.toThrow(
      `This push would lose data, so nothing was changed:\n  ${description}\nIf that is what you want, run "viewtide push --allow-drop".`,
    );
    expect((await bench.push(config, { dryRun: true })).steps).toMatchObject([
      { description, losesData: true },
    ]);
    expect(await describeSchema(bench)).toEqual(before);
    expect(await bench.images('TABLE docs')).toEqual(['(1,2,abc)']);

    await bench.push(config, { allowDrop: true });
    expect(await describeSchema(bench)).not.toEqual(before);
    expect(await bench.pending(config)).toEqual([]);
  });

  it.each(['varchar(2)', 'char(2)'])('does not cut text to fit %s, even with --allow-drop', async (title) => {
    await bench.push(docs({ title: 'text' }));
    await bench.sql(`INSERT INTO docs VALUES (1, 'abc')`);
    await expect(bench.push(docs({ title }), { allowDrop: true })).rejects.toThrow(/too long/);
    expect(await bench.images('TABLE docs')).toEqual(['(1,abc)']);
  });

  it('reports in a dry run the SQL that a push then runs, and changes nothing', async () => {
    const config = {
      ...docs({ n: 'int' }),
      views: { top: 'SELECT n, count(*) FROM docs GROUP BY n ORDER BY 2 LIMIT 3' },
    };
    const before = await describeSchema(bench);
    const planned = await bench.push(config, { dryRun: true });
    expect(await describeSchema(bench)).toEqual(before);
    expect(planned.steps.flatMap(({ sql }) => sql)).toContain(
      'CREATE TABLE "public"."docs" ("id" int, "n" int, PRIMARY KEY ("id"))',
    );
    expect(await bench.push(config)).toEqual(planned);
  });

  it('does not fill a new column in a dry run', async () => {
    await bench.push(docs({}));
    await bench.sql('CREATE SEQUENCE calls; INSERT INTO docs VALUES (1)');
    await bench.push(
      { ...docs({ n: `int default nextval('calls')` }), views: { ns: 'SELECT n FROM docs' } },
      { dryRun: true },
    );
    expect(await bench.sql('SELECT is_called FROM calls')).toEqual([{ is_called: 'f' }]);
  });

  it('leaves alone the tables, columns and indexes that it did not create', async () => {
    await bench.sql('CREATE TABLE mine (id int, note text); CREATE INDEX mine_note ON mine (note)');
    const mine = { columns: { id: 'integer' }, indexes: [{ columns: ['id'] }] };
    const { skipped } = await bench.push({ tables: { ...docs({}).tables, mine } });
    expect(skipped).toMatchObject([{ name: 'public.mine' }]);
    await expect(
      bench.push({ tables: { mine: { columns: { id: 'text' } } } }, { allowDrop: true }),
    ).rejects.toThrow(
      'Table public.mine has "id" as integer, not text. Viewtide changes only what it created',
    );

    await bench.sql('ALTER TABLE docs ADD by_hand int; CREATE INDEX by_hand ON docs (by_hand)');
    const before = await describeSchema(bench);
    expect((await bench.push(docs({}), { allowDrop: true })).steps).toEqual([]);
    expect(await describeSchema(bench)).toEqual(before);
  });

  it('does not drop a table from under a view of the user', async () => {
    await bench.push(docs({}));
    await bench.sql('CREATE VIEW mine AS TABLE docs');
    await expect(bench.push({}, { allowDrop: true })).rejects.toThrow(/Drop or change them first: view mine/);
  });

  it.each([
    [docs({ n: 'integr' }), /Cannot create table public.docs: type "integr" does not exist/],
    [docs({ n: 'int, m int' }), /Column "n" of table "docs" holds more than one column/],
    [docs({ n: 'int); DROP TABLE x; CREATE TABLE y (z int' }), /holds more than one column/],
    [docs({ n: 'int not' }), /Column "n" of table "docs" is not valid SQL/],
    [docs({ title: 'text' }, { indexes: [{ columns: ['titel'] }] }), /"titel".*Did you mean "title"/s],
    [docs({ n: 'int' }, { indexes: [{ columns: ['n'], using: 'hnsw' }] }), /not a vector\(n\)/],
  ])('refuses a bad table and applies nothing: %#', async (config, message) => {
    const before = await describeSchema(bench);
    const pushed = async () => bench.push({ tables: { good: { columns: { id: 'int' } }, ...config.tables } });
    await expect(pushed()).rejects.toMatchObject({
      name: 'ConfigError',
      message: expect.stringMatching(message),
    });
    expect(await describeSchema(bench)).toEqual(before);
  });

  it('makes vector indexes on tables and views, or says that pgvector is missing', async () => {
    const indexes = [{ columns: ['v'], using: 'hnsw', metric: 'cosine' }] as const;
    const config = {
      ...docs({ org: 'text', v: 'vector(2)' }, { indexes }),
      views: {
        centres: { query: 'SELECT org, avg(v)::vector(2) AS v FROM docs GROUP BY org', indexes },
        copies: 'SELECT v FROM docs',
      },
    };
    if (engine === 'postgres') return expect(bench.push(config)).rejects.toThrow(/has no pgvector/);
    await bench.push(config);
    await bench.sql(`INSERT INTO docs VALUES (1, 'a', '[1,0]'), (2, 'a', '[0,1]')`);
    await bench.catchUp();
    expect(await bench.rowsOf('centres')).toEqual([['a', '[0.5,0.5]']]);
    expect(await bench.rowsOf('copies')).toEqual([['[0,1]'], ['[1,0]']]);
    expect((await bench.declared('centres')).status).toMatch(/^keyed/);
    expect(
      await bench.sql(
        `SELECT tablename FROM pg_indexes WHERE indexdef LIKE '%hnsw (v vector_cosine_ops)' ORDER BY 1`,
      ),
    ).toEqual([{ tablename: 'centres' }, { tablename: 'docs' }]);
  });
});
