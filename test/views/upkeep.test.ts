import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { engines, openWorkbench, type Workbench } from './workbench.js';

describe.each(engines)('upkeep on %s', (engine) => {
  let bench: Workbench;
  beforeAll(async () => void (bench = await openWorkbench(engine)));
  afterAll(() => bench.close());
  beforeEach(async () => {
    await bench.wipe();
    await bench.sql('CREATE TABLE t (id int PRIMARY KEY, g text, n int, f float8)');
  });

  const write = (sql: string) => bench.sql(sql).then(bench.catchUp);
  const statusOf = async (name: string) => (await bench.declared(name)).status;
  const totals = 'SELECT g, count(*) AS rows, sum(n) AS total FROM t GROUP BY g';

  describe('by its own method', () => {
    afterEach(() => expect(bench.refused).toEqual([]));

    it('keeps one group for the null key, and drops a group that is emptied', async () => {
      await bench.push({ views: { totals } });
      await write(`INSERT INTO t VALUES (1, NULL, 1), (2, '', 2)`);
      await write(`INSERT INTO t VALUES (3, NULL, 4), (4, '', NULL)`);
      expect(await bench.rowsOf('totals')).toEqual([
        ['', '2', '2'],
        [null, '2', '5'],
      ]);
      await write('DELETE FROM t WHERE id <> 4');
      expect(await bench.rowsOf('totals')).toEqual([['', '1', null]]);
    });

    it('leaves no trace in a float sum of a large value that has gone', async () => {
      await bench.push({ views: { floats: 'SELECT g, sum(f), avg(f) FROM t GROUP BY g' } });
      await write(`INSERT INTO t VALUES (1, 'a', 0, 0.1)`);
      await write(`INSERT INTO t VALUES (2, 'a', 0, 1e20), (3, 'a', 0, 'NaN')`);
      await write('DELETE FROM t WHERE id > 1');
      expect(await bench.rowsOf('floats')).toEqual([['a', '0.1', '0.1']]);
    });

    it.each([
      ['numeric', '5', '-5'],
      ['bigint', '1', '4294967296'],
      ['jsonb', '1', '[1]'],
    ])('keeps a group whose %s key has the hash of a changed one', async (type, first, second) => {
      const views = {
        floats: `SELECT g::${type}, sum(f) FROM t GROUP BY 1`,
        pairs: `SELECT ARRAY[n] AS list, g::${type}, sum(f) FROM t GROUP BY 1, 2`,
        places: `SELECT id, rank() OVER (PARTITION BY g::${type} ORDER BY id) FROM t ORDER BY id LIMIT 5`,
        sums: `SELECT g::${type}, sum(n) FROM t GROUP BY 1`,
      };
      await bench.push({ views });
      await write(`INSERT INTO t VALUES (1, '${first}', 1, 1), (2, '${second}', 1, 1), (3, NULL, 1, 1)`);
      await write(`INSERT INTO t VALUES (4, '${first}', 1, 1)`);
      for (const [name, query] of Object.entries(views)) {
        const { rows } = await bench.driver.query(`SELECT * FROM (${query}) q ORDER BY q::text`);
        expect(await bench.rowsOf(name)).toEqual(rows);
      }
    });

    it('follows a change to a composite type, or to an enum inside another type', async () => {
      await bench.sql(
        `CREATE TYPE mood AS ENUM ('calm'); CREATE DOMAIN moods AS mood[];
        CREATE TYPE box2 AS (moods moods, size int); ALTER TABLE t ADD parcel box2`,
      );
      const parcels = 'SELECT (parcel).moods::text, sum((parcel).size) FROM t GROUP BY 1';
      await bench.push({ views: { parcels } });
      const add = (id: number) => write(`INSERT INTO t (id, parcel) VALUES (${id}, '({calm},${id})')`);
      await add(1);
      await add(2);
      await write('ALTER TYPE box2 DROP ATTRIBUTE size, ADD ATTRIBUTE size int');
      expect(await bench.rowsOf('parcels')).toEqual([['{calm}', null]]);
      await add(3);
      expect(await bench.rowsOf('parcels')).toEqual([['{calm}', '3']]);
      await write(`ALTER TYPE mood RENAME VALUE 'calm' TO 'still'`);
      expect(await bench.rowsOf('parcels')).toEqual([['{still}', '3']]);
    });

    it('gives 0 and null after TRUNCATE, and counts on from there', async () => {
      await bench.push({ views: { totals, overall: 'SELECT count(*), sum(n) FROM t' } });
      await write(`INSERT INTO t VALUES (1, 'a', 5)`);
      await write('TRUNCATE t');
      expect([await bench.rowsOf('overall'), await bench.rowsOf('totals')]).toEqual([[['0', null]], []]);
      await write(`INSERT INTO t VALUES (1, 'a', 1); TRUNCATE t; INSERT INTO t VALUES (2, 'b', 2)`);
      await write(`INSERT INTO t VALUES (3, 'b', 3)`);
      expect(await bench.rowsOf('overall')).toEqual([['2', '5']]);
    });

    it('fills a view again whose own table was truncated', async () => {
      await bench.push({ views: { totals } });
      await write(`INSERT INTO t VALUES (1, 'a', 5)`);
      await write('TRUNCATE totals');
      expect(await bench.rowsOf('totals')).toEqual([['a', '1', '5']]);
    });

    it('does not touch the rows that stay the same', async () => {
      await bench.sql(`INSERT INTO t VALUES (1, 'a', 5), (2, 'b', 1)`);
      await bench.push({ views: { totals, whole: `(${totals}) UNION ALL SELECT 'z', 0, 0` } });
      const versions = () =>
        bench.sql(`SELECT xmin FROM totals WHERE g = 'a' UNION ALL SELECT xmin FROM whole WHERE g = 'a'`);
      const before = await versions();
      await write(`UPDATE t SET f = 1, n = CASE g WHEN 'b' THEN 2 ELSE n END`);
      expect(before).toHaveLength(2);
      expect(await versions()).toEqual(before);
    });

    it('takes odd names, long keys and a load larger than the table', async () => {
      await bench.sql(`CREATE TABLE "Or""der" ("期间" text, "select" int, weight int, v0 int)`);
      const query = `SELECT "期间", sum("select" + weight) AS "a""b", count(v0) AS n FROM "Or""der" tally GROUP BY 1 -- end`;
      await bench.push({ views: { Odd: query } });
      await write(
        `INSERT INTO "Or""der" SELECT string_agg(md5(i::text), ''), 1, 2, 3 FROM generate_series(1, 500) i`,
      );
      await write(`INSERT INTO "Or""der" SELECT (i % 3)::text, i, 1, NULL FROM generate_series(1, 21000) i`);
      await write(`DELETE FROM "Or""der" WHERE "select" = 7`);
      expect(await bench.images('TABLE "Odd"')).toEqual(await bench.images(`${query}\n`));
      expect(await statusOf('Odd')).toMatch(/^delta/);
    });

    it('follows a column that is added, dropped or rewritten in its table', async () => {
      await bench.push({ views: { totals } });
      await bench.sql(`INSERT INTO t VALUES (1, 'a', 1, 1)`);
      await write(`ALTER TABLE t DROP f, ADD more int; INSERT INTO t VALUES (2, 'a', 2, 2)`);
      await write('ALTER TABLE t ALTER n TYPE int USING n * 10');
      await write(`INSERT INTO t VALUES (3, 'a', 3, 3)`);
      expect(await bench.rowsOf('totals')).toEqual([['a', '3', '33']]);
      expect(await statusOf('totals')).toMatch(/^delta/);
    });

    it('runs in full until the next push once a column that it reads has another type', async () => {
      await bench.push({ views: { totals } });
      await write(`ALTER TABLE t ALTER n TYPE bigint; INSERT INTO t VALUES (1, 'a', 3000000000)`);
      expect(await bench.rowsOf('totals')).toEqual([['a', '1', '3000000000']]);
      expect(await statusOf('totals')).toMatch(/^full .*has changed; run "viewtide push"/);
      await bench.push({ views: { totals } });
      expect(await statusOf('totals')).toMatch(/^delta/);
    });

    it('misses nothing that was written while capture was disabled', async () => {
      await bench.push({ views: { totals } });
      await bench.sql(`ALTER TABLE t DISABLE TRIGGER USER; INSERT INTO t VALUES (1, 'a', 1)`);
      await bench.push({ views: { totals } });
      await write(`INSERT INTO t VALUES (2, 'a', 2)`);
      expect(await bench.rowsOf('totals')).toEqual([['a', '2', '3']]);
    });
  });

  it.each([
    ['delta', 'SELECT g, 12 / sum(n) AS share FROM t GROUP BY g'],
    ['keyed', 'SELECT g, 12 / max(n) AS share FROM t GROUP BY g'],
    ['full', 'SELECT g, 12 / (SELECT n) AS share FROM t'],
  ])('reports a failing %s view, keeps the others going, and heals it', async (method, shares) => {
    await bench.push({ views: { shares, totals } });
    await write(`INSERT INTO t VALUES (1, 'a', 4)`);
    await write(`INSERT INTO t VALUES (2, 'b', 0)`);
    await write(`INSERT INTO t VALUES (3, 'c', 6)`);
    expect(await statusOf('shares')).toMatch(/FAILING.*division by zero/);
    expect(await bench.rowsOf('shares')).toEqual([['a', '3']]);
    expect(await bench.rowsOf('totals')).toHaveLength(3);

    await write('UPDATE t SET n = 1 WHERE n = 0');
    await write('DELETE FROM t WHERE id = 1');
    expect(await bench.rowsOf('shares')).toEqual([
      ['b', '12'],
      ['c', '2'],
    ]);
    expect(await statusOf('shares')).toMatch(new RegExp(`^${method} maintenance: [^;]*$`));
  });

  it('does not fail for a row that the query never evaluates', async () => {
    await bench.push({ views: { first: 'SELECT id, 12 / n AS share FROM (TABLE t ORDER BY id LIMIT 1) t' } });
    await write(`INSERT INTO t VALUES (1, 'a', 4), (2, 'a', 0)`);
    expect(await bench.rowsOf('first')).toEqual([['1', '3']]);
    expect(await statusOf('first')).not.toMatch(/FAILING/);
  });

  it('reports rows that break a key from the config', async () => {
    await bench.push({ views: { by_g: { query: 'SELECT g, n FROM t', key: ['g'] } } });
    await write(`INSERT INTO t VALUES (1, 'a', 1)`);
    await write('UPDATE t SET n = 2');
    expect(await bench.rowsOf('by_g')).toEqual([['a', '2']]);
    await write(`INSERT INTO t VALUES (2, 'a', 3)`);
    expect(await statusOf('by_g')).toMatch(/FAILING.*duplicate key/);
  });

  it('names an index that would help until it exists', async () => {
    await bench.push({ views: { floats: 'SELECT g, sum(f) FROM t GROUP BY g' } });
    const [, hint] = (await statusOf('floats')).split('this would help: ');
    expect(hint).toBe('CREATE INDEX ON "public"."t" ("g")');
    await bench.sql(hint!);
    expect(await statusOf('floats')).toBe(
      'keyed maintenance: each touched group or partition is queried again',
    );
  });

  it('neither loses nor doubles a change when a round is cut off', async () => {
    await bench.push({ views: { totals } });
    bench.hooks.beforeCommit = () => Promise.reject(new Error('cut off'));
    await write(`INSERT INTO t VALUES (1, 'a', 5)`).finally(() => delete bench.hooks.beforeCommit);
    expect(await bench.rowsOf('totals')).toEqual([]);
    await write(`INSERT INTO t VALUES (2, 'a', 1)`);
    expect(await bench.rowsOf('totals')).toEqual([['a', '2', '6']]);
  });
});
