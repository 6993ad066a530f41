import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { openSessions } from './harness.js';

let db;
beforeAll(async () => {
  db = await openSessions(
    'postgres',
    `create table parent (id bigint primary key, code numeric, label text);
     create table indexed as
       select id, id % 1000 as parent_id, id % 3 as kind, nullif(id % 5000, 0) as rank from generate_series(1, 20000) id;
     create table bare as table indexed;
     alter table indexed add primary key (id); create index on indexed (parent_id, id); create index on indexed (rank, id);
     create table wide as select id, repeat('x', case when id > 16 then 50000 else 1 end) as body from generate_series(1, 400) id;
     create table "odd ""$1"" name" ("n" int, "$2" text, "distance" int);
     insert into "odd ""$1"" name" values (1, 'a', 5), (2, 'b', 6);
     analyze`,
  );
});
beforeEach(() => void db.sent.splice(0));
afterAll(() => db.close());

describe.each(['indexed', 'bare'])('rows for each parent, from the table %s', (name) => {
  const parents = (keys, outer = 'id') => ({
    on: [{ outer: db.table('parent').column(outer), inner: db.table(name).column('parent_id') }],
    keys: keys.map((key) => [key]),
  });

  test('are ordered, limited and offset apart, in one statement', async () => {
    const t = db.table(name);
    const plan = t.select(['id'], { orderBy: [t.by('id', true)], limit: 2, offset: 1 });
    const lists = await db.reader.selectEach(plan, parents(['7', '9007199254740993', '5', '7']), 100);
    expect(lists.map((rows) => rows.flat())).toEqual([
      ['18007', '17007'],
      [],
      ['18005', '17005'],
      ['18007', '17007'],
    ]);
    expect(db.sent).toHaveLength(1);
  });

  test('are made distinct apart', async () => {
    const t = db.table(name);
    const plan = t.select(['kind', 'id'], {
      distinctOn: [t.column('kind')],
      orderBy: [t.by('id')],
      limit: 2,
    });
    const lists = await db.reader.selectEach(plan, parents(['1', '2']), 100);
    expect(lists.map((rows) => rows.join(' '))).toEqual(['0,2001 1,1', '0,1002 1,2002']);
  });

  test('are matched by value, and on several columns', async () => {
    const t = db.table(name);
    const { on } = parents([], 'code');
    const both = {
      on: [...on, { outer: t.column('kind'), inner: t.column('kind') }],
      keys: [
        ['1.00', '2'],
        ['1.4', '2'],
      ],
    };
    expect(
      await db.reader.selectEach(t.select(['id'], { orderBy: [t.by('id')], limit: 1 }), both, 9),
    ).toEqual([[['1001']], []]);
    expect(await db.reader.selectEach(t.select([], { limit: 1 }), parents(['1', 'x'], 'label'), 9)).toEqual([
      [[]],
      [],
    ]);
  });

  test('stop just past the most that may be read', async () => {
    const lists = await db.reader.selectEach(db.table(name).select(['id']), parents(['1', '2', '3']), 25);
    expect(lists.flat()).toHaveLength(26);
  });

  test('are aggregated, with a count of 0 where there are none', async () => {
    const t = db.table(name);
    const aggregates = [
      { kind: 'count', columns: [], distinct: false },
      { kind: 'sum', column: t.column('id') },
    ];
    const plan = { ...t.select([]), aggregates, orderBy: [t.by('id')] };
    expect(await db.reader.aggregateEach(plan, parents(['-1', '1']))).toEqual([
      ['0', null],
      ['20', '190020'],
    ]);
    expect(await db.reader.aggregateEach({ ...plan, limit: 2 }, parents(['1']))).toEqual([['2', '1002']]);
  });

  test('never take a scan of the table for each parent', async () => {
    const t = db.table(name);
    const keys = Array.from({ length: 500 }, (_, index) => String(index));
    await db.reader.selectEach(t.select(['id'], { orderBy: [t.by('id')], limit: 1 }), parents(keys), 1000);
    const expected =
      name === 'bare' ? /Seq Scan on bare .*loops=1\)/ : /Index .*parent_id_id_idx .*rows=1\b.*loops=500\)/;
    expect(await db.explain(db.sent[0])).toMatch(expected);
  });
});

test.each([
  ['a key', ['id'], ['15000']],
  ['a nullable column', ['rank', 'id'], ['4000', '9000']],
])('a page after a bound on %s starts there in the index', async (_, names, after) => {
  const t = db.table('indexed');
  const page = await db.reader.page({
    ...t.select(['id']),
    orderBy: names.map((name) => t.by(name)),
    after,
    before: null,
    limit: 2,
  });
  expect(page.map(({ row }) => row[0])).toEqual(names.length === 1 ? ['15001', '15002'] : ['14000', '19000']);
  expect(await db.explain(db.sent[0])).not.toMatch(/Seq Scan|Removed by Filter: \d\d/);
});

