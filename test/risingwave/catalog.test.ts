import { expect, it } from 'vitest';
import { readTableDefinition } from '../../src/engine/risingwave/introspection/table-definition.js';
import type { Json } from '../support/clients.js';
import { batchOf, Mirror, point } from '../support/mirror.js';
import { engineOn } from './engine-support.js';
import { forThisTest, onStandIn, serveForThisTest } from './target.js';

it('detects RisingWave from 2.6 on, and sets the time limit in the unit of each version', async () => {
  const database = await forThisTest(onStandIn());
  const { controls } = database.standIn;
  controls.version = '2.5.2';
  await expect(engineOn(database)).rejects.toThrow(
    'The database is RisingWave 2.5.2. Upgrade it to 2.6 or later.',
  );
  for (const [version, limit] of [
    ['2.6.0', 7],
    ['3.2.0-alpha', 7000],
  ] as const) {
    controls.version = version;
    const { engine } = await engineOn(database, { limits: { statementTimeoutMs: 7000 } });
    await engine.introspect();
    expect([engine.name, engine.description.split(' at ')[0]]).toEqual([
      'risingwave',
      `RisingWave ${version}`,
    ]);
    expect(controls.statements.findLast((sql) => sql.includes('statement_timeout'))).toBe(
      `SET statement_timeout = ${limit}`,
    );
  }
});

it('reads keys, hidden keys, comments and indexes', async () => {
  const database = await forThisTest(onStandIn());
  await database.sql(`CREATE TABLE pair (a int, b text, PRIMARY KEY (b, a));
    COMMENT ON TABLE pair IS 'Two things'; COMMENT ON COLUMN pair.b IS 'The second';
    CREATE TABLE log (v vector(3)) APPEND ONLY;
    CREATE INDEX near ON log USING HNSW ("v") WITH (distance_type = 'inner_product', m = 32);
    CREATE INDEX plain ON pair (a);
    CREATE MATERIALIZED VIEW half AS SELECT a FROM pair;
    CREATE MATERIALIZED VIEW grouped AS SELECT b, count(*) AS n FROM pair GROUP BY b;
    CREATE MATERIALIZED VIEW overall AS SELECT count(*) AS n FROM pair;
    CREATE VIEW plainly AS SELECT a FROM pair`);
  const { engine, push } = await engineOn(database);
  await push({ relations: { half: { live: false } } });
  const catalog = await engine.introspect();
  expect(
    catalog.relations.map(({ name, kind, primaryKey, liveness }) => [name, kind, primaryKey, liveness.kind]),
  ).toEqual([
    ['grouped', 'materialized view', ['b'], 'log'],
    ['half', 'materialized view', null, 'poll'],
    ['log', 'table', null, 'log'],
    ['overall', 'materialized view', null, 'log'],
    ['pair', 'table', ['b', 'a'], 'log'],
    ['plainly', 'view', null, 'poll'],
  ]);
  const [, , log, , pair] = catalog.relations;
  expect(log).toMatchObject({
    columns: [{ name: 'v', type: { kind: 'vector', dimensions: 3 } }],
    vectorIndexes: [{ name: 'near', column: 'v', method: 'hnsw', metric: 'INNER_PRODUCT' }],
    writable: { insert: true, update: false, delete: false },
  });
  expect(pair).toMatchObject({
    description: 'Two things',
    columns: [{ description: null }, { description: 'The second' }],
    vectorIndexes: [],
  });
  expect(await engine.introspect()).toEqual(catalog);
});

it('finds the comments of columns that follow a struct, or whose names need quotes', async () => {
  const database = await forThisTest(onStandIn());
  await database.sql(`CREATE TABLE spot (place struct<x int, y int, z int>, "seenAt" date, note text);
    COMMENT ON COLUMN spot."seenAt" IS 'When'; COMMENT ON COLUMN spot.note IS 'Why'`);
  const { engine } = await engineOn(database);
  const [spot] = (await engine.introspect()).relations;
  expect(spot!.columns.map(({ description }) => description)).toEqual([null, 'When', 'Why']);
});

