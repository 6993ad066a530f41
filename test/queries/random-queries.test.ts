import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { engines, startApp } from '../support/app.js';
import { filter, order, setupSql, slice, tables } from './model.js';

const scale = Number(process.env.PROPERTY_SCALE ?? 1);

const rowsOf = (table) => fc.record({ where: filter(table), orderBy: order(table), page: slice });
const argumentsOf = ({ where, orderBy, page }) =>
  `where: ${where.graphql}, order_by: ${orderBy.graphql}, ${page.graphql}`;
const keyOf = (table) => (row) => tables[table].key.map((column) => row[column]).join();

describe.each(engines)('random queries on %s', (engine) => {
  // Both engines get the same SQL, and the embedded one runs it far more slowly.
  const share = engine === 'embedded' ? 0.2 : 1;
  const check = (runs, arbitrary, predicate) =>
    fc.assert(fc.asyncProperty(arbitrary, predicate), {
      seed: 20_260_308,
      numRuns: Math.ceil(runs * share * scale),
    });
  let app;
  beforeAll(async () => {
    app = await startApp(engine, { sql: setupSql });
  });
  afterAll(() => app.stop());

  describe.each(Object.keys(tables))('over %s', (table) => {
    const key = tables[table].key.join(' ');

    test('a list and its count equal those of SQL', () =>
      check(60, rowsOf(table), async (rows) => {
        const data = await app.data(
          `{ list: ${table}(${argumentsOf(rows)}) { ${key} }
             total: ${table}_aggregate(${argumentsOf(rows)}) { aggregate { count } } }`,
        );
        const expected = await app.sql(
          `select * from ${table} r where ${rows.where.sql('r')} order by ${rows.orderBy.sql('r')} ${rows.page.sql}`,
        );
        expect(data.list.map(keyOf(table))).toEqual(expected.map(keyOf(table)));
        expect(data.total.aggregate.count).toBe(expected.length);
      }));

    test('a connection gives each row once, in either direction and between two cursors', () =>
      check(
        15,
        fc.tuple(filter(table, 1), order(table), fc.integer({ min: 2, max: 7 })),
        async ([where, orderBy, size]) => {
          const expected = (
            await app.sql(`select * from ${table} r where ${where.sql('r')} order by ${orderBy.sql('r')}`)
          ).map(keyOf(table));
          const fetch = async (paging) =>
            (
              await app.data(`{ page: ${table}_connection(where: ${where.graphql}, order_by: ${orderBy.graphql}, ${paging}) {
              edges { cursor node { ${key} } } pageInfo { hasNextPage hasPreviousPage startCursor endCursor } } }`)
            ).page;
          const keys = (edges) => edges.map(({ node }) => keyOf(table)(node));

          const forward = [];
          for (
            let page, after = null;
            (page?.pageInfo.hasNextPage ?? true) && forward.length < 100;
            after = page.pageInfo.endCursor
          ) {
            page = await fetch(`first: ${size}, after: ${JSON.stringify(after)}`);
            forward.push(...page.edges);
          }
          expect(keys(forward)).toEqual(expected);

          const backward = [];
          for (
            let page, before = null;
            (page?.pageInfo.hasPreviousPage ?? true) && backward.length < 100;
            before = page.pageInfo.startCursor
          ) {
            page = await fetch(`last: ${size}, before: ${JSON.stringify(before)}`);
            backward.unshift(...page.edges);
          }
          expect(keys(backward)).toEqual(expected);

          if (forward.length < 4) return;
          const between = await fetch(
            `first: 100, after: "${forward[1].cursor}", before: "${forward.at(-2).cursor}"`,
          );
          expect(keys(between.edges)).toEqual(expected.slice(2, -2));
        },
      ));
  });

  // One foreign key has an index and the other has none, so they take different SQL.
  test.each(['team', 'player'])('the linked lists of each %s equal those of SQL', (parent) => {
    const [[link, [table, near, far]]] = Object.entries(tables[parent].many);
    return check(50, rowsOf(table), async (rows) => {
      const data = await app.data(`{ parents: ${parent}(order_by: {id: asc}) {
        list: ${link}(${argumentsOf(rows)}) { ${tables[table].key.join(' ')} }
        total: ${link}_aggregate(${argumentsOf(rows)}) { aggregate { count } } } }`);
      const expected = await app.sql(`select array_to_json(array(
          select concat_ws(',', ${tables[table].key}) from ${table} r where r.${far} = p.${near} and (${rows.where.sql('r')})
          order by ${rows.orderBy.sql('r')} ${rows.page.sql})) as list
        from ${parent} p order by p.id`);
      expect(data.parents.map(({ list, total }) => [list.map(keyOf(table)), total.aggregate.count])).toEqual(
        expected.map(({ list }) => JSON.parse(list)).map((list) => [list, list.length]),
      );
    });
  });
});
