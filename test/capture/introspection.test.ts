import { describe, expect, onTestFinished, test } from 'vitest';
import { readFingerprint } from '../../src/engine/postgres/introspection/fingerprint.js';
import { createDatabase } from '../support/databases.js';
import { openTestDriver } from '../support/drivers.js';
import { databaseWith, engineOn } from './support.js';

const byName = (items, pick) => Object.fromEntries(items.map((item) => [item.name, pick(item)]));

test('types are unwrapped at every level, with what the database can compare', async () => {
  const database = await databaseWith(`
    CREATE SCHEMA ext; CREATE EXTENSION citext SCHEMA ext;
    CREATE COLLATION backwards FROM "C";
    CREATE TYPE mood AS ENUM ('sad', ''); ALTER TYPE mood ADD VALUE 'low' BEFORE 'sad';
    CREATE TYPE nothing AS ENUM ();
    CREATE DOMAIN small AS int DEFAULT 1; CREATE DOMAIN smaller AS small; CREATE DOMAIN list AS int[];
    CREATE TYPE pair AS (moods mood[], gone int, extra json); ALTER TYPE pair DROP ATTRIBUTE gone;
    CREATE TABLE t (a smaller, b smaller[], c list[], d pair, e ext.citext, f char(3), g varchar(3) COLLATE backwards,
      h point, i xid, j int4range, k int2vector, l nothing, m numeric, n cidr)`);
  const { columns } = await (await engineOn(database)).relation('t');
  const int = { kind: 'scalar', family: 'int', sql: '"pg_catalog"."int4"' };
  const moods = { kind: 'array', element: { kind: 'enum', labels: ['low', 'sad', ''] } };
  expect(byName(columns, ({ type }) => type)).toMatchObject({
    a: int,
    b: { kind: 'array', element: int, sql: '"pg_catalog"."int4"[]' },
    c: { sql: '"public"."_list"', element: { element: int } },
    d: { comparison: 'none', fields: [{ name: 'moods', type: moods }, { name: 'extra' }] },
    e: { family: 'text', operatorSchema: 'ext', comparison: 'order' },
    g: { family: 'text', operatorSchema: null, comparison: 'order' },
    h: { family: 'other', comparison: 'none' },
    i: { comparison: 'equality' },
    j: { family: 'other', comparison: 'order' },
    k: { kind: 'scalar', family: 'other' },
    l: { kind: 'scalar' },
    n: { comparison: 'order' },
  });
  expect(columns.filter(({ equalByText }) => equalByText).map(({ name }) => name)).toEqual(['a', 'g']);
  expect(byName(columns, (column) => column)).toMatchObject({
    a: { hasDefault: true },
    f: { collation: null, hasDefault: false },
    g: { collation: 'public.backwards' },
  });
});

test('keys, indexes, comments and odd names are read as they are', async () => {
  const database = await databaseWith(`
    CREATE SCHEMA "a b"; CREATE EXTENSION pg_buffercache;
    CREATE TABLE "a b"."Or""der" (x int, "期间" int, PRIMARY KEY ("期间", x)) PARTITION BY HASH (x);
    CREATE TABLE part PARTITION OF "a b"."Or""der" FOR VALUES WITH (MODULUS 1, REMAINDER 0);
    CREATE TABLE line (id int GENERATED ALWAYS AS IDENTITY, p int, q int NOT NULL, twice int GENERATED ALWAYS AS (q * 2) STORED,
      CONSTRAINT owner FOREIGN KEY (q, p) REFERENCES "a b"."Or""der", CONSTRAINT once UNIQUE (p) INCLUDE (q), UNIQUE (q) DEFERRABLE);
    CREATE INDEX ON line (id, (p + 1), q); CREATE INDEX ON line (twice) WHERE p > 0; CREATE INDEX ON line ((p + 1));
    COMMENT ON TABLE line IS 'Lines'; COMMENT ON COLUMN line.p IS 'The p';
    CREATE TABLE bare ();
    CREATE FOREIGN DATA WRAPPER nowhere; CREATE SERVER far FOREIGN DATA WRAPPER nowhere;
    CREATE FOREIGN TABLE remote (id int NOT NULL) SERVER far`);
  const { engine } = await engineOn(database, { schemas: ['public', 'a b', 'viewtide'] });
  const catalog = await engine.introspect();
  expect(catalog.relations).toMatchObject([
    { id: '"a b"."Or""der"', primaryKey: ['期间', 'x'], liveness: { kind: 'log' } },
    { name: 'bare', columns: [] },
    {
      description: 'Lines',
      primaryKey: null,
      columns: [
        { hasDefault: true, insertable: false, updatable: false },
        { description: 'The p', nullable: true, insertable: true },
        { nullable: false },
        { insertable: false },
      ],
      uniqueConstraints: [{ name: 'once', columns: ['p'] }],
      foreignKeys: [
        { name: 'owner', columns: ['q', 'p'], target: '"a b"."Or""der"', targetColumns: ['期间', 'x'] },
      ],
      indexes: [['id'], ['q'], ['p']],
    },
    { name: 'remote', kind: 'view', columns: [{ nullable: true }], liveness: { kind: 'poll' } },
  ]);
  await database.sql('VACUUM FULL');
  await database.sql('ANALYZE; TRUNCATE line');
  expect(await engine.introspect()).toEqual(catalog);
});