it('serves structs, maps and nested arrays, and takes no struct or map as a value', async () => {
  const database = await forThisTest(onStandIn());
  await database.sql(`CREATE TABLE odd (id int PRIMARY KEY, op text, rw_timestamp int, grid int[][],
    home struct<city text, "At" struct<lat real, tags text[]>>, counts map(varchar,int))`);
  const app = await serveForThisTest(database, {});
  const fields = 'id op rw_timestamp grid home { city At { lat tags } } counts';
  const [feed, mirror] = [
    app.subscribe(`subscription { odd_changes(where: { home: { _is_null: false } }) ${batchOf(fields)} }`),
    new Mirror(),
  ];
  await mirror.next(feed);
  await app.sql(
    `INSERT INTO odd VALUES (1, 'Delete', 5, '{{1,2},{3,4}}', ROW('a, "b"', ROW(1.5, ARRAY['x y'])), '{a:1}')`,
  );
  const row = {
    id: 1,
    op: 'Delete',
    rw_timestamp: 5,
    grid: [
      [1, 2],
      [3, 4],
    ],
    home: { city: 'a, "b"', At: { lat: 1.5, tags: ['x y'] } },
    counts: '{a:1}',
  };
  expect(await mirror.next(feed)).toEqual(point({ inserted: [row] }));
  expect(await app.data(`{ odd { ${fields} } }`)).toEqual({ odd: [row] });
  expect(Object.keys((app.inner.schema.getType('odd_insert_input') as Json).getFields())).toEqual([
    'id',
    'op',
    'rw_timestamp',
    'grid',
  ]);
  expect(
    await app.data('mutation { insert_odd_one(object: { id: 2, grid: [[5], [null]] }) { grid } }'),
  ).toEqual({
    insert_odd_one: { grid: [[5], [null]] },
  });
});

it('polls while another database of the cluster has tables', async () => {
  const database = await forThisTest(onStandIn());
  await database.standIn.cluster.addNeighbour();
  const app = await serveForThisTest(database, {
    tables: { t: { columns: { id: 'int' }, primaryKey: ['id'] } },
  });
  expect((await app.inner.engine.introspect()).relations[0]!.liveness.detail).toMatch(/another database/);
  const [feed, mirror] = [app.subscribe(`subscription { t_changes ${batchOf('id')} }`), new Mirror()];
  await mirror.next(feed);
  await app.sql('INSERT INTO t VALUES (1)');
  expect(await mirror.next(feed)).toEqual(point({ inserted: [{ id: 1 }] }));
  expect(database.standIn.controls.cursors.size).toBe(0);
});

it.each([
  [
    `CREATE TABLE t (s STRUCT<a INT, b STRUCT<c INT>> DEFAULT NULL, "A b" TEXT DEFAULT 'x, not null' NOT NULL, n INT NOT NULL DEFAULT greatest(1, 2), PRIMARY KEY (n)) ON CONFLICT DO NOTHING`,
    {
      defaults: [
        ['s', 'NULL'],
        ['A b', "'x, not null'"],
        ['n', 'greatest(1, 2)'],
      ],
      keepsFirst: true,
    },
  ],
  [
    `CREATE TABLE t (note TEXT DEFAULT 'APPEND ONLY') ON CONFLICT DO UPDATE IF NOT NULL`,
    { keepsFirst: false },
  ],
  [`CREATE TABLE t (id INT, PRIMARY KEY (id)) FROM prod TABLE 'public.t'`, { isReplica: true }],
  ['CREATE TABLE t AS SELECT max(id) FROM u', { isReplica: false, defaults: [] }],
  [
    `CREATE TABLE t (at TIMESTAMP, WATERMARK FOR at AS at - INTERVAL '1' DAY WITH TTL)`,
    { expiresRows: true },
  ],
])('reads the definition %s', (definition, traits) => {
  expect(readTableDefinition(definition)).toMatchObject(traits);
});
