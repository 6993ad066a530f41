import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { claim } from '../../src/config/define.js';
import { engines, startApp } from '../support/app.js';
import { subscribeWith } from '../support/clients.js';
import { callerOf, secret, sign, streamClient, streamTransports } from './support.js';

// Acme has the odd ids and globex the even ones. Links cross between them. Project 1 and its task 1 hold
// acme's beat, which every subscription shows: the message after a beat must be the beat and nothing else.
const acmeRows = `
  INSERT INTO project VALUES (1, 'acme', 0), (3, 'acme', 2), (2, 'globex', 1), (4, 'globex', 3);
  INSERT INTO task VALUES (1, 'acme', 1, 0, 'b'), (3, 'acme', 2, 2, 'a'), (5, 'acme', 3, 1, 'c'), (7, 'acme', 4, NULL, 'a');
  INSERT INTO remark VALUES (1, 1, 0), (3, 3, 2);`;
const own = { org: { _eq: claim('org') } };
const always = (where) => ({
  access: { select: { where }, insert: { where }, update: { where }, delete: { where } },
});
const config = {
  jwt: { secret },
  views: {
    totals: { query: 'SELECT org, count(*) AS tasks, sum(n) AS n FROM task GROUP BY org', key: ['org'] },
  },
  relations: {
    project: always(own),
    task: always(own),
    remark: always({ project: own }),
    totals: { filterBy: 'org' },
  },
};

const small = fc.integer({ min: 0, max: 3 });
const even = fc.integer({ min: 1, max: 6 }).map((half) => half * 2);
const comparison = fc
  .tuple(fc.constantFrom('_eq', '_neq', '_gt', '_lte'), small)
  .map(([operator, n]) => ({ n: { [operator]: n } }));
const negatable = (filter) =>
  fc.oneof(
    filter,
    filter.map((inner) => ({ _not: inner })),
  );
const taskFilter = negatable(
  fc.oneof(
    comparison,
    fc.constantFrom({}, { org: { _eq: 'globex' } }, { title: { _like: 'a%' } }),
    negatable(comparison).map((project) => ({ project })),
    negatable(comparison).map((task) => ({ project: { task } })),
    negatable(comparison).map((remark) => ({ project: { remark } })),
  ),
);
const direction = fc.constantFrom('asc', 'desc');
const taskOrder = direction.chain((way) =>
  fc.constantFrom(
    { n: way },
    { project: { n: way } },
    { project: { task_aggregate: { count: way } } },
    { project: { task_aggregate: { sum: { n: way } } } },
  ),
);
const globexWrite = fc
  .record({
    id: even,
    project: fc.integer({ min: 1, max: 4 }),
    n: small,
    title: fc.constantFrom('a', 'b', 'c'),
  })
  .chain(({ id, project, n, title }) =>
    fc.constantFrom(
      `INSERT INTO task VALUES (${id}, 'globex', ${project}, ${n}, '${title}')
         ON CONFLICT (id) DO UPDATE SET project_id = ${project}, n = ${n}, title = '${title}'`,
      `INSERT INTO remark VALUES (${id}, ${project + (project % 2)}, ${n}) ON CONFLICT (id) DO UPDATE SET n = ${n}`,
      `UPDATE project SET n = ${n} WHERE id = ${project} AND org = 'globex'`,
      `DELETE FROM task WHERE id = ${id}`,
      `mutation { update_task(where: {}, _set: { n: ${n}, project_id: ${project} }) { affected_rows } }`,
      `mutation { delete_remark(where: { n: { _lte: ${n} } }) { affected_rows } }`,
      `mutation { insert_task(objects: [{ id: ${id}, org: "globex", n: ${n} }, { id: ${id - 1 > 7 ? 3 : id - 1}, org: "globex", n: ${n} }],
         on_conflict: { constraint: task_pkey, update_columns: [org, n] }) { affected_rows } }`,
    ),
  );

const linked =
  'id n project { n task(order_by: { id: asc }) { id n } task_aggregate { aggregate { count sum { n } } } remark(order_by: { id: asc }) { id } }';
const lists = (row) => `{ reset inserted { ${row} } updated { ${row} } deleted { ${row} } }`;
const liveFields = [
  `task(where: $w, order_by: $o) { ${linked} }`,
  `task_by_pk(id: 1) { ${linked} }`,
  'task_aggregate(where: $w, order_by: $o) { aggregate { count avg { n } max { n title } } nodes { id } }',
  'remark(order_by: { id: asc }) { id n }',
  'totals { org tasks n }',
];
const vectorFields = [
  'task_nearest(vector: [1, 1], where: $w, limit: 4) { distance node { id n } }',
  'task_nearest(like: { id: 3 }, where: $w, limit: 3) { distance node { id n } }',
];
const streamFields = [
  `task_changes(where: $w) ${lists('id n')}`,
  `task_changes(snapshot: false) ${lists('id n')}`,
  `task_changes(where: { id: { _eq: 1 } }) ${lists('id project { task { id } }')}`,
  `remark_changes ${lists('id n')}`,
  `totals_changes ${lists('tasks')}`,
];
const queryFields = [
  'task(where: $w, order_by: $o, limit: 2, offset: 1) { id }',
  'task(distinct_on: title, order_by: [{ title: asc }, { id: desc }]) { id }',
  'task_by_pk(id: 2) { id }',
  'task_connection(where: $w, order_by: $o, first: 2) { totalCount pageInfo { hasNextPage endCursor } edges { cursor node { id } } }',
];
// They change nothing, so that they can be repeated.
const mutationFields = [
  `update_task(where: $w, _inc: { n: 0 }) { affected_rows returning { ${linked} } }`,
  'delete_task(where: { _and: [$w, { org: { _neq: "acme" } }] }) { affected_rows returning { id } }',
  'update_remark_by_pk(pk_columns: { id: 2 }, _inc: { n: 0 }) { id }',
];

