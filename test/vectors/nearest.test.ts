import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { clusteredPoints, pointsTable } from './points.js';

const draw = clusteredPoints(8, 20);
const points = draw(10_000);
const probes = draw(10);

// The extension is off the search path.
const sql = `
  create schema ext; alter extension vector set schema ext;
  create table small (id int primary key, e ext.vector(2));
  insert into small values (1, '[1,0]'), (2, '[0,2]'), (3, '[3,4]'), (4, '[0,0]'), (5, null), (6, '[-1,0]');
  create table indexed (like small including all); insert into indexed table small;
  create index indexed_cosine on indexed using hnsw (e ext.vector_cosine_ops);
  create index indexed_l1 on indexed using hnsw (e ext.vector_l1_ops);
  create index indexed_product on indexed using hnsw (e ext.vector_ip_ops);
  create table huge (id int primary key, e ext.vector(2)); insert into huge values (1, '[3e38,3e38]'), (2, '[1,1]');

  create table graph as select id::int, (id % 100)::int as tenant, text::ext.vector(8) as e from ${pointsTable(points)};
  alter table graph add primary key (id);
  create index graph_l2 on graph using hnsw (e ext.vector_l2_ops);
  create table lists as table graph;
  create index lists_l2 on lists using ivfflat (e ext.vector_l2_ops) with (lists = 50);
  create view listed as select id, tenant, e as embedding from graph where id > 10;
  create view fenced as select id, e from graph order by id limit 500;

  create table half as select id, e::ext.halfvec(8) from graph where id <= 300;
  create index half_l2 on half using hnsw (e ext.halfvec_l2_ops);
  create table casted as select id, e from graph where id <= 300;
  create index casted_l2 on casted using hnsw ((e::ext.halfvec(8)) ext.halfvec_l2_ops);
  create table partial as select id, id % 2 as kind, e from graph where id <= 300;
  create index partial_even on partial using hnsw (e ext.vector_l2_ops) where kind = 0;
  create table mixed (id int, model int, e ext.vector);
  insert into mixed values (1, 2, '[1,1]'), (2, 3, '[1,1,1]'), (3, 2, '[5,5]');
  create index mixed_two on mixed using hnsw ((e::ext.vector(2)) ext.vector_l2_ops) where model = 2;
  create index mixed_three on mixed using hnsw ((e::ext.vector(3)) ext.vector_l2_ops) where model = 3;
  create table split (id int, e ext.vector(8)) partition by hash (id);
  create table split_0 partition of split for values with (modulus 2, remainder 0);
  create table split_1 partition of split for values with (modulus 2, remainder 1);
  insert into split table casted;
  create index split_l2 on split using hnsw (e ext.vector_l2_ops);
  analyze`;

