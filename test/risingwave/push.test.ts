import { describe, expect, it, onTestFinished } from 'vitest';
import type { Config } from '../../src/config/config.js';
import { createDatabase } from '../support/databases.js';
import { engineOn } from './engine-support.js';
import { forThisTest, onStandIn, risingwave, serveForThisTest } from './target.js';

const sale = { columns: { id: 'int', shop: 'text', amount: 'int' }, primaryKey: ['id'] };
const views = {
  best: 'SELECT shop, total FROM per_shop ORDER BY total DESC LIMIT 1',
  per_shop: 'SELECT shop, sum(amount) AS total FROM sale GROUP BY shop',
};
const shop: Config = { tables: { sale: { ...sale, indexes: [{ columns: ['shop'] }] } }, views };
const dropping = { allowDrop: true };

async function pushed(config = shop) {
  const database = await forThisTest(risingwave.create());
  const bench = await engineOn(database);
  const steps = await bench.push(config);
  await database.sql(`INSERT INTO sale (id, shop, amount) VALUES (1, 'a', 5), (2, 'b', 7)`);
  return { ...bench, database, steps };
}

it('creates all in the order of need, changes nothing on a dry run, and has nothing to do twice', async () => {
  const { push, names } = await engineOn(await forThisTest(risingwave.create()));
  const planned = await push(shop, { dryRun: true });
  expect(planned).toEqual([
    "Create schema viewtide, for Viewtide's own records",
    'Create table public.sale',
    'Create view public.per_shop',
    'Create view public.best',
    'Create index public.sale_shop',
    'Subscribe to the changes of public.sale',
    'Subscribe to the changes of public.per_shop',
    'Subscribe to the changes of public.best',
  ]);
  expect(await names()).toEqual([]);
  expect(await push(shop)).toEqual(planned);
  const respelled = `select shop, SUM(amount) as total -- by shop\n from sale group by shop;`;
  expect(await push({ ...shop, views: { ...views, per_shop: respelled } })).toEqual([]);
});

it('rebuilds a changed view and those that read it, but not for a query that cannot be built', async () => {
  const { push, database } = await pushed();
  const changed = (per_shop: string) => ({ ...shop, views: { ...views, per_shop } });
  await expect(push(changed('SELECT shop, nothing AS total FROM sale'))).rejects.toThrow(
    /cannot build the view "per_shop".*nothing[^]*Nothing was changed/,
  );
  expect(await database.sql('SELECT shop FROM best')).toEqual([{ shop: 'b' }]);

  const steps = await push(changed('SELECT shop, -sum(amount) AS total FROM sale GROUP BY shop'));
  expect(steps.filter((step) => step.includes(' view '))).toEqual([
    'Drop view public.best',
    'Drop view public.per_shop',
    'Create view public.per_shop',
    'Create view public.best',
  ]);
  expect(await database.sql('SELECT shop FROM best')).toEqual([{ shop: 'a' }]);
});

it('adds a column in place, and drops one or a table only with --allow-drop', async () => {
  const all = { all_sales: 'SELECT * FROM sale' };
  const { push, database, names } = await pushed({ tables: { sale }, views: all });
  const withNote = (note: string) => ({
    tables: { sale: { ...sale, columns: { ...sale.columns, note } } },
    views: all,
  });
  await push(withNote("text default 'new'"));
  expect(await database.sql('SELECT note FROM all_sales')).toEqual([{ note: 'new' }, { note: 'new' }]);

  await expect(push(withNote('int'))).rejects.toThrow(/lose data[^]*Drop column public.sale.note/);
  await push(withNote('int'), dropping);
  expect(await push(withNote('int'))).toEqual([]);
  await push({ tables: { sale }, views: all }, dropping);
  expect(await database.sql('SELECT * FROM all_sales WHERE id = 1')).toEqual([
    { id: '1', shop: 'a', amount: '5' },
  ]);

  await expect(push({ tables: { sale: { ...sale, appendOnly: true } } })).rejects.toThrow(
    /Drop table public.sale/,
  );
  await push({}, dropping);
  expect(await names()).toEqual([]);
});

