import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { startApp, type TestApp } from '../support/app.js';
import { Mirror, point } from '../support/mirror.js';
import { changes, createRole, live } from './support.js';

let app: TestApp;

beforeAll(async () => {
  app = await startApp('postgres', {
    sql: `
      CREATE TABLE parent (id int PRIMARY KEY);
      CREATE TABLE item (id int PRIMARY KEY, label text, parent_id int REFERENCES parent ON DELETE CASCADE ON UPDATE SET NULL);
      CREATE TABLE inbox (id int);
      CREATE FUNCTION file_it() RETURNS trigger LANGUAGE plpgsql AS
        $$ BEGIN INSERT INTO item VALUES (NEW.id, 'filed'); RETURN NULL; END $$;
      CREATE CONSTRAINT TRIGGER file_it AFTER INSERT ON inbox INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION file_it();
      CREATE FUNCTION shout() RETURNS trigger LANGUAGE plpgsql AS
        $$ BEGIN IF NEW.label = 'skip' THEN RETURN NULL; END IF; NEW.label := replace(NEW.label, 'soft', 'LOUD'); RETURN NEW; END $$;
      CREATE TRIGGER shout BEFORE INSERT ON item FOR EACH ROW EXECUTE FUNCTION shout();
      CREATE VIEW item_view AS SELECT id, label FROM item;
      CREATE TABLE aliases (n int, o int, new int, old int, sign int, data text, xid int, new_rows int, tg_op int, found int);
      CREATE TABLE spelled (id int, at timestamptz, local timestamp, day date, span interval, ratio float8, bytes bytea, times timestamptz[]);
      CREATE TABLE big (id int PRIMARY KEY, body text);`,
  });
});
afterAll(() => app?.stop());

const row = (id: number, label: string | null) => ({ id, label });
const inOneSession = async (sql: string) => void (await (await app.database.connect()).query(sql));

describe('a change stream', () => {
  let stream: ReturnType<typeof changes>;
  beforeEach(async () => {
    await app.sql(
      `TRUNCATE parent, item; INSERT INTO parent VALUES (1); INSERT INTO item VALUES (1, 'a', 1), (2, 'b', NULL)`,
    );
    stream = changes(app, { fields: 'id label' });
    await stream.reach([row(1, 'a'), row(2, 'b')]);
    return stream.feed.close;
  });

  test.for([
    [
      'an upsert',
      `INSERT INTO item VALUES (2, 'x'), (3, 'y') ON CONFLICT (id) DO UPDATE SET label = excluded.label`,
      { inserted: [row(3, 'y')], updated: [row(2, 'x')] },
    ],
    [
      'MERGE',
      `MERGE INTO item USING (VALUES (1), (2), (3)) s (id) ON item.id = s.id WHEN MATCHED AND s.id = 1 THEN DELETE
       WHEN MATCHED THEN UPDATE SET label = 'm' WHEN NOT MATCHED THEN INSERT VALUES (s.id)`,
      { inserted: [row(3, null)], updated: [row(2, 'm')], deleted: [row(1, 'a')] },
    ],
    ['a cascade', 'DELETE FROM parent', { deleted: [row(1, 'a')] }],
    ['a deferred trigger of the user', 'INSERT INTO inbox VALUES (5)', { inserted: [row(5, 'filed')] }],
    [
      'a trigger that rewrites or skips rows',
      `INSERT INTO item VALUES (3, 'soft'), (4, 'skip')`,
      { inserted: [row(3, 'LOUD')] },
    ],
    ['a write through a view', `UPDATE item_view SET label = '' WHERE id = 1`, { updated: [row(1, '')] }],
    [
      'writes in a WITH clause',
      `WITH gone AS (DELETE FROM item WHERE id = 1 RETURNING id) INSERT INTO item SELECT id + 8 FROM gone`,
      { inserted: [row(9, null)], deleted: [row(1, 'a')] },
    ],
    ['a new key', 'UPDATE item SET id = 7 WHERE id = 2', { inserted: [row(7, 'b')], deleted: [row(2, 'b')] }],
    [
      'a replica session',
      'SET session_replication_role = replica; DELETE FROM item WHERE id = 2',
      { deleted: [row(2, 'b')] },
    ],
    [
      'savepoints, less those rolled back',
      `BEGIN; SAVEPOINT s; INSERT INTO item VALUES (3); ROLLBACK TO s; INSERT INTO item VALUES (4); RELEASE s; COMMIT`,
      { inserted: [row(4, null)] },
    ],
    [
      'a serializable transaction',
      `BEGIN ISOLATION LEVEL SERIALIZABLE; INSERT INTO item VALUES (3, e'"(,\\\\)"\\n'); COMMIT`,
      { inserted: [row(3, '"(,\\)"\n')] },
    ],
    [
      'a session whose search path shadows what the trigger uses',
      `CREATE SCHEMA odd; CREATE FUNCTION odd.pg_current_xact_id() RETURNS xid8 LANGUAGE sql AS $$ SELECT '3'::xid8 $$;
       CREATE TEMP TABLE new_rows (id int); SET search_path = odd, pg_catalog; INSERT INTO public.item VALUES (3)`,
      { inserted: [row(3, null)] },
    ],
  ])('carries %s', async ([, sql, lists]) => {
    await inOneSession(sql);
    expect(await stream.next()).toEqual(point(lists));
  });

  test('carries COPY', async () => {
    const client = await app.database.connect();
    await new Promise((resolve, reject) =>
      client.query({
        submit: (connection) => connection.query('COPY item (id, label) FROM STDIN'),
        handleCopyInResponse(connection) {
          connection.sendCopyFromChunk(Buffer.from('3\tc\n4\t\\N\n'));
          connection.endCopyFrom();
        },
        handleCommandComplete() {},
        handleReadyForQuery: resolve,
        handleError: reject,
      }),
    );
    expect(await stream.next()).toEqual(point({ inserted: [row(3, 'c'), row(4, null)] }));
  });

  test('carries the writes of a role that cannot reach the log', async () => {
    const { name } = await createRole(app.database);
    await app.sql(`GRANT INSERT ON item TO ${name}`);
    await inOneSession(`SET ROLE ${name}; INSERT INTO item VALUES (3)`);
    expect(await stream.next()).toEqual(point({ inserted: [row(3, null)] }));
    for (const sql of ['TABLE viewtide.log', 'TABLE viewtide.state', `SELECT viewtide.announce()`]) {
      await expect(inOneSession(`SET ROLE ${name}; ${sql}`)).rejects.toThrow('permission denied');
    }
  });

  test('resets after TRUNCATE, with the rows that followed it', async () => {
    const list = live(app, 'item { id }');
    await list.next();
    await app.sql(`TRUNCATE parent CASCADE; INSERT INTO item VALUES (8)`);
    expect(await stream.next()).toEqual(point({ reset: true, inserted: [row(8, null)] }));
    expect(await list.next()).toEqual([{ id: 8 }]);
  });
});