describe.each(['embedded', 'pglite-socket'])('nearest neighbours on %s', (engine) => {
  let app;
  beforeAll(async () => {
    app = await startApp(engine, { sql });
  }, 180_000);
  afterAll(() => app.stop());

  const query = (table, args) => `{ found: ${table}_nearest(${args}) { distance index node { id } } }`;
  const search = async (table, args) => (await app.data(query(table, args))).found;
  const refusal = async (table, args) => {
    const [{ message, extensions }] = (await app.request(query(table, args))).errors;
    return { code: extensions.code, message };
  };
  const ids = (found) => found.map(({ node }) => node.id);
  const indexes = (found) => [...new Set(found.map(({ index }) => index))];
  const near = `vector: [${probes[0]}]`;

  function bruteForce(probe, keep, count) {
    return points
      .map((point, index) => ({
        id: index + 1,
        distance: Math.hypot(...point.map((value, at) => value - probe[at])),
      }))
      .filter(({ id }) => keep(id))
      .sort((left, right) => left.distance - right.distance)
      .slice(0, count)
      .map(({ id }) => id);
  }

  describe.each([
    ['L2', { 1: 1, 4: 2, 2: Math.sqrt(8), 6: 3, 3: Math.sqrt(17) }, null],
    ['COSINE', { 1: 0, 3: 0.4, 2: 1, 6: 2 }, 'indexed_cosine'],
    ['L1', { 1: 1, 4: 2, 6: 3, 2: 4, 3: 5 }, 'indexed_l1'],
    ['INNER_PRODUCT', { 3: -6, 1: -2, 2: 0, 4: 0, 6: 2 }, 'indexed_product'],
  ])('by %s', (metric, distances, index) => {
    test.each(['AUTO', 'EXACT', ...(index ? ['REQUIRE'] : [])])(
      '%s leaves out null vectors and NaN',
      async (hint) => {
        const found = await search('indexed', `vector: [2, 0], metric: ${metric}, hint: {index: ${hint}}`);
        const expected = Object.entries(distances).sort((left, right) => left[1] - right[1]);
        expect(found.map(({ node, distance }) => [String(node.id), distance])).toEqual(
          expected.map(([id, distance]) => [id, expect.closeTo(distance, 5)]),
        );
        expect(indexes(found)).toEqual([hint === 'REQUIRE' ? index : null]);
      },
    );
  });

  test('a distance that overflows does not take the place of a row', async () => {
    expect(ids(await search('huge', 'vector: [9, 9], metric: INNER_PRODUCT, limit: 1'))).toEqual([2]);
  });

  test.each(['AUTO', 'REQUIRE'])('a zero vector has no neighbours by cosine with %s', async (hint) => {
    expect(await search('indexed', `vector: [0, 0], metric: COSINE, hint: {index: ${hint}}`)).toEqual([]);
  });

  test.each(['AUTO', 'REQUIRE', 'EXACT'])('max_distance is inclusive with %s', async (hint) => {
    expect(
      ids(await search('indexed', `vector: [2, 0], metric: L1, max_distance: 2, hint: {index: ${hint}}`)),
    ).toEqual([1, 4]);
  });

  test('like searches from a stored row and leaves it out', async () => {
    expect(ids(await search('small', 'like: {id: 1}, limit: 2'))).toEqual([4, 6]);
  });

  describe.each([
    ['graph', 'graph_l2'],
    ['lists', 'lists_l2'],
  ])('on %s', (table, index) => {
    test('the index serves a plain search, for more rows than one pass finds', async () => {
      expect(indexes(await search(table, near))).toEqual([index]);
      const found = await search(
        table,
        `${near}, limit: 100, hint: {index: REQUIRE, ef_search: 10, probes: 1}`,
      );
      expect([found.length, indexes(found)]).toEqual([100, [index]]);
      expect(found).toEqual(found.toSorted((left, right) => left.distance - right.distance));
    });

    test.each([
      ['AUTO', false],
      ['AUTO', true],
      ['REQUIRE', true],
    ])('%s finds 95 in 100 of the true neighbours (one tenant only: %s)', async (hint, filtered) => {
      let hits = 0;
      for (const [tenant, probe] of probes.entries()) {
        const where = filtered ? `{tenant: {_eq: ${tenant}}}` : '{}';
        const found = ids(await search(table, `vector: [${probe}], where: ${where}, hint: {index: ${hint}}`));
        expect(found).toHaveLength(10);
        hits += bruteForce(probe, (id) => !filtered || id % 100 === tenant, 10).filter((id) =>
          found.includes(id),
        ).length;
      }
      expect(hits).toBeGreaterThanOrEqual(95);
    });

    test('max_distance keeps every row in range, however few the index finds', async () => {
      const between = probes[0].map((value, at) => (value + probes[1][at]) / 2);
      for (const probe of [...probes, between]) {
        const exact = await search(table, `vector: [${probe}], limit: 300, hint: {index: EXACT}`);
        const args = `max_distance: ${exact.at(-1).distance}, limit: 400, hint: {ef_search: 1, probes: 1}`;
        expect(ids(await search(table, `vector: [${probe}], ${args}`))).toEqual(ids(exact));
      }
    });

    test('EXACT equals brute force', async () => {
      const found = await search(table, `${near}, limit: 200, hint: {index: EXACT}`);
      expect([ids(found), indexes(found)]).toEqual([bruteForce(probes[0], () => true, 200), [null]]);
    });

    test('all rows come back where fewer than the limit match', async () => {
      const found = await search(table, `${near}, where: {id: {_in: [3, 4000, 9000]}}`);
      expect(ids(found)).toEqual(bruteForce(probes[0], (id) => [3, 4000, 9000].includes(id), 10));
    });
  });

  test.each([
    ['half', '{}', 'half_l2'],
    ['casted', '{}', 'casted_l2'],
    ['partial', '{kind: {_eq: 0}}', 'partial_even'],
    ['split', '{}', 'split_l2'],
    ['listed', '{}', 'graph_l2'],
  ])('the index of %s is named, and gives the distances of a scan', async (table, where, index) => {
    const exact = await search(table, `${near}, where: ${where}, limit: 3, hint: {index: EXACT}`);
    expect(exact).toHaveLength(3);
    const required = await search(table, `${near}, where: ${where}, limit: 3, hint: {index: REQUIRE}`);
    expect(required).toEqual(exact.map((neighbour) => ({ ...neighbour, index })));
    expect(ids(await search(table, `${near}, where: ${where}, limit: 3`))).toEqual(ids(exact));
  });

  test('a column of several lengths uses the index for the length searched', async () => {
    const required = (args) => search('mixed', `${args}, hint: {index: REQUIRE}`);
    expect(indexes(await required('vector: [0, 0], where: {model: {_eq: 2}}'))).toEqual(['mixed_two']);
    expect(indexes(await required('vector: [0, 0, 0], where: {model: {_eq: 3}}'))).toEqual(['mixed_three']);
  });

  test.each([
    ['small', 'vector: [1, 1]', 'has no vector index'],
    ['graph', `${near}, metric: COSINE`, '"graph_l2" is for L2'],
    ['partial', near, '"partial_even" is partial'],
    ['partial', `${near}, where: {kind: {_eq: 1}}`, '"partial_even" is partial'],
    ['mixed', 'vector: [1], where: {model: {_eq: 1}}', 'another length'],
    ['fenced', near, 'of "fenced"'],
  ])('REQUIRE on %s says why no index can serve (%#)', async (table, args, reason) => {
    expect(await refusal(table, `${args}, hint: {index: REQUIRE}`)).toEqual({
      code: 'INDEX_UNAVAILABLE',
      message: expect.stringContaining(reason),
    });
    expect(indexes(await search(table, args)).filter(Boolean)).toEqual([]);
  });

  test.each([
    ['vector: [1, 2, 3]', /8.*3|3.*8/],
    [`${near}, hint: {ef_search: 1001}`, /ef_search.*1000/],
    [`${near}, hint: {probes: 0}`, /probes/],
  ])('bad input is refused with the cause (%#)', async (args, message) => {
    expect(await refusal('graph', args)).toEqual({
      code: 'BAD_USER_INPUT',
      message: expect.stringMatching(message),
    });
  });

  test('a live search follows writes', async () => {
    const feed = app.subscribe('subscription { small_nearest(vector: [9, 9], limit: 1) { node { id } } }');
    expect(JSON.stringify(await feed.next())).toContain('{"id":3}');
    await app.sql(`insert into small values (7, '[9,8]')`);
    expect(JSON.stringify(await feed.next())).toContain('{"id":7}');
    await feed.close();
  });
});
