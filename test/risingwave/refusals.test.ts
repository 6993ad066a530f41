import { expect, it } from 'vitest';
import type { Config } from '../../src/config/config.js';
import { everything } from '../../src/plan/filter.js';
import { allRows } from '../../src/plan/read.js';
import { engineOn } from './engine-support.js';
import { forThisTest, onStandIn, risingwave, serveForThisTest } from './target.js';

const tally = { columns: { id: 'int', n: 'int', exact: 'numeric' }, primaryKey: ['id'] };

it('gives the next user of a connection its own answer after a write that failed as it ran', async () => {
  const database = await forThisTest(onStandIn());
  const app = await serveForThisTest(database, { tables: { tally }, pool: { max: 1 } });
  await app.sql('INSERT INTO tally (id, n) VALUES (1, 2147483647)');
  const { engine } = app.inner;
  const relation = (await engine.introspect()).relations[0]!;
  let reading: Promise<unknown> | undefined;
  database.standIn.controls.intercept = (sql) => {
    if (!sql.startsWith('UPDATE')) return;
    const plan = { ...allRows(relation, everything), columns: relation.columns };
    reading = engine.reader.select(plan).catch((error: unknown) => error);
  };
  const { errors } = await app.request(
    'mutation { update_tally(where: {}, _inc: { n: 1 }) { affected_rows } }',
  );
  expect(errors).toMatchObject([{ extensions: { code: 'BAD_USER_INPUT' } }]);
  expect(await reading).toEqual([['1', '2147483647', null]]);
});

it('calls a number of too many digits bad input', async () => {
  const app = await serveForThisTest(await forThisTest(risingwave.create()), { tables: { tally } });
  const { errors } = await app.request(`{ tally(where: { exact: { _eq: "${'9'.repeat(35)}" } }) { id } }`);
  expect(errors).toMatchObject([{ extensions: { code: 'BAD_USER_INPUT' } }]);
});

it.each([
  [{ n: 'int not null' }, /"n" of table "tally".*default/],
  [{ more: 'text not null' }, /"more" of table "tally".*default/],
  [{ n: 'int as (id * 2)' }, /"n" of table "tally".*generated/],
])('refuses to add the column %j before it drops anything', async (changed, reason) => {
  const database = await forThisTest(risingwave.create());
  const { push } = await engineOn(database);
  await push({ tables: { tally } });
  await database.sql('INSERT INTO tally (id, n) VALUES (1, 5)');
  const config: Config = { tables: { tally: { ...tally, columns: { ...tally.columns, ...changed } } } };
  await expect(push(config, { allowDrop: true })).rejects.toThrow(reason);
  expect(await database.sql('SELECT n FROM tally')).toEqual([{ n: '5' }]);
});

it('drops a generated column before the one that it reads', async () => {
  const { push } = await engineOn(await forThisTest(risingwave.create()));
  const table = (columns: Record<string, string>): Config => ({ tables: { box: { columns } } });
  await push(table({ id: 'int', side: 'int', area: 'int as (side * side)' }));
  expect(await push(table({ id: 'int' }), { allowDrop: true })).toEqual([
    'Drop column public.box.area',
    'Drop column public.box.side',
  ]);
});
