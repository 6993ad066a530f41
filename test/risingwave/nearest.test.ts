import { afterAll, beforeAll, expect, it } from 'vitest';
import { serveDatabase, type TestApp } from '../support/app.js';
import type { Json } from '../support/clients.js';
import { risingwave } from './target.js';

let app: TestApp;

beforeAll(async () => {
  const columns = { id: 'int', distance: 'int', place: 'vector(2)' };
  const indexes = [
    { columns: ['place'], using: 'hnsw', metric: 'l2' },
    { columns: ['place'], using: 'flat', metric: 'cosine' },
  ] as const;
  const tables = {
    fixed: { columns, primaryKey: ['id'], indexes, appendOnly: true },
    moving: { columns, primaryKey: ['id'], indexes },
  };
  app = await serveDatabase(await risingwave.create(), { config: { tables } });
  // On a line, so that row n is the nth nearest to the origin. Row 0 is the origin itself.
  const rows = Array.from({ length: 300 }, (_, id) => `(${id}, ${id % 100}, '[${id},0]')`);
  await app.sql(
    `INSERT INTO fixed VALUES ${rows}, (300, 0, NULL); INSERT INTO moving VALUES ${rows.slice(0, 5)}`,
  );
});
afterAll(() => app.stop().then(app.database.drop));

async function search(args: string, table = 'fixed') {
  const { data, errors } = await app.request(
    `{ found: ${table}_nearest(${args}) { index node { id distance } } }`,
  );
  if (errors) return `${errors[0].extensions.code}: ${errors[0].message}`;
  return {
    ids: data.found.map(({ node }: Json) => node.id),
    indexed: data.found.every(({ index }: Json) => index),
  };
}

const origin = 'vector: [0, 0], metric: L2';

it('raises ef_search to the limit, which would otherwise cap the rows at 40', async () => {
  expect(await search(`${origin}, limit: 100, hint: { index: REQUIRE, ef_search: 5 }`)).toEqual({
    ids: Array.from({ length: 100 }, (_, id) => id),
    indexed: true,
  });
});

it('keeps the index under a filter, a greatest distance and a search from a row', async () => {
  expect(await search(`${origin}, limit: 2, where: { distance: { _gt: 50 } }`)).toEqual({
    ids: [51, 52],
    indexed: true,
  });
  expect(await search(`${origin}, max_distance: 2.5`)).toEqual({ ids: [0, 1, 2], indexed: true });
  expect(await search('like: { id: 0 }, metric: L2, limit: 2')).toEqual({ ids: [1, 2], indexed: true });
});

it('scans where the filter leaves the index too few rows, unless the index is required', async () => {
  const rare = `${origin}, limit: 3, where: { distance: { _eq: 99 } }`;
  expect(await search(rare)).toEqual({ ids: [99, 199, 299], indexed: false });
  expect(await search(`${rare}, hint: { index: REQUIRE }`)).toMatch(
    /^INDEX_UNAVAILABLE: .* reached only 1 of the 3/,
  );
});

it('uses no index for EXACT, or for another metric', async () => {
  expect(await search(`${origin}, limit: 2, hint: { index: EXACT }`)).toEqual({
    ids: [0, 1],
    indexed: false,
  });
  expect(await search('vector: [0, 0], metric: L1, limit: 2')).toEqual({ ids: [0, 1], indexed: false });
  expect(await search('vector: [0, 0], metric: L1, hint: { index: REQUIRE }')).toMatch(
    /^INDEX_UNAVAILABLE: No index .* L1/,
  );
});

it('leaves out a zero vector, to which the index gives a cosine distance', async () => {
  const { ids } = (await search('vector: [-1, 0], metric: COSINE, limit: 2')) as { ids: number[] };
  expect(ids).toHaveLength(2);
  expect(ids).not.toContain(0);
});

it('scans a table whose rows can change, which can have no index', async () => {
  expect(await search(`${origin}, limit: 2`, 'moving')).toEqual({ ids: [0, 1], indexed: false });
  expect(await search(`${origin}, hint: { index: REQUIRE }`, 'moving')).toMatch(
    /^INDEX_UNAVAILABLE: .*no vector index/,
  );
});
