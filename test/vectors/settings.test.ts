import { afterAll, beforeAll, expect, test } from 'vitest';
import { everything } from '../../src/plan/filter.js';
import { openSessions } from '../sessions/harness.js';
import { clusteredPoints, pointsTable } from './points.js';

let db, t;
beforeAll(async () => {
  db = await openSessions(
    'embedded',
    `create extension if not exists vector;
     create table t as select id::int, text::vector(4) as e from ${pointsTable(clusteredPoints(4, 5)(2000))};
     create index t_l2 on t using hnsw (e vector_l2_ops);
     create index t_cosine on t using ivfflat (e vector_cosine_ops) with (lists = 20);
     analyze`,
  );
  t = db.table('t');
});
afterAll(() => db.close());

const plan = (rest = {}) => ({
  relation: t.relation,
  columns: [t.column('id')],
  where: everything,
  column: t.column('e'),
  vector: '[1,1,1,1]',
  metric: 'L2',
  maxDistance: null,
  limit: 10,
  index: 'AUTO',
  efSearch: null,
  probes: null,
  ...rest,
});

/** Runs `work` in a transaction with the given settings. */
const under = (settings, work) =>
  db.read(async (snapshot, transaction) => {
    for (const setting of settings) await transaction.query(`set local ${setting}`);
    return work(snapshot, async (text) => (await transaction.query(text)).rows);
  });

test('a search is one statement once its indexes are known', async () => {
  await db.reader.nearest(plan());
  db.sent.length = 0;
  expect(await db.reader.nearest(plan())).toMatchObject({ index: 't_l2', rows: { length: 10 } });
  expect(db.sent).toHaveLength(1);
});

test('searches leave every setting as they found it, also when they overlap', () =>
  under(['hnsw.ef_search = 77', 'enable_indexscan = off'], async (snapshot, sql) => {
    const settings = () => sql('select name, setting from pg_settings order by name');
    const before = await settings();
    const found = await Promise.all([
      snapshot.nearest(plan({ efSearch: 500, index: 'REQUIRE' })),
      snapshot.nearest(plan({ metric: 'COSINE', probes: 9, index: 'REQUIRE' })),
      snapshot.nearest(plan({ efSearch: 3, where: t.is('id', 'gt', '5') })),
    ]);
    expect(found.map(({ index }) => index)).toEqual(['t_l2', 't_cosine', null]);
    expect(await settings()).toEqual(before);
  }));

test('a hint reaches the index scan', () =>
  under([], async (snapshot, sql) => {
    const blocksRead = async (probes) => {
      const count = async () =>
        Number(await sql(`select pg_stat_get_xact_blocks_fetched('t_cosine'::regclass)`));
      const before = await count();
      await snapshot.nearest(plan({ metric: 'COSINE', probes, index: 'REQUIRE' }));
      return (await count()) - before;
    };
    expect(await blocksRead(20)).toBeGreaterThan(20);
    expect(await blocksRead(1)).toBeLessThan(10);
  }));

test('EXACT reads no approximate index, even with sequential scans off', () =>
  under(['enable_seqscan = off', 'enable_sort = off'], async (snapshot, sql) => {
    const scans = () => sql(`select pg_stat_get_xact_numscans('t_l2'::regclass)`);
    const before = await scans();
    const { index, rows } = await snapshot.nearest(plan({ index: 'EXACT', limit: 100 }));
    expect(await scans()).toEqual(before);
    const expected = await sql(`select id from t order by l2_distance(e, '[1,1,1,1]') limit 100`);
    expect([index, rows.map(({ row }) => row)]).toEqual([null, expected]);
  }));

test('an index that comes up short gives way to a scan, or fails where it is required', () =>
  under(['enable_seqscan = off', 'ivfflat.max_probes = 1'], async (snapshot) => {
    const short = plan({ metric: 'COSINE', probes: 1, limit: 900 });
    expect(await snapshot.nearest(short)).toMatchObject({ index: null, rows: { length: 900 } });
    await expect(snapshot.nearest({ ...short, index: 'REQUIRE' })).rejects.toMatchObject({
      code: 'INDEX_UNAVAILABLE',
      message: expect.stringMatching(/"t_cosine" reached only \d+ of the 900/),
    });
  }));

test('the index is named where the database counts no scans', () =>
  under(['track_counts = off'], async (snapshot) => {
    const relation = { ...t.relation };
    expect((await snapshot.nearest(plan({ relation }))).index).toBe('t_l2');
    expect((await snapshot.nearest(plan({ relation, limit: 2000 }))).index).toBe(null);
  }));

test('an index is named after it is rebuilt, and not after it is dropped', async () => {
  await db.reader.nearest(plan());
  await db.sql('drop index t_l2');
  await db.sql('create index t_l2 on t using hnsw (e vector_l2_ops)');
  expect((await db.reader.nearest(plan())).index).toBe('t_l2');
  await db.sql('drop index t_l2');
  expect(await db.reader.nearest(plan())).toMatchObject({ index: null, rows: { length: 10 } });
});