test("columns may have the names of the trigger's aliases and variables", async () => {
  const stream = changes(app, { relation: 'aliases', fields: 'n o data', mirror: new Mirror(null) });
  await stream.next();
  await app.sql(`INSERT INTO aliases (n, o, data) VALUES (1, 2, 'x')`);
  expect((await stream.next()).inserted).toEqual([{ n: 1, o: 2, data: 'x' }]);
  await app.sql('UPDATE aliases SET o = 3');
  expect(await stream.next()).toEqual(
    point({ inserted: [{ n: 1, o: 3, data: 'x' }], deleted: [{ n: 1, o: 2, data: 'x' }] }),
  );
});

test("a change is spelled as in a query, whatever the writer's settings", async () => {
  const fields = 'id at local day span ratio bytes times';
  const stream = changes(app, { relation: 'spelled', fields });
  await stream.next();
  await inOneSession(`
    SET DateStyle = 'SQL, DMY'; SET TimeZone = 'Asia/Kathmandu'; SET IntervalStyle = 'sql_standard';
    SET extra_float_digits = -10; SET bytea_output = 'escape';
    INSERT INTO spelled VALUES (1, '2026-03-08 02:30+00', '2026-03-08 02:30', '2026-01-02', '1 day 2 hours',
      0.1::float8 + 0.2, '\\x00ff', '{infinity}')`);
  const { inserted } = await stream.next();
  expect(inserted).toEqual((await app.data(`{ spelled { ${fields} } }`)).spelled);
  expect(inserted).toMatchObject([{ day: '2026-01-02', ratio: 0.1 + 0.2, bytes: '\\x00ff' }]);
});

test('large values and large statements arrive whole', async () => {
  const stream = changes(app, { relation: 'big', fields: 'id body' });
  await stream.next();
  await app.sql(`INSERT INTO big VALUES (0, repeat('é', 5000000))`);
  expect((await stream.next()).inserted[0].body === 'é'.repeat(5_000_000)).toBe(true);
  await app.sql('INSERT INTO big SELECT generate_series(1, 25000)');
  expect((await stream.next()).inserted).toHaveLength(25_000);
  await app.sql(`UPDATE big SET body = 'new' WHERE id > 0`);
  const { reset, inserted, updated, deleted } = await stream.next();
  expect([reset, inserted.length, updated.length, deleted.length]).toEqual([false, 0, 25_000, 0]);
});