it('drops nothing that it did not create', async () => {
  const { push, report, database, names } = await pushed();
  await database.sql(
    'CREATE MATERIALIZED VIEW theirs AS SELECT shop FROM per_shop; CREATE TABLE kept (id int)',
  );
  const before = await names();
  await expect(push({}, dropping)).rejects.toThrow(/public.theirs depends on it/);
  await expect(push({ ...shop, views: { ...views, theirs: 'SELECT 1 AS one' } })).rejects.toThrow(
    /did not create it/,
  );
  await database.sql('DROP MATERIALIZED VIEW theirs CASCADE; CREATE INDEX theirs ON sale (amount)');
  await expect(push({}, dropping)).rejects.toThrow(/index public.theirs depends on it/);
  expect(await names()).toEqual(before);

  await database.sql(
    'DROP INDEX theirs; DROP MATERIALIZED VIEW best CASCADE; CREATE VIEW best AS SELECT 1 AS one',
  );
  const { skipped } = await report({ tables: { kept: { columns: { more: 'int' } } } }, dropping);
  expect(skipped).toMatchObject([{ name: 'public.kept' }]);
  await push({}, dropping);
  expect(await names()).toEqual(['best', 'kept']);
  expect(await database.sql('SELECT id, more FROM kept')).toEqual([]);
});

it('keeps subscriptions in step with live and retention, and a repair undoes no other push', async () => {
  const { push, database } = await pushed({ tables: { sale }, views: { per_shop: views.per_shop } });
  const later = { tables: { sale }, views: { per_shop: views.per_shop }, retention: '2h' };
  expect(await push({ ...later, relations: { sale: { live: false } } })).toEqual([
    'Drop subscription viewtide.per_shop',
    'Drop subscription viewtide.sale',
    'Subscribe to the changes of public.per_shop',
  ]);
  expect(
    await push({ views: { other: 'SELECT 1 AS one' }, relations: { sale: false } }, { repairOnly: true }),
  ).toEqual([]);
  await database.sql('DROP MATERIALIZED VIEW per_shop CASCADE');
  expect(await push(later, { repairOnly: true })).toContain('Create view public.per_shop');
});

it('uninstalls all but tables, their rows and their indexes', async () => {
  const { engine, push, database, names } = await pushed();
  await engine.sync.uninstall();
  expect(await names()).toEqual(['sale', 'sale_shop']);
  expect(await database.sql(`SELECT 1 FROM rw_catalog.rw_schemas WHERE name = 'viewtide'`)).toEqual([]);
  await push(shop);
  expect(await database.sql('SELECT shop FROM best')).toEqual([{ shop: 'b' }]);
});

it('takes turns with another push', async () => {
  const database = await forThisTest(risingwave.create());
  const both = [await engineOn(database), await engineOn(database)];
  const steps = (await Promise.all(both.map(({ push }) => push(shop)))).flat();
  expect(steps.filter((step) => step === 'Create view public.best')).toHaveLength(1);
});

it('refuses what RisingWave lacks before it changes anything, and skips an index that it can do without', async () => {
  const { push, report, names } = await engineOn(await forThisTest(risingwave.create()));
  const refusals: [string, RegExp][] = [
    ['serial', /no sequences/],
    ['bigint generated always as identity', /no sequences/],
    ['uuid', /Use text/],
    ['varchar(20)', /Use text/],
    ['numeric(10, 2)', /Use numeric/],
    ['text unique', /no unique/],
    ['int references sale', /under "links"/],
    ['int, other int', /more than one column/],
    ['int); DROP TABLE sale; --', /more than one statement/],
    ['int) APPEND ONLY (', /unbalanced/],
    ["text default 'open", /not valid SQL/],
  ];
  for (const [type, message] of refusals)
    await expect(push({ tables: { sale, t: { columns: { c: type } } } }), type).rejects.toThrow(message);
  await expect(push({ views: { a: 'SELECT * FROM b', b: 'SELECT * FROM a' } })).rejects.toThrow(/circle/);
  await expect(push({ views: { a: 'DELETE FROM sale' } })).rejects.toThrow(/one SELECT/);
  await expect(
    push({ tables: { sale: { ...sale, indexes: [{ columns: ['shop'], unique: true }] } } }),
  ).rejects.toThrow(/no unique indexes/);
  expect(await names()).toEqual([]);

  const indexes = [{ columns: ['v'], using: 'hnsw' }] as const;
  const config = {
    tables: { t: { columns: { v: 'vector(2)' }, indexes } },
    views: { u: { query: 'SELECT v FROM t', indexes } },
  };
  expect((await report(config)).skipped.map(({ reason }) => /set appendOnly/.test(reason))).toEqual([
    true,
    true,
  ]);
  expect(await push(config)).toEqual([]);
});