test('a declared view is a materialized view with its key and order', async () => {
  const database = await databaseWith('CREATE TABLE score (player text, points int)');
  const views = { board: 'SELECT player FROM score GROUP BY player ORDER BY sum(points) DESC LIMIT 3' };
  expect(await (await engineOn(database, { views })).relation('board')).toMatchObject({
    kind: 'materialized view',
    columns: [{ name: 'player' }],
    primaryKey: ['player'],
    defaultOrder: [{ column: { type: { family: 'bigint' } }, descending: true }],
    writable: { insert: false, update: false, delete: false },
    liveness: { kind: 'log' },
  });
});

test('the number of statements does not depend on the size of the schema', async () => {
  const database = await databaseWith('CREATE TABLE t0 (id int PRIMARY KEY)');
  const { engine, counts } = await engineOn(database, {}, { pushes: false });
  const statements = async () => {
    const before = counts.statements;
    return [(await engine.introspect()).relations.length, counts.statements - before];
  };
  const [, few] = await statements();
  const more = Array.from(
    { length: 50 },
    (_, n) => `CREATE TABLE t${n + 1} (id int PRIMARY KEY REFERENCES t${n}, t t${n})`,
  );
  await database.sql(more.join(';'));
  expect(await statements()).toEqual([51, few]);
});

test('vector indexes are found on casts, on parts of a table, and through views', async () => {
  const database = await createDatabase('embedded');
  onTestFinished(database.drop);
  await database.sql(`
    CREATE SCHEMA ext; ALTER EXTENSION vector SET SCHEMA ext; CREATE DOMAIN triple AS ext.vector(3);
    CREATE TABLE doc (kind int, "E" ext.vector(3), half ext.halfvec(2), free ext.vector, wrapped triple);
    CREATE INDEX a ON doc USING hnsw ("E" ext.vector_cosine_ops) WHERE kind = 1;
    CREATE INDEX b ON doc USING hnsw (("E"::ext.halfvec(3)) ext.halfvec_ip_ops);
    CREATE INDEX c ON doc USING ivfflat (half ext.halfvec_l2_ops);
    CREATE INDEX d ON doc USING hnsw ((ext.binary_quantize("E")::bit(3)) ext.bit_hamming_ops);
    CREATE VIEW near AS SELECT kind, half AS "h h" FROM doc; CREATE VIEW nearer AS SELECT "h h" AS h FROM near`);
  const { relation } = await engineOn(database, {}, { pushes: false });
  const doc = await relation('doc');
  expect(doc.columns.slice(1).map(({ type }) => type.dimensions)).toEqual([3, 2, null, 3]);
  const onHalf = { name: 'c', column: 'half', method: 'ivfflat', metric: 'L2', cast: null, predicate: null };
  expect(doc.vectorIndexes).toEqual([
    { name: 'a', column: 'E', method: 'hnsw', metric: 'COSINE', cast: null, predicate: '(kind = 1)' },
    {
      name: 'b',
      column: 'E',
      method: 'hnsw',
      metric: 'INNER_PRODUCT',
      cast: 'ext.halfvec(3)',
      predicate: null,
    },
    onHalf,
  ]);
  expect((await relation('nearer')).vectorIndexes).toEqual([{ ...onHalf, column: 'h' }]);
});

describe("the schema's fingerprint", () => {
  async function changedBy(statements: string[]) {
    const database = await databaseWith(`
      CREATE TYPE mood AS ENUM ('a'); CREATE TABLE t (id int PRIMARY KEY, m mood); CREATE VIEW v AS SELECT id FROM t;
      CREATE MATERIALIZED VIEW m AS SELECT id FROM t; CREATE UNIQUE INDEX ON m (id)`);
    const driver = await openTestDriver({ ...database.config, pool: { max: 1 } });
    onTestFinished(driver.close);
    let last = await readFingerprint(driver);
    const noticed = [];
    for (const sql of statements) {
      await driver.query(sql);
      const before = last;
      last = await readFingerprint(driver, before);
      if (last.value !== before.value) noticed.push(sql);
    }
    return noticed;
  }

  test('changes with all that the catalog shows', async () => {
    const statements = [
      'ALTER TABLE t ADD n int',
      'ALTER TABLE t ALTER n SET DEFAULT 1',
      'ALTER TABLE t RENAME n TO o',
      'ALTER TABLE t ADD FOREIGN KEY (o) REFERENCES t',
      'CREATE INDEX i ON t (o)',
      'DROP INDEX i',
      'GRANT SELECT ON t TO PUBLIC',
      'ALTER TABLE t ENABLE ROW LEVEL SECURITY',
      `COMMENT ON COLUMN t.id IS 'x'`,
      `ALTER TYPE mood RENAME VALUE 'a' TO 'b'`,
      'ALTER TYPE mood RENAME TO temper',
      'CREATE OR REPLACE VIEW v AS SELECT id FROM t WHERE id > 0',
      'ALTER TABLE t RENAME TO u',
      'ALTER SCHEMA public RENAME TO renamed',
    ];
    expect(await changedBy(statements)).toEqual(statements);
  });

  test('stays through everyday work', async () => {
    expect(
      await changedBy([
        'INSERT INTO t VALUES (1)',
        'CREATE TEMP TABLE scratch (id int PRIMARY KEY)',
        'REFRESH MATERIALIZED VIEW m',
        'REFRESH MATERIALIZED VIEW CONCURRENTLY m',
        'TRUNCATE t',
        'VACUUM ANALYZE t',
      ]),
    ).toEqual([]);
  });
});
