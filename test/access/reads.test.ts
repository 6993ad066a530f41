import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { claim } from '../../src/config/define.js';
import { startApp } from '../support/app.js';
import { callerOf, ids, secret } from './support.js';

// Task 12 is acme's in a project of globex, and task 21 is globex's in a project of acme.
const sql = `
  CREATE TABLE project (id int PRIMARY KEY, org text NOT NULL, name text, budget int);
  CREATE TABLE task (id int PRIMARY KEY, org text NOT NULL, project_id int NOT NULL REFERENCES project, title text, hours int);
  CREATE TABLE payroll (id int PRIMARY KEY, project_id int REFERENCES project);
  CREATE TABLE audit (id int PRIMARY KEY);
  CREATE TABLE news (id int PRIMARY KEY);
  CREATE TABLE person (id int PRIMARY KEY, name text, email text);
  CREATE VIEW task_list AS SELECT id, org FROM task;
  INSERT INTO project VALUES (1, 'acme', 'anvil', 5), (2, 'globex', 'secret', 6), (3, 'acme', 'rocket', 7);
  INSERT INTO task VALUES (10, 'acme', 1, 'forge', 1), (11, 'acme', 3, 'fuel', 2), (12, 'acme', 2, 'visit', 4),
    (20, 'globex', 2, 'hammock', 100), (21, 'globex', 3, 'spy', 200);
  CREATE EXTENSION citext;
  ALTER TABLE task ADD handle citext DEFAULT 'x', ADD code char(3) DEFAULT 'x';
  INSERT INTO payroll VALUES (1, 1);
  INSERT INTO news VALUES (1);
  INSERT INTO person VALUES (1, 'ada', 'ada@example.com'), (2, 'bob', 'bob@example.com');`;

const config = {
  jwt: { secret },
  views: { hours_by_org: { query: 'SELECT org, sum(hours) AS hours FROM task GROUP BY org', key: ['org'] } },
  relations: {
    project: { filterBy: 'org', omit: ['budget'] },
    task: { access: { select: [{ where: { org: { _eq: claim('org') } } }, { when: { role: 'admin' } }] } },
    task_list: { filterBy: 'org' },
    hours_by_org: { filterBy: 'org' },
    audit: false,
    news: { access: { select: 'public' } },
    person: { access: { select: [{ columns: ['id', 'name'] }, { when: { role: 'admin' } }] } },
  },
};

let app, acme, admin, nobody;
beforeAll(async () => {
  app = await startApp('postgres', { sql, config });
  [acme, admin, nobody] = [{ org: 'acme' }, { role: 'admin' }, undefined].map((claims) =>
    callerOf(app, claims),
  );
});
afterAll(() => app.stop());

describe('a select rule holds on', () => {
  const rows = (...values) => values.map((id) => ({ id }));
  test.each([
    ['a list', 'task(order_by: { id: asc }) { id }', rows(10, 11, 12)],
    [
      'a list, whatever its filter',
      'task(where: { _or: [{ id: { _eq: 20 } }, { org: { _neq: "acme" } }] }) { id }',
      [],
    ],
    ['a page', 'task(order_by: { hours: desc }, limit: 1, offset: 1) { id }', rows(11)],
    [
      'distinct_on',
      'task(distinct_on: project_id, order_by: [{ project_id: asc }, { hours: desc }]) { id }',
      rows(10, 12, 11),
    ],
    ['a view', 'task_list(order_by: { id: asc }) { id }', rows(10, 11, 12)],
    ['a declared view', 'hours_by_org { org hours }', [{ org: 'acme', hours: '7' }]],
    ['_by_pk', 'task_by_pk(id: 20) { id }', null],
    [
      'an aggregate',
      'task_aggregate(order_by: { id: asc }) { aggregate { count max { hours } } nodes { id } }',
      { aggregate: { count: 3, max: { hours: 4 } }, nodes: rows(10, 11, 12) },
    ],
    [
      'a connection',
      'task_connection(first: 3) { totalCount pageInfo { hasNextPage } edges { node { id } } }',
      { totalCount: 3, pageInfo: { hasNextPage: false }, edges: rows(10, 11, 12).map((node) => ({ node })) },
    ],
    ['a list link', 'project_by_pk(id: 3) { task { id } }', { task: rows(11) }],
    [
      "a link's aggregate",
      'project_by_pk(id: 3) { task_aggregate { aggregate { count } nodes { id } } }',
      { task_aggregate: { aggregate: { count: 1 }, nodes: rows(11) } },
    ],
    [
      'a required link, which is null with no error',
      'task_by_pk(id: 12) { project { name } }',
      { project: null },
    ],
    ['a filter through an object link', 'task(where: { project: { name: { _eq: "secret" } } }) { id }', []],
    ['a filter through a list link', 'project(where: { task: { title: { _eq: "spy" } } }) { id }', []],
    ['a negated filter through a link', 'task(where: { _not: { project: {} } }) { id }', rows(12)],
    [
      'an order through a link',
      'task(order_by: { project: { name: asc_nulls_first } }) { id }',
      rows(12, 10, 11),
    ],
    [
      "an order by a link's aggregate",
      'project(order_by: [{ task_aggregate: { count: desc } }, { id: asc }]) { id }',
      rows(1, 3),
    ],
  ])('%s', async (_, selection, expected) => {
    expect(await acme.field(`{ ${selection} }`)).toEqual(expected);
  });
});

test('of a list of rules, one is enough', async () => {
  expect(ids(await admin.field('{ task(order_by: { id: asc }) { id } }'))).toEqual([10, 11, 12, 20, 21]);
});

