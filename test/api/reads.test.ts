import { describe, expect, test } from 'vitest';
import { badInput, ids, useApp } from './support.js';

const app = useApp({
  sql: `
    create table item (id int primary key, kind text, price numeric, stock int, weight float8, views bigint,
      tags text[], data jsonb, raw json, code uuid);
    comment on table item is 'For sale.'; comment on column item.price is 'In euros.';
    insert into item values
      (1, 'pen', 1.50, 2147483647, 0.5, 9007199254740993, '{a,b}', '{"a": 1, "b": {"c": 2}}', '1', '00000000-0000-0000-0000-000000000002'),
      (2, 'Pen', 2.50, 2147483647, 1.5, 2, '{b}', '{"a": 2}', null, '00000000-0000-0000-0000-000000000001'),
      (3, 'ink', 2.50, null, 2.5, null, '{}', '["a"]', null, null),
      (4, null, null, 2, null, null, null, null, null, null),
      (5, 'pen', 0.50, 0, null, null, null, null, null, null);
    create table many as select id, id % 2 as half from generate_series(1, 60) id;
    create materialized view unfilled as select 1 as id with no data`,
  config: { limits: { rows: 50 }, relations: { many: { key: ['id'] } } },
});

test('comments become descriptions', async () => {
  const { __type } = await app.read('{ __type(name: "item") { description fields { description } } }');
  expect([__type.description, __type.fields[2].description]).toEqual(['For sale.', 'In euros.']);
});

test.each([
  ['{kind: {_neq: "pen"}}', [2, 3]],
  ['{price: {_gt: 0.5, _lte: "1.5"}}', [1]],
  ['{kind: {_nin: ["pen", "ink"]}}', [2]],
  ['{kind: {_is_null: true}}', [4]],
  ['{kind: {_like: "p%"}}', [1, 5]],
  ['{kind: {_nilike: "p%"}}', [3]],
  ['{kind: {_iregex: "^P.N$"}}', [1, 2, 5]],
  [`{kind: {_eq: "'; drop table item; --"}}`, []],
  ['{data: {_contains: {b: {c: 2}}}}', [1]],
  ['{data: {_contained_in: {a: 2, z: null}}}', [2]],
  ['{data: {_has_key: "a"}}', [1, 2, 3]],
  ['{data: {_has_keys_any: ["b", "z"]}}', [1]],
  ['{data: {_has_keys_all: ["a", "b"]}}', [1]],
  ['{tags: {_contains: ["b"]}}', [1, 2]],
  ['{tags: {_contained_in: ["b"]}}', [2, 3]],
  ['{_or: []}', []],
  ['{id: {_in: []}}', []],
  ['{_and: []}', [1, 2, 3, 4, 5]],
  ['{kind: {_nin: []}}', [1, 2, 3, 4, 5]],
  ['null', [1, 2, 3, 4, 5]],
])('where: %s', async (where, expected) => {
  expect(ids((await app.read(`{ item(where: ${where}, order_by: {id: asc}) { id } }`)).item)).toEqual(
    expected,
  );
});

test('a variable may stand inside a JSON literal', async () => {
  const query = 'query ($a: jsonb) { item(where: {data: {_contains: {a: $a}}}) { id } }';
  expect(await app.read(query, { a: 2 })).toEqual({ item: [{ id: 2 }] });
});

test('_in takes more values than a statement has parameters', async () => {
  const list = Array.from({ length: 70_000 }, (_, index) => index + 5);
  expect(
    await app.data('query ($list: [Int!]) { item(where: {id: {_in: $list}}) { id } }', { list }),
  ).toEqual({
    item: [{ id: 5 }],
  });
});

test('the keys of one order_by object count in the order written, also in a variable', async () => {
  const expected = [4, 3, 2, 1, 5];
  expect(ids((await app.read('{ item(order_by: {price: desc, id: desc}) { id } }')).item)).toEqual(expected);
  const query = 'query ($order: [item_order_by!]) { item(order_by: $order) { id } }';
  expect(ids((await app.read(query, { order: { price: 'desc', id: 'desc' } })).item)).toEqual(expected);
});

test('distinct_on keeps the first row of each group', async () => {
  const { item } = await app.read(
    '{ item(distinct_on: price, order_by: [{price: asc}, {id: desc}]) { id } }',
  );
  expect(ids(item)).toEqual([5, 1, 3, 4]);
});

test('a row that is not there is null', async () => {
  expect(await app.read('{ item_by_pk(id: 9) { id } }')).toEqual({ item_by_pk: null });
});

