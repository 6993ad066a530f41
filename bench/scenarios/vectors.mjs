import assert from 'node:assert/strict';
import { httpClient } from '../clients/http.mjs';
import { clusteredPoints, nearestByHand, tenants } from '../data/points.mjs';
import { tempFolders } from '../harness/postgres.mjs';
import { median, sum } from '../harness/statistics.mjs';
import { amount, number, ratio } from '../report/figures.mjs';

export const sizes = {
  full: { rows: 20_000, dimensions: 128, clusters: 50, searches: 60, rounds: 15, warmUpMs: 6000 },
  quick: { rows: 1500, dimensions: 8, clusters: 5, searches: 4, rounds: 1, warmUpMs: 0 },
};

const searchSql = (where) =>
  `select id, embedding <-> $1 as distance from points ${where} order by embedding <-> $1 limit 10`;
const statements = {
  all: { text: searchSql(''), recurring: true },
  filtered: { text: searchSql('where tenant = $2'), recurring: false },
};
const nearest = `query ($vector: vector, $where: points_bool_exp) {
  points_nearest(vector: $vector, where: $where, limit: 10) { distance index node { id } }
}`;
const exact = nearest.replace('limit: 10', 'limit: 10, hint: { index: EXACT }');

async function startLoaded(lab, stored, dimensions) {
  const { makeTempFolder, removeFolder } = await tempFolders();
  const dataDir = makeTempFolder();
  lab.defer(() => removeFolder(dataDir));
  const columns = { id: 'int', tenant: 'int not null', embedding: `vector(${dimensions})` };
  const config = { dataDir, tables: { points: { columns, primaryKey: ['id'] } } };
  const loader = await lab.viewtide(config);
  const [[postgres, pgvector]] = await loader.call('sql', [
    [
      `insert into points (id, tenant, embedding) select n - 1, (n - 1) % ${tenants}, point::vector
       from json_array_elements_text($1) with ordinality as given (point, n)`,
      JSON.stringify(stored),
    ],
    [`set local maintenance_work_mem = '256MB'`],
    ['create index points_hnsw on points using hnsw (embedding vector_l2_ops)'],
    ['analyze points'],
    [`select current_setting('server_version'), extversion from pg_extension where extname = 'vector'`],
  ]);
  lab.database = `the embedded PostgreSQL ${postgres} with pgvector ${pgvector}`;
  await loader.stop();
  // A new server finds the index at once.
  return lab.viewtide(config);
}

export async function run(lab, size) {
  const { stored, searched } = clusteredPoints(size);
  const server = await startLoaded(lab, stored, size.dimensions);
  // Without it, a filtered search by plain SQL would stop short of ten rows.
  await server.call('sql', [[`set hnsw.iterative_scan = 'relaxed_order'`]]);
  const graphql = httpClient(lab, server.url);
  const direct = httpClient(lab, (await server.call('serveSql', statements)).url);

  for (const [name, title] of Object.entries({ all: 'no filter', filtered: '1% filter' })) {
    const searches = searched.map((vector, index) => {
      const tenant = name === 'all' ? undefined : index % tenants;
      const values = [JSON.stringify(vector), ...(tenant === undefined ? [] : [String(tenant)])];
      const variables = { vector, where: tenant === undefined ? {} : { tenant: { _eq: tenant } } };
      return { vector, tenant, values, variables };
    });
    for (const search of searches) {
      const { points_nearest } = await graphql.query(exact, search.variables);
      search.truth = new Set(points_nearest.map(({ node }) => node.id));
    }
    const [first] = searches;
    assert.deepEqual(first.truth, new Set(nearestByHand(stored, first.vector, first.tenant)));

    const contender = (client, bodyOf, read) => async () => {
      const samples = [];
      for (const search of searches) {
        const body = JSON.stringify(bodyOf(search));
        const startedMs = performance.now();
        const text = await client.post(body);
        const ms = performance.now() - startedMs;
        const { ids, ...rest } = read(JSON.parse(text));
        assert.equal(ids.length, 10);
        samples.push({ ms, recall: ids.filter((id) => search.truth.has(id)).length / 10, ...rest });
      }
      return samples;
    };
    const { viewtide, sql } = await lab.alternate(size, {
      viewtide: contender(
        graphql,
        ({ variables }) => ({ query: nearest, variables }),
        ({ data: { points_nearest: found } }) => ({
          ids: found.map(({ node }) => node.id),
          byIndex: found[0].index === null ? 0 : 1,
        }),
      ),
      sql: contender(
        direct,
        ({ values }) => ({ name, values }),
        ({ rows, driverMs }) => ({ ids: rows.map(([id]) => Number(id)), driverMs }),
      ),
    });

    const middle = (samples, key) => median(samples.map((sample) => sample[key]));
    const mean = (samples, key) => sum(samples.map((sample) => sample[key])) / samples.length;
    lab.report(
      ratio(`Nearest 10 of ${number(size.rows)} vectors, ${title}`, {
        unit: 'ms',
        viewtide: middle(viewtide, 'ms'),
        beside: ['plain SQL', middle(sql, 'ms')],
        target: { atMost: 1.3 },
        note: `plain SQL spends ${number(middle(sql, 'driverMs'))} ms of that in the driver and database`,
      }),
    );
    lab.report(
      amount(`Recall@10, ${title}`, {
        viewtide: mean(viewtide, 'recall'),
        beside: ['plain SQL', mean(sql, 'recall')],
        target: { atLeast: 0.95 },
        note: `the index served ${number(100 * mean(viewtide, 'byIndex'))}% of Viewtide's searches`,
      }),
    );
  }
}