test('an order by the count of linked rows reads a table with no index once', async () => {
  const [t, bare] = [db.table('indexed'), db.table('bare')];
  const on = [{ outer: t.column('id'), inner: bare.column('rank') }];
  const join = { relation: bare.relation, on, where: bare.is('id', 'gt', '10') };
  const term = { kind: 'aggregate', join, aggregate: { kind: 'count', columns: [], distinct: false } };
  const orderBy = [{ term, descending: true, nullsFirst: true }, t.by('id')];
  expect(await db.reader.select(t.select(['id'], { orderBy, limit: 2 }))).toEqual([['11'], ['12']]);
  expect(await db.explain(db.sent[0])).toMatch(/Seq Scan on bare .*loops=1\)/);
});

describe('calls of one tick in a snapshot', () => {
  const newest = (t, parent) =>
    t.select(['id'], {
      where: t.is('parent_id', 'eq', String(parent)),
      orderBy: [t.by('id', true)],
      limit: 3,
    });

  test('share statements of bounded size, and each gets its own rows in order', async () => {
    const t = db.table('indexed');
    const parents = Array.from({ length: 300 }, (_, index) => index + 800);
    const answers = await db.read((snapshot) =>
      Promise.all(parents.map((parent) => snapshot.select(newest(t, parent)))),
    );
    expect(answers).toEqual(
      parents.map((parent) =>
        parent < 1000 ? [19000, 18000, 17000].map((base) => [String(base + parent)]) : [],
      ),
    );
    expect(db.sent).toHaveLength(3);
  });

  test.each(['indexed', 'bare'])(
    'share aggregates and links on %s, and answer as they do alone',
    async (name) => {
      const t = db.table(name);
      const on = [{ outer: t.column('id'), inner: t.column('parent_id') }];
      const aggregates = [{ kind: 'max', column: t.column('id') }];
      const calls = ['0', '1', '7'].flatMap((kind) => {
        const plan = t.select(['id'], {
          where: t.is('kind', 'eq', kind),
          orderBy: [t.by('id', true)],
          limit: 2,
        });
        return [
          (reader) => reader.aggregate({ ...plan, aggregates }),
          (reader) => reader.selectEach(plan, { on, keys: [[kind], ['20']] }, 100),
          (reader) => reader.aggregateEach({ ...plan, aggregates }, { on, keys: [['5']] }),
          (reader) => reader.select(t.select([], { limit: 2 })),
        ];
      });
      const shared = await db.read((snapshot) => Promise.all(calls.map((call) => call(snapshot))));
      expect(db.sent).toHaveLength(4);
      expect(shared).toEqual(await Promise.all(calls.map((call) => call(db.reader))));
    },
  );

  test('take no name for a placeholder', async () => {
    const t = db.table('odd "$1" name');
    const answers = await db.read((snapshot) =>
      Promise.all([
        ...['b', 'a'].map((value) =>
          snapshot.select(t.select(['n', '$2'], { where: t.is('$2', 'eq', value) })),
        ),
        snapshot.matches(t.relation, t.is('n', 'eq', '9'), [t.column('n')], [['9'], ['2']]),
      ]),
    );
    expect(answers).toEqual([[['2', 'b']], [['1', 'a']], [true, false]]);
  });

  test('all report the first failure', async () => {
    const t = db.table('indexed');
    const outcomes = await db
      .read(async (snapshot) => {
        throw await Promise.allSettled([
          snapshot.select(newest(t, 'x')),
          snapshot.select(t.select(['id'], { limit: 1 })),
        ]);
      })
      .catch((thrown) => thrown);
    expect(outcomes[0].reason).toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringContaining('integer: "x"'),
    });
    expect(outcomes[1].reason).toBe(outcomes[0].reason);
  });
});

describe('a scan', () => {
  const pagesOf = (plan) =>
    db.read(async (snapshot) => {
      const pages = [];
      for await (const page of snapshot.scan(plan)) {
        pages.push(page);
        await snapshot.select({ ...plan, limit: 1 });
      }
      return pages;
    });

  test('gives every row once, in pages bounded in rows', async () => {
    const pages = await pagesOf(db.table('bare').select(['id']));
    expect(pages.map((page) => page.length)).toEqual([5000, 5000, 5000, 5000]);
    expect(new Set(pages.flat(2)).size).toBe(20000);
  });

  test('bounds pages in bytes where rows turn wide', async () => {
    const pages = await pagesOf(db.table('wide').select(['body']));
    expect(pages.flat()).toHaveLength(400);
    expect(Math.max(...pages.map((page) => page.join('').length))).toBeLessThan(1_100_000);
  });

  test('gives a small result as one page, and no page for no rows', async () => {
    const t = db.table('bare');
    expect(
      (await pagesOf(t.select(['id'], { where: t.is('id', 'lte', '500') }))).map((page) => page.length),
    ).toEqual([500]);
    expect(await pagesOf(t.select(['id'], { where: t.is('id', 'lt', '0') }))).toEqual([]);
  });

  test('closes its cursor when left early', async () => {
    const open = await db.read(async (snapshot, transaction) => {
      for await (const page of snapshot.scan(db.table('bare').select([]))) if (page.length > 0) break;
      return (await transaction.query(`select name from pg_cursors where name <> ''`)).rows;
    });
    expect(open).toEqual([]);
  });
});
