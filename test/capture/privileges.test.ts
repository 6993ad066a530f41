import { expect, test } from 'vitest';
import { point } from '../support/mirror.js';
import { changes, countOf, createRole, databaseWith, engineOn, ids, live, serve } from './support.js';

/** A database whose table belongs to an ordinary role. */
async function ownedDatabase(sql: string) {
  const database = await databaseWith('SELECT');
  const role = await createRole(database);
  await database.sql(`
    GRANT CREATE ON DATABASE ${new URL(role.url).pathname.slice(1)} TO ${role.name};
    GRANT ALL ON SCHEMA public TO ${role.name}; SET ROLE ${role.name}; ${sql}`);
  return { database, role, config: { database: role.url } };
}

test("a table's owner needs no further rights, and default privileges do not open the log", async () => {
  const { database, config } = await ownedDatabase(`
    ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO PUBLIC; ALTER DEFAULT PRIVILEGES GRANT ALL ON SCHEMAS TO PUBLIC;
    CREATE TABLE item (id int PRIMARY KEY); RESET ROLE; REVOKE ALL ON FUNCTION pg_walfile_name, pg_control_system FROM PUBLIC`);
  const { watch, engine } = await engineOn(database, config);
  await engine.start();
  const batches = await watch('item');
  await database.sql('INSERT INTO item VALUES (1)');
  expect(await batches()).toEqual([[{ row: ['1'], count: 1 }]]);

  const other = await createRole(database);
  await expect(database.sql(`SET ROLE ${other.name}; TABLE viewtide.log`)).rejects.toThrow(
    'permission denied',
  );
});

test('a role that may only read is served by polling, and told the cure', async () => {
  const database = await databaseWith('CREATE TABLE item (id int PRIMARY KEY)');
  const role = await createRole(database);
  await database.sql(`GRANT SELECT ON item TO ${role.name}`);
  const app = await serve(database, { config: { database: role.url } });
  const [item] = (await app.inner.engine.introspect()).relations;
  expect(item.liveness).toEqual({
    kind: 'poll',
    detail: expect.stringContaining('GRANT CREATE ON DATABASE'),
  });
  expect(item.writable).toEqual({ insert: false, update: false, delete: false });

  const [list, stream] = [live(app, 'item { id }'), changes(app)];
  await Promise.all([list.next(), stream.next()]);
  await database.sql('INSERT INTO item VALUES (1)');
  expect(await list.next()).toEqual(ids(1));
  expect(await stream.next()).toEqual(point({ inserted: ids(1) }));
  expect(await countOf(database, `pg_namespace WHERE nspname = 'viewtide'`)).toBe(0);
});

const policy = `ALTER TABLE item ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY; CREATE POLICY even ON item USING (id % 2 = 0)`;

test('a stream never carries a row that row-level security hides', async () => {
  const { database, config } = await ownedDatabase(`CREATE TABLE item (id int PRIMARY KEY); ${policy}`);
  const stream = changes(await serve(database, { config }));
  await stream.next();
  await database.sql('INSERT INTO item VALUES (1), (2)');
  expect(await stream.next()).toEqual(point({ inserted: ids(2) }));
  await database.sql('ALTER POLICY even ON item USING (id = 1)');
  expect(await stream.next()).toEqual(point({ inserted: ids(1), deleted: ids(2) }));
});

test('a watch from before row-level security gets no more rows', async () => {
  const { database, config } = await ownedDatabase('CREATE TABLE item (id int PRIMARY KEY)');
  const { watch, engine, relation, position } = await engineOn(database, config);
  const [batches, item, from] = [await watch('item'), await relation('item'), await position()];
  await database.sql(`${policy}; INSERT INTO item VALUES (1)`);
  expect(await batches()).toEqual([null]);
  await expect(engine.read((snapshot) => snapshot.changesSince(item, from, []))).rejects.toMatchObject({
    code: 'SCHEMA_CHANGED',
  });
});

test('what the role may not read is left out, listed, and kept out of changes', async () => {
  const { database, role, config } = await ownedDatabase(
    'CREATE TABLE item (secret text PRIMARY KEY, id int UNIQUE); RESET ROLE; CREATE TABLE closed (id int)',
  );
  await database.sql(`REVOKE SELECT ON item FROM ${role.name}; GRANT SELECT (id) ON item TO ${role.name}`);
  const { watch, engine } = await engineOn(database, config);
  const { relations, skipped } = await engine.introspect();
  expect(skipped.map(({ name }) => name)).toEqual(['closed', 'item.secret']);
  expect(relations).toMatchObject([
    { columns: [{ name: 'id' }], primaryKey: null, uniqueConstraints: [{ columns: ['id'] }] },
  ]);
  const batches = await watch('item');
  await database.sql(`INSERT INTO item VALUES ('hush', 1)`);
  expect(await batches()).toEqual([[{ row: ['1'], count: 1 }]]);
});
