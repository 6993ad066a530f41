import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { engines, openWorkbench, type Workbench } from '../views/workbench.js';
import { describeSchema, stepsOf } from './support.js';

describe.each(engines)('pushing views on %s', (engine) => {
  let bench: Workbench;
  beforeAll(async () => void (bench = await openWorkbench(engine)));
  afterAll(() => bench.close());
  beforeEach(async () => {
    await bench.wipe();
    await bench.sql(
      `CREATE TABLE t (id int PRIMARY KEY, g text, score int); INSERT INTO t VALUES (1, 'a', 1), (2, 'a', 5)`,
    );
  });

  const totals = 'SELECT g, sum(score) AS total FROM t GROUP BY g';
  const doubled = 'SELECT g, total * 2 AS twice FROM totals';

  it.each([
    ['SELEC 1', 'View "bad" is not valid SQL: syntax error at or near "SELEC".'],
    [
      'SELECT scor FROM t',
      /^Cannot create view public.bad: column "scor" does not exist.*"t.score".* Nothing was changed\.$/,
    ],
    ["SELECT '完成',\ng,,\nid FROM t", /syntax error at or near ",", on line 2 of its query/],
    ['SELECT * FROM nowhere', /relation "nowhere" does not exist. Declare it under "tables"/],
    ['SELECT g, score FROM t GROUP BY g', /must appear in the GROUP BY clause/],
    ['SELECT sum(id), sum(score) FROM t', /column "sum" specified more than once.*AS/],
    ['SELECT 1 / (score - 1) AS x FROM t', /Cannot create view public.bad: division by zero/],
    ['SELECT $1 AS x', /no parameter \$1/],
    ['SELECT FROM t', /selects no column/],
    ['SELECT 1; DROP TABLE t', /must be exactly one SELECT/],
    ['DELETE FROM t RETURNING *', /must be exactly one SELECT/],
    ['WITH gone AS (DELETE FROM t RETURNING *) TABLE gone', /must only read/],
    ['SELECT * FROM t FOR UPDATE', /must only read/],
    ['SELECT * FROM bad', 'A view cannot read itself: "bad" → "bad".'],
    [{ query: totals, key: ['totl'] }, /has no column "totl".*Did you mean "total"/],
    [{ query: 'SELECT g FROM t', key: ['g'] }, /could not create unique index.*\(g\)=\(a\) is duplicated/],
  ])('refuses %j and applies nothing', async (bad, message) => {
    const before = await describeSchema(bench);
    const error = await bench
      .push({ tables: { good: { columns: { id: 'int' } } }, views: { totals, bad } })
      .catch((thrown) => thrown);
    expect(error.name).toBe('ConfigError');
    expect(error.message).toMatch(message);
    expect(await describeSchema(bench)).toEqual(before);
  });

  it("does not take over a user's relation", async () => {
    await expect(bench.push({ views: { t: 'SELECT 1 AS one' } })).rejects.toThrow(/Viewtide did not create/);
  });

  it('replaces a view and its dependants, and keeps them up afterwards', async () => {
    await bench.push({ views: { doubled, totals, other: 'SELECT id FROM t' } });
    const views = {
      doubled,
      totals: 'SELECT g, count(*) AS n, avg(score)::int AS total FROM t GROUP BY g',
      other: 'SELECT id FROM t',
    };
    const planned = await bench.push({ views }, { dryRun: true });
    expect(await bench.rowsOf('doubled')).toEqual([['a', '12']]);
    expect(await bench.push({ views })).toEqual(planned);
    expect(stepsOf(planned)).toEqual(['Replace view public.totals', 'Replace view public.doubled']);
    expect(await bench.rowsOf('doubled')).toEqual([['a', '6']]);

    await bench.sql(`INSERT INTO t VALUES (3, 'a', 9)`).then(bench.catchUp);
    expect([await bench.rowsOf('totals'), await bench.rowsOf('doubled')]).toEqual([
      [['a', '3', '5']],
      [['a', '10']],
    ]);
    expect(bench.refused).toEqual([]);
    expect(await bench.pending({ views })).toEqual([]);
  });

  it.each([
    'SELECT id, g FROM t',
    'SELECT id, g FROM t ORDER BY score DESC LIMIT 2',
    'SELECT id, g FROM t UNION ALL SELECT 0, NULL',
    'SELECT sum(id::float8)::int AS id, g FROM t GROUP BY g',
  ])('keeps a column in its place when another comes before it: %s', async (query) => {
    await bench.push({ views: { moved: 'SELECT g FROM t' } });
    await bench.push({ views: { moved: query } });
    await bench.sql(`INSERT INTO t VALUES (3, 'b', 9); DELETE FROM t WHERE id = 2`).then(bench.catchUp);
    expect((await bench.driver.query('TABLE moved')).columns.slice(0, 2)).toEqual(['g', 'id']);
    expect(await bench.images('SELECT id, g FROM moved')).toEqual(await bench.images(query));
    expect([bench.refused, await bench.pending({ views: { moved: query } })]).toEqual([[], []]);
  });

  it('keeps the old view where the new one, or a dependant of it, is wrong', async () => {
    await bench.push({ views: { totals, doubled } });
    await expect(bench.push({ views: { totals: 'SELECT g FROM t', doubled } })).rejects.toThrow(
      /Cannot replace view public.doubled: column "total" does not exist/,
    );
    await expect(bench.push({ views: { doubled } })).rejects.toThrow(/relation "totals" does not exist/);
    await bench.sql(`INSERT INTO t VALUES (3, 'a', 4)`).then(bench.catchUp);
    expect(await bench.rowsOf('doubled')).toEqual([['a', '20']]);
  });

  it('drops a view with no flag, and makes again one that was dropped by hand', async () => {
    await bench.push({ views: { totals } });
    const withOne = await describeSchema(bench);
    await bench.push({ views: { totals, top: `${totals} ORDER BY total LIMIT 1` } });
    expect(stepsOf(await bench.push({ views: { totals } }))).toEqual(['Drop view public.top']);
    expect(await describeSchema(bench)).toEqual(withOne);
    await bench.sql('DROP TABLE totals');
    await bench.push({ views: { totals } });
    expect(await bench.rowsOf('totals')).toEqual([['a', '6']]);
  });

  it('fills again only the views that a new column changes', async () => {
    const views = {
      everything: 'SELECT * FROM docs',
      above: 'SELECT count(*) FROM everything',
      ids: 'SELECT id FROM docs',
    };
    await bench.push({ tables: { docs: { columns: { id: 'int' } } }, views });
    await bench.sql('INSERT INTO docs VALUES (1)');
    const { steps } = await bench.push({
      tables: { docs: { columns: { id: 'int', n: 'int default 7' } } },
      views,
    });
    expect(steps.map(({ description, sql }) => [description, sql.length > 0])).toEqual([
      ['Add column public.docs.n', true],
      ['Recheck view public.everything', true],
      ['Recheck view public.above', true],
      ['Recheck view public.ids', false],
    ]);
    expect([await bench.rowsOf('everything'), await bench.rowsOf('ids')]).toEqual([[['1', '7']], [['1']]]);
  });

  it('puts views in the first schema, and follows a table that is not exposed', async () => {
    const config = { schemas: ['other'], views: { totals } };
    await bench.push(config);
    await bench.sql(`INSERT INTO t VALUES (3, 'a', 4)`).then(bench.catchUp);
    expect(await bench.images('TABLE other.totals')).toEqual(['(a,10)']);
    expect(await bench.pending(config)).toEqual([]);
  });

  it('repairs its own config, and leaves that of a later push alone', async () => {
    const repair = async () => stepsOf(await bench.push({ views: { totals } }, { repairOnly: true }));
    await bench.push({ views: { totals } });
    await bench.sql('ALTER TABLE t ALTER score TYPE bigint');
    expect(await repair()).toEqual(['Replace view public.totals']);
    await bench.push({ tables: { docs: { columns: { id: 'int' } } }, views: { totals, doubled } });
    await bench.sql('CREATE TABLE fresh (id int)');
    expect(await repair()).toEqual(['Capture changes to public.fresh']);
  });

  it('shows the progress of a long backfill', async () => {
    // Slow only where push fills the view, which is the one read-committed transaction that calls it.
    await bench.sql(`CREATE FUNCTION slow() RETURNS int LANGUAGE sql AS
      $$ SELECT 1 FROM pg_sleep(CASE current_setting('transaction_isolation') WHEN 'read committed' THEN 2.5 ELSE 0 END) $$`);
    const lines: string[] = [];
    await bench.push({ views: { slow: 'SELECT slow()' } }, { onProgress: (line) => lines.push(line) });
    expect(lines).toContainEqual(expect.stringMatching(/^Create view public.slow: \d+ s so far$/));
  });

  it('refuses a newer format, whatever is asked', async () => {
    await bench.push({ views: { totals } });
    await bench.sql('UPDATE viewtide.state SET format = 999');
    const before = await describeSchema(bench);
    for (const ask of [() => bench.push({}), () => bench.pending({}), bench.uninstall]) {
      await expect(ask()).rejects.toThrow(/has format 999, from a newer Viewtide.*Upgrade Viewtide/);
    }
    expect(await describeSchema(bench)).toEqual(before);
  });

  it("brings an earlier release's functions and plans up to date", async () => {
    await bench.push({ views: { totals } });
    await bench.sql(`UPDATE viewtide.declared_views SET plan = plan || '{"version": 0}';
      UPDATE pg_proc SET prosrc = prosrc || '-- old' WHERE oid = 'viewtide.capture'::regproc`);
    expect((await bench.declared('totals')).status).toMatch(/run "viewtide push"/);
    expect(stepsOf(await bench.push({ views: { totals } }))).toEqual([
      'Update the schema "viewtide"',
      'Replace view public.totals',
    ]);
    expect((await bench.declared('totals')).status).toMatch(/^delta/);
  });

  it('uninstalls all but the declared tables and their rows', async () => {
    await bench.sql(`CREATE TABLE parted (n int) PARTITION BY LIST (n); CREATE TABLE part PARTITION OF parted DEFAULT;
      CREATE TABLE parent (n int); CREATE TABLE heir () INHERITS (parent); CREATE MATERIALIZED VIEW native AS TABLE t`);
    const before = await describeSchema(bench);
    await bench.push({
      tables: { docs: { columns: { id: 'int' } } },
      views: { doubled, totals: `${totals} LIMIT 5` },
    });
    await bench.sql('INSERT INTO docs VALUES (1)');
    await bench.uninstall();
    expect(await bench.images('TABLE docs')).toEqual(['(1)']);
    await bench.sql('DROP TABLE docs');
    expect(await describeSchema(bench)).toEqual(before);
    expect((await bench.uninstall()).steps).toEqual([]);
  });
});