describe('aggregates', () => {
  test('are exact past 32 and 53 bits', async () => {
    const { item_aggregate } = await app.read(`{ item_aggregate { aggregate {
      count kinds: count(columns: kind) prices: count(columns: price, distinct: true)
      sum { stock views price } avg { weight price } min { kind code } max { views } stddev { weight } variance { weight } } } }`);
    expect(item_aggregate.aggregate).toEqual({
      count: 5,
      kinds: 4,
      prices: 3,
      sum: { stock: 4_294_967_296, views: '9007199254740995', price: '7.00' },
      avg: { weight: 1.5, price: '1.7500000000000000' },
      min: { kind: expect.stringMatching(/^(Pen|ink)$/), code: '00000000-0000-0000-0000-000000000001' },
      max: { views: '9007199254740993' },
      stddev: { weight: 1 },
      variance: { weight: 1 },
    });
  });

  test('cover the same rows as nodes', async () => {
    const { item_aggregate } = await app.read(
      '{ item_aggregate(distinct_on: price, order_by: {price: asc}, limit: 2, offset: 1) { aggregate { count sum { price } } nodes { id } } }',
    );
    expect(item_aggregate).toEqual({
      aggregate: { count: 2, sum: { price: '4.00' } },
      nodes: [{ id: 1 }, { id: 2 }],
    });
  });

  test('of no rows are 0 and null', async () => {
    expect(
      await app.read('{ it: item_aggregate(where: {_or: []}) { aggregate { count sum { id } } } }'),
    ).toEqual({
      it: { aggregate: { count: 0, sum: { id: null } } },
    });
  });

  test('count more rows than a result may hold', async () => {
    expect(await app.read('{ it: many_aggregate { aggregate { count } } }')).toEqual({
      it: { aggregate: { count: 60 } },
    });
  });
});

describe('a connection', () => {
  const page = async (args) => {
    const { it } = await app.read(`{ it: item_connection(order_by: {price: desc}, ${args}) {
      totalCount edges { node { id } } pageInfo { hasNextPage hasPreviousPage startCursor endCursor } } }`);
    return { ids: ids(it.edges.map(({ node }) => node)), total: it.totalCount, ...it.pageInfo };
  };

  test('tells what lies on both sides of a page', async () => {
    const first = await page('first: 2');
    expect(first).toMatchObject({ ids: [4, 2], total: 5, hasPreviousPage: false, hasNextPage: true });
    const rest = await page(`first: 3, after: "${first.endCursor}"`);
    expect(rest).toMatchObject({ ids: [3, 1, 5], total: 5, hasPreviousPage: true, hasNextPage: false });
    expect(await page(`last: 1, before: "${rest.startCursor}"`)).toMatchObject({
      ids: [2],
      hasPreviousPage: true,
      hasNextPage: true,
    });
    expect(await page(`first: 1, after: "${rest.endCursor}"`)).toMatchObject({
      ids: [],
      endCursor: null,
      hasPreviousPage: true,
      hasNextPage: false,
    });
    expect(await page('first: 0')).toMatchObject({ ids: [], hasNextPage: true });
  });

  test('goes on from a row that has since been deleted', async () => {
    await app.sql('insert into item (id, price) values (6, 2)');
    const { endCursor, ids: seen } = await page('first: 4');
    await app.sql('delete from item where id = 6');
    expect([seen, (await page(`after: "${endCursor}"`)).ids]).toEqual([
      [4, 2, 3, 6],
      [1, 5],
    ]);
  });

  test('refuses a cursor of another order', async () => {
    const { endCursor } = await page('first: 1');
    expect(await app.refusal(`{ item_connection(after: "${endCursor}") { totalCount } }`)).toEqual(
      badInput('not a cursor'),
    );
  });
});

test.each([
  ['item(limit: -1) { id }', 'limit is -1'],
  ['item(where: {kind: {_eq: null}}) { id }', '_is_null'],
  ['item(where: {kind: {_regex: "("}}) { id }', 'pattern'],
  ['item(where: {code: {_eq: "nope"}}) { id }', 'code: "nope" is not a valid uuid'],
  ['item(distinct_on: kind, order_by: {id: asc}) { id }', 'must start with'],
  ['item(distinct_on: raw) { id }', 'no order'],
  ['item_connection(first: 1, last: 1) { totalCount }', 'not both'],
  ['item_connection(after: "nope") { totalCount }', 'not a cursor'],
])('%s is refused with the cause', async (field, text) => {
  expect(await app.refusal(`{ ${field} }`)).toEqual(badInput(text));
});

test.each([
  'many { id }',
  'a: many(limit: 30) { id } b: many(limit: 30) { half }',
  'many_connection { edges { cursor } }',
])('%s fails rather than giving part of the rows', async (fields) => {
  expect(await app.refusal(`{ ${fields} }`)).toEqual({
    code: 'LIMIT_EXCEEDED',
    limit: 'rows',
    message: expect.stringContaining('limits.rows'),
  });
});

test('rows count for more where aliases repeat their values', async () => {
  const repeated = (field) => Array.from({ length: 30 }, (_, index) => `a${index}: ${field}`).join(' ');
  expect((await app.data(`{ many(limit: 50) { ${repeated('id')} } }`)).many).toHaveLength(50);
  const query = `{ many_aggregate(limit: 50) { ${repeated('nodes { ...both }')} } } fragment both on many { id half }`;
  expect(await app.refusal(query)).toMatchObject({
    limit: 'rows',
    message: expect.stringContaining('aliases'),
  });
});

test('an unpopulated materialized view says how to fill it', async () => {
  expect((await app.refusal('{ unfilled { id } }')).message).toContain('REFRESH MATERIALIZED VIEW');
});