test("another tenant's page cursor shows none of that tenant's rows", async () => {
  const page =
    'query ($before: String) { task_connection(last: 1, before: $before) { edges { cursor node { id } } } }';
  const { edges } = await callerOf(app, { org: 'globex' }).field(page);
  expect(edges[0].node).toEqual({ id: 21 });
  expect((await acme.field(page, { before: edges[0].cursor })).edges[0].node).toEqual({ id: 12 });
});

test.each([
  ['_like', 'hamm\\', 'nothing\\'],
  ['_nilike', 'HAMM\\', 'NOTHING\\'],
])(
  'a broken %s pattern fails alike whether or not a hidden row starts with it',
  async (operator, hit, miss) => {
    const ask = (pattern) =>
      acme.refusal(`query ($p: String) { task(where: { title: { ${operator}: $p } }) { id } }`, {
        p: pattern,
      });
    expect(await ask(hit)).toMatch(/^BAD_USER_INPUT: A pattern must not end in a lone backslash/);
    expect(await ask(miss)).toBe(await ask(hit));
    expect(await ask('a\\\\')).toMatch(/^answered/);
  },
);

test.each(['title', 'handle', 'code'])(
  'a broken regular expression on %s fails alike whether or not a hidden row is there',
  async (column) => {
    const ask = (id) =>
      acme.refusal(`{ task(where: { id: { _eq: ${id} }, ${column}: { _regex: "(" } }) { id } }`);
    expect(await ask(20)).toMatch(/^BAD_USER_INPUT/);
    expect(await ask(99)).toBe(await ask(20));
  },
);

describe('what has no rule', () => {
  test.each([
    'payroll { id }',
    'payroll_by_pk(id: 1) { id }',
    'payroll_aggregate { aggregate { count } }',
    'payroll_connection { totalCount }',
  ])('is refused at %s', async (selection) => {
    expect(await admin.refusal(`{ ${selection} }`)).toBe(
      'FORBIDDEN: No access rule lets this token read "payroll".',
    );
  });

  test.each(['payroll { id }', 'payroll_changes { inserted { id } }'])(
    'is refused as the subscription %s',
    async (selection) => {
      const { errors, data } = await (await acme.subscribe(`subscription { ${selection} }`)).next();
      expect([errors[0].extensions.code, data]).toEqual(['FORBIDDEN', undefined]);
    },
  );

  test('is empty through a link', async () => {
    expect(
      await acme.field(
        '{ project_by_pk(id: 1) { payroll { id } payroll_aggregate { aggregate { count } } } }',
      ),
    ).toEqual({
      payroll: [],
      payroll_aggregate: { aggregate: { count: 0 } },
    });
    expect(await acme.field('{ project(where: { payroll: {} }) { id } }')).toEqual([]);
  });

  test('includes a table that appears later', async () => {
    await app.sql('CREATE TABLE later AS SELECT 1 AS id');
    await expect.poll(() => acme.refusal('{ later { id } }')).toMatch(/^FORBIDDEN/);
  });
});

test("without a token, only what is 'public' can be read", async () => {
  expect(await nobody.field('{ news { id } }')).toEqual([{ id: 1 }]);
  expect(await nobody.refusal('{ person { id } }')).toBe(
    'UNAUTHENTICATED: A token is needed to read "person". Send one as "Authorization: Bearer …".',
  );
});

test('omitted columns and hidden relations are nowhere in the schema', async () => {
  const types = await nobody.field(
    '{ __schema { types { name fields { name } inputFields { name } enumValues { name } } } }',
  );
  expect(JSON.stringify(types)).toContain('project_bool_exp');
  expect(JSON.stringify(types)).not.toMatch(/budget|audit/);
});

describe('a column that the rule leaves out', () => {
  test.each([
    'person { email }',
    'person { ... on person { name: email } }',
    'person_by_pk(id: 1) { email }',
    'person(where: { email: { _like: "a%" } }) { id }',
    'person(order_by: { email: asc }) { id }',
    'person(distinct_on: email) { id }',
    'person_aggregate { aggregate { max { email } } }',
    'person_aggregate { aggregate { count(columns: email) } }',
    'person_aggregate { nodes { email } }',
    'person_connection { edges { node { email } } }',
    'person_connection(order_by: { email: asc }) { edges { cursor } }',
  ])('cannot be reached by %s', async (selection) => {
    expect(await acme.refusal(`{ ${selection} }`)).toBe(
      'FORBIDDEN: No access rule lets this token read "email" of "person".',
    );
    expect(await admin.refusal(`{ ${selection} }`)).toMatch(/^answered/);
  });

  test.each([
    'person { email }',
    'person_changes { inserted { email } }',
    'person_changes(snapshot: false) { deleted { email } }',
    'person_changes(where: { email: { _like: "a%" } }) { inserted { id } }',
  ])('cannot be followed by %s, though someone who may read it does', async (selection) => {
    const query = `subscription { ${selection} }`;
    expect((await (await admin.subscribe(query)).next()).errors).toBeUndefined();
    const { errors, data } = await (await acme.subscribe(query)).next();
    expect([errors?.[0].extensions.code, data]).toEqual(['FORBIDDEN', undefined]);
  });

  test('does not show as an update when it alone changes', async () => {
    const feed = await acme.subscribe('subscription { person_changes(snapshot: false) { updated { id } } }');
    await feed.next();
    await app.sql("UPDATE person SET email = 'new@example.com' WHERE id = 1");
    await app.sql("UPDATE person SET name = 'robert' WHERE id = 2");
    expect((await feed.next()).data.person_changes).toEqual({ updated: [{ id: 2 }] });
  });
});
