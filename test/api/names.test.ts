import { buildSchema, getIntrospectionQuery, printSchema, validateSchema } from 'graphql';
import { describe, expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { useApp } from './support.js';

describe('names that clash', () => {
  const tables = [
    'asset',
    'asset_changes',
    'asset_aggregate',
    'asset_one',
    'subscription',
    'Query',
    'order_by',
    'String',
    'numeric',
    'a b',
    'a_b',
    'constructor',
    '__proto__',
  ];
  const create = (names) =>
    names
      .map(
        (name) =>
          `create table "${name}" (id int primary key, name text); insert into "${name}" values (1, '${name}')`,
      )
      .join(';');
  const app = useApp({ sql: create(tables) });

  test('leave a valid schema in which every table is reachable', async () => {
    const { schema, gateway } = app.inner;
    expect(validateSchema(buildSchema(printSchema(schema)))).toEqual([]);
    expect((await app.data(getIntrospectionQuery())).__schema.queryType.name).toBe('Query');
    expect(gateway.api.model.entities.map(({ relation }) => relation.name).sort()).toEqual(tables.toSorted());
    for (const { relation, roots } of gateway.api.model.entities) {
      const { name } = relation;
      expect(
        await app.read(`{ list: ${roots.list} { name } total: ${roots.aggregate} { nodes { name } } }`),
      ).toEqual({
        list: [{ name }],
        total: { nodes: [{ name }] },
      });
      await app.data(`mutation { ${roots.insertOne}(object: {id: 2}) { id } }`);
      expect(await app.sql(`select id from "${name}" where id = 2`)).toHaveLength(1);
    }
  });

  test('leave each table its own name, and are reported with the cure', () => {
    const { entities, notes } = app.inner.gateway.api.model;
    const entity = (name) => entities.find(({ relation }) => relation.name === name);
    expect([entity('asset_changes').roots.list, entity('asset').roots.changes]).toEqual([
      'asset_changes',
      'asset_changes_2',
    ]);
    expect([entity('Query').roots.list, entity('Query').types.row]).toEqual(['Query', 'Query_']);
    expect([entity('a_b').name, entity('a b').name]).toEqual(['a_b', 'a_b_2']);
    expect(notes).toContainEqual({
      kind: 'renamed',
      subject: 'asset',
      message: expect.stringMatching(/"asset_changes_2".*set "name" in relations\["asset"\]/),
    });
  });

  test('are settled the same way whatever the order of creation', async () => {
    const other = await startApp('postgres', { sql: create(tables.toReversed()) });
    const printed = printSchema(other.inner.schema);
    await other.stop();
    expect(printed).toBe(printSchema(app.inner.schema));
  });
});

describe('odd identifiers', () => {
  const columns = {
    期间: 'u671f_u95f4',
    '2nd': '_2nd',
    __x: '_x',
    select: 'select',
    'a""b': 'a_b',
    _and: '_and_',
    null: 'null_',
    constructor: 'constructor',
    toString: 'toString',
    then: 'then', // oxlint-disable-line unicorn/no-thenable
    t0: 't0',
  };
  const names = Object.values(columns);
  const app = useApp({
    sql: `create table "Order" (id int primary key, ${Object.keys(columns).map((name) => `"${name}" text`)});
      create table "Line's" (id int primary key, "valueOf_id" int references "Order", "期间" text, secret text)`,
    config: { relations: { "Line's": { name: 'line', columnNames: { 期间: 'period' }, omit: ['secret'] } } },
  });

  test('work in writes, filters, orders and changes', async () => {
    const changes = app.subscribe(`subscription { Order_changes { inserted { ${names} } } }`);
    await changes.next();
    const row = Object.fromEntries(names.map((name) => [name, `${name}!`]));
    const insert = `mutation ($object: Order_insert_input!) { it: insert_Order_one(object: $object) { ${names} } }`;
    expect(await app.data(insert, { object: { id: 1, ...row } })).toEqual({ it: row });
    expect(await changes.next()).toEqual({ data: { Order_changes: { inserted: [row] } } });
    for (const name of names) {
      const query = `query ($where: Order_bool_exp) { Order(where: $where, order_by: {${name}: asc}, distinct_on: ${name}) { ${name} } }`;
      expect(await app.read(query, { where: { [name]: { _eq: `${name}!` } } })).toEqual({
        Order: [{ [name]: `${name}!` }],
      });
    }
  });

  test('stay unset when a variable leaves them out, though every JavaScript object has such members', async () => {
    const insert = `mutation ($object: line_insert_input!) { it: insert_line_one(object: $object) { period valueOf { constructor toString } } }`;
    expect(await app.data(insert, { object: { id: 1, period: 'Q1', valueOf: { data: { id: 2 } } } })).toEqual(
      {
        it: { period: 'Q1', valueOf: { constructor: null, toString: null } },
      },
    );
    expect(await app.data(insert, { object: { id: 2 } })).toEqual({ it: { period: null, valueOf: null } });
  });

  test('an omitted column is nowhere in the schema', () => {
    expect(printSchema(app.inner.schema)).not.toContain('secret');
  });
});

describe('relations with little in them', () => {
  const app = useApp({
    sql: `create type nothing as enum (); create type hollow as ();
      create table bare (); create table shapes (p point, j json);
      create table counter (id int generated always as identity primary key);
      create table voids (n nothing, h hollow, c counter);
      create table place (id int primary key, counter text, counter_id int references counter);
      insert into shapes values ('(1,2)', '1'); insert into voids values (null, '()', '(4)')`,
  });

  test('still give a valid schema', async () => {
    expect(validateSchema(app.inner.schema)).toEqual([]);
    expect(
      await app.read(
        '{ shapes { p j } voids { n c { id } } place { counter counter_by_counter_id { id } } }',
      ),
    ).toEqual({
      shapes: [{ p: '(1,2)', j: 1 }],
      voids: [{ n: null, c: { id: 4 } }],
      place: [],
    });
  });

  test('a table whose columns are all generated still takes inserts', async () => {
    expect(await app.data('mutation { insert_counter_one(object: {}) { id } }')).toEqual({
      insert_counter_one: { id: 1 },
    });
  });
});