function documentOf(kind, field) {
  const variables = ['$w: task_bool_exp!', '$o: [task_order_by!]'].filter((variable) =>
    field.includes(variable.slice(0, 2)),
  );
  return `${kind} ${variables.length > 0 ? `(${variables})` : ''} { ${field} }`;
}

describe.each(engines)('on %s', (engine) => {
  const hasVectors = engine === 'embedded';
  const sql = `
    CREATE TABLE project (id int PRIMARY KEY, org text NOT NULL, n int);
    CREATE TABLE task (id int PRIMARY KEY, org text NOT NULL, project_id int REFERENCES project, n int, title text);
    CREATE TABLE remark (id int PRIMARY KEY, project_id int REFERENCES project, n int);
    ${acmeRows}`;
  const vectors = `CREATE EXTENSION IF NOT EXISTS vector;
    ALTER TABLE task ADD spot vector(2) GENERATED ALWAYS AS (ARRAY[id * id, 1]::vector(2)) STORED;
    CREATE INDEX ON task USING hnsw (spot vector_l2_ops);`;
  const live = [...liveFields, ...(hasVectors ? vectorFields : [])];
  const asked = [
    ...live,
    ...queryFields,
    ...(hasVectors ? ['task_nearest(like: { id: 2 }) { distance }'] : []),
  ];

  let app, clients, rival;
  beforeAll(async () => {
    app = await startApp(engine, { sql: hasVectors ? sql + vectors : sql, config });
    const token = await sign({ org: 'acme' });
    rival = streamClient('a socket', app.url, await sign({ org: 'globex' }));
    clients = streamTransports.map((transport) => streamClient(transport, app.url, token));
  });
  afterAll(async () => {
    await Promise.allSettled([...clients, rival].map((client) => client.dispose()));
    await app.stop();
  });

  /** What acme is answered on every field and transport. */
  async function answers(variables) {
    const query = documentOf('query', asked.map((field, index) => `f${index}: ${field}`).join(' '));
    const mutation = documentOf('mutation', mutationFields.join(' '));
    const results = [];
    for (const document of [query, mutation]) {
      results.push(await callerOf(app, { org: 'acme' }).request(document, variables));
      for (const client of clients) results.push(await subscribeWith(client, document, variables).next());
    }
    for (const { data, errors } of results) {
      expect(errors).toBeUndefined();
      data.update_task?.returning.sort((a, b) => a.id - b.id);
    }
    return results;
  }

  const beat = (n) =>
    app.sql(`UPDATE task SET n = ${n} WHERE id = 1; UPDATE remark SET n = ${n} WHERE id = 1`);
  const nextOfEach = (feeds) => Promise.all(feeds.map((feed) => feed.next()));

  test("changing one tenant's rows changes nothing that another receives", async () => {
    const globex = callerOf(app, { org: 'globex' });
    const seenByGlobex = new Set();
    const property = fc.asyncProperty(
      taskFilter,
      taskOrder,
      fc.array(globexWrite, { minLength: 4, maxLength: 8 }),
      async (filter, order, writes) => {
        const variables = { w: { _or: [filter, { id: { _eq: 1 } }] }, o: [order, { id: 'asc' }] };
        // Globex is there first with the same documents, so a wrongly shared cohort would be its own.
        const rivals = [...live, ...streamFields].map((field) =>
          subscribeWith(rival, documentOf('subscription', field), variables),
        );
        await nextOfEach(rivals);
        const feeds = clients.flatMap((client) =>
          [...live, ...streamFields].map((field) =>
            subscribeWith(client, documentOf('subscription', field), variables),
          ),
        );
        async function observe() {
          const received = [await answers(variables)];
          for (const n of [100, 0]) {
            await beat(n);
            received.push(await nextOfEach(feeds));
          }
          return received;
        }
        try {
          expect(JSON.stringify(await nextOfEach(feeds))).not.toMatch(/errors|globex/);
          const before = await observe();
          for (const write of writes)
            await (write.startsWith('mutation') ? globex.data(write) : app.sql(write));
          seenByGlobex.add(
            JSON.stringify(await globex.data(`{ task(order_by: { id: asc }) { ${linked} } }`)),
          );
          expect(await observe()).toEqual(before);
        } finally {
          for (const feed of [...feeds, ...rivals]) feed.close();
        }
      },
    );
    const numRuns = hasVectors ? 3 : 8;
    await fc.assert(property, { seed: hasVectors ? 7 : 8, numRuns, endOnFailure: true });
    expect(seenByGlobex.size).toBeGreaterThan(numRuns / 2);
  });
});