describe('on the stand-in', () => {
  it('tells the progress of a backfill, and hides the view until it is done', async () => {
    const database = await forThisTest(onStandIn());
    const { engine, push } = await engineOn(database);
    let finish!: () => void;
    database.standIn.controls.backfill = new Promise<void>((resolve) => (finish = resolve));
    const lines: string[] = [];
    const pushing = push(shop, { onProgress: (line) => lines.push(line) });
    await expect.poll(() => lines).toContain('Create view public.per_shop: 40.00%');
    expect((await engine.introspect()).skipped).toMatchObject([{ name: 'per_shop' }]);
    finish();
    await pushing;
    expect((await engine.introspect()).skipped).toEqual([]);
  });

  it('finishes a push that was cut off, and still knows what it created', async () => {
    const database = await forThisTest(onStandIn());
    const { controls, cut } = database.standIn;
    const { push, names } = await engineOn(database);
    let isCreated = false;
    controls.intercept = (sql) => {
      if (isCreated && sql.startsWith('SELECT r.id')) cut();
      isCreated ||= sql.startsWith('CREATE MATERIALIZED VIEW');
    };
    await expect(push(shop)).rejects.toThrow(/connection/);
    controls.intercept = undefined;
    // Its lease runs out.
    controls.clockOffsetMs = 60_000;
    expect((await push(shop))[0]).toBe('Create view public.best');
    await push({}, dropping);
    expect(await names()).toEqual([]);
  });

  it('copies the tables of a source, read-only, and shows its password nowhere', async () => {
    const password = "s3'cret";
    const upstream = await createDatabase(
      'postgres',
      "CREATE TABLE users (id int PRIMARY KEY, name text); INSERT INTO users VALUES (1, 'ann'); CREATE TABLE teams (id int PRIMARY KEY)",
    );
    onTestFinished(() => upstream.drop());
    const url = new URL(upstream.url!);
    url.password ||= password;
    const database = await forThisTest(onStandIn());
    const { engine, push, report, names } = await engineOn(database);
    const config = (...tables: string[]): Config => ({
      sources: { prod: { type: 'postgres', connection: url.href, tables } },
      views: { user_count: 'SELECT count(*) AS n FROM prod_users' },
    });

    const shown = JSON.stringify(await report(config('users')));
    expect(shown).toContain(
      `CREATE TABLE \\"public\\".\\"prod_users\\" (*) FROM \\"public\\".\\"prod\\" TABLE 'public.users'`,
    );
    expect(shown).toContain("password = '***'");
    expect(shown).not.toContain(decodeURIComponent(url.password).split("'").at(-1) + "'");
    expect(await push(config('users', 'teams'))).toEqual([
      'Create table public.prod_teams',
      'Subscribe to the changes of public.prod_teams',
    ]);

    const app = await serveForThisTest(database, config('users', 'teams'));
    expect(await app.data('{ prod_users_by_pk(id: 1) { name } user_count { n } }')).toEqual({
      prod_users_by_pk: { name: 'ann' },
      user_count: [{ n: '1' }],
    });
    expect(app.inner.schema.getMutationType()).toBeFalsy();
    await app.stop();
    await engine.sync.uninstall();
    expect(await names()).toEqual([]);
  });
});
