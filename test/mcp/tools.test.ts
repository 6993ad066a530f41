import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { secret, sign } from '../http/support.js';
import { serveDatabase, startApp } from '../support/app.js';
import { agentOverHttp } from './clients.js';

const own = { where: { org: { _eq: { claim: 'org' } } } };
const config = {
  jwt: { secret },
  mcp: { http: true, writes: true, maxRows: 5, maxBytes: 2000 },
  limits: { filterDepth: 6 },
  relations: {
    notes: {
      access: {
        select: { ...own, columns: ['id', 'org', 'body', 'place'] },
        insert: { columns: ['id', 'body'], set: { org: { claim: 'org' } } },
        delete: own,
      },
    },
    inbox: { live: false, access: { insert: true } },
  },
};

let app;
beforeAll(async () => {
  const sql = `
    CREATE TYPE spot AS (x int, y int);
    CREATE TABLE notes (id bigint PRIMARY KEY, org text NOT NULL, body text, place spot, pin text);
    COMMENT ON TABLE notes IS 'What people wrote.';
    INSERT INTO notes SELECT n, 'a', 'note ' || n, (n, 0)::spot, '1234' FROM generate_series(1, 7) n;
    INSERT INTO notes SELECT n, 'long', repeat('é', CASE n WHEN 23 THEN 1500 ELSE 400 END) FROM generate_series(20, 23) n;
    CREATE TABLE inbox (body text); CREATE TABLE payroll (amount int)`;
  app = await startApp('postgres', { sql, config });
});
afterAll(() => app.stop());

const agentOf = async (org) => agentOverHttp(app.url, await sign({ org }));
const refusal = (code, message = /./) => ({
  errors: [
    expect.objectContaining({
      message: expect.stringMatching(message),
      extensions: expect.objectContaining({ code }),
    }),
  ],
});

describe('reading', () => {
  test('lists and describes what the caller may use', async () => {
    const { client, call } = await agentOf('a');
    expect((await client.listTools()).tools.map(({ name }) => name).sort()).toEqual([
      'describe_relation',
      'graphql',
      'insert',
      'list_relations',
      'nearest',
      'query',
      'wait_for_changes',
    ]);
    expect(await call('list_relations')).toEqual({
      more: false,
      relations: [
        { name: 'inbox', kind: 'table', live: false },
        { name: 'notes', kind: 'table', live: true, description: 'What people wrote.' },
      ],
    });
    expect(await call('describe_relation', { relation: 'notes' })).toMatchObject({
      key: ['id'],
      columns: [
        { name: 'id', type: 'bigint', nullable: false },
        { name: 'org', type: 'String' },
        { name: 'body', nullable: true },
        { name: 'place', type: 'spot' },
        { name: 'pin', readable: false },
      ],
      graphql: { queries: ['notes', 'notes_by_pk', 'notes_aggregate', 'notes_connection'] },
    });
  });

  test('filters and orders, and gives only the rows and columns that the rules allow', async () => {
    const { call } = await agentOf('a');
    expect(
      await call('query', { relation: 'notes', where: { id: { _gt: 5 } }, order_by: { id: 'desc' } }),
    ).toEqual({
      more: false,
      rows: [
        { id: '7', org: 'a', body: 'note 7', place: { x: 7, y: 0 } },
        { id: '6', org: 'a', body: 'note 6', place: { x: 6, y: 0 } },
      ],
    });
    expect(await call('query', { relation: 'notes', columns: ['pin'] })).toEqual(refusal('FORBIDDEN'));
    expect(await call('query', { relation: 'payroll' })).toEqual(refusal('FORBIDDEN'));
    expect(await call('graphql', { query: '{ payroll { amount } }' })).toEqual(refusal('FORBIDDEN'));
    expect(await call('wait_for_changes', { relation: 'payroll' })).toEqual(refusal('FORBIDDEN'));
    expect(await (await agentOverHttp(app.url)).call('query', { relation: 'notes' })).toEqual(
      refusal('UNAUTHENTICATED'),
    );
    await expect(agentOverHttp(app.url, 'not a token')).rejects.toMatchObject({ code: 401 });
  });

  test('bounds a result by rows, and says where to go on', async () => {
    const { call } = await agentOf('a');
    const ids = (...numbers) => numbers.map((id) => ({ id: `${id}` }));
    const args = { relation: 'notes', columns: ['id'] };
    expect(await call('query', { ...args, limit: 1000 })).toEqual({
      rows: ids(1, 2, 3, 4, 5),
      more: true,
      next_offset: 5,
    });
    expect(await call('query', { ...args, offset: 5 })).toEqual({ rows: ids(6, 7), more: false });
    expect(await call('query', { ...args, offset: 1, limit: 1 })).toEqual({
      rows: ids(2),
      more: true,
      next_offset: 2,
    });
  });

  test('bounds a result by bytes', async () => {
    const { call } = await agentOf('long');
    expect(await call('query', { relation: 'notes' })).toMatchObject({
      rows: [{ id: '20' }, { id: '21' }],
      next_offset: 2,
    });
    expect(await call('query', { relation: 'notes', offset: 3 })).toEqual(
      refusal('LIMIT_EXCEEDED', /fewer columns/),
    );
    const { more, partial_json } = await call('graphql', {
      query: '{ notes(order_by: { id: asc }) { body } }',
    });
    expect([more, partial_json]).toEqual([true, expect.stringMatching(/^{"data":{"notes":\[{"body":"é.*é$/)]);
    expect(Buffer.byteLength(partial_json)).toBeLessThanOrEqual(2000);
  });

  const deep = Array.from({ length: 9 }).reduce((inner) => ({ _not: inner }), {});
  test.each([
    ['query', { relation: 'note' }, /Did you mean "notes"/],
    ['query', { relation: 'notes', columns: ['id } payroll { amount'] }, /has no column/],
    ['query', { relation: 'notes', where: { bdy: { _eq: 'x' } } }, /bdy/],
    ['query', { relation: 'notes', filter: {} }, /filter/],
    ['query', { relation: 'notes', where: deep }, /limits.filterDepth/],
    ['nearest', { relation: 'notes', vector: [1] }, /no vector column/],
    ['wait_for_changes', { relation: 'inbox' }, /not live/],
    ['graphql', { query: 'SELECT 1' }, /Syntax Error/],
    ['graphql', { query: 'subscription { notes { id } }' }, /wait_for_changes/],
  ])('%s refuses %j', async (tool, args, message) => {
    expect((await (await agentOf('a')).call(tool, args)).errors[0].message).toMatch(message);
  });
});

describe('writing', () => {
  test('inserts one row or many under the rules, all or none', async () => {
    const { call } = await agentOf('w');
    const insert = (rows) => call('insert', { relation: 'notes', rows, columns: ['id', 'org'] });
    expect(await insert({ id: '9007199254740993' })).toEqual({
      inserted: 1,
      rows: [{ id: '9007199254740993', org: 'w' }],
      more: false,
    });
    const many = await insert([31, 32, 33, 34, 35, 36].map((id) => ({ id })));
    expect([many.inserted, many.rows.length, many.more]).toEqual([6, 5, true]);
    expect(await insert([{ id: 40 }, { id: 31 }])).toEqual(refusal('CONSTRAINT_VIOLATION'));
    expect(await insert({ id: 41, org: 'a' })).toEqual(refusal('FORBIDDEN'));
    expect(
      await call('graphql', { query: 'mutation { delete_notes(where: {}) { affected_rows } }' }),
    ).toEqual({
      data: { delete_notes: { affected_rows: 7 } },
      more: false,
    });
    expect(await call('insert', { relation: 'inbox', rows: { body: 'hi' } })).toEqual({
      inserted: 1,
      rows: [],
      more: false,
    });
  });

  test('is off unless the config turns it on, and so is /mcp', async () => {
    const [readOnly, off] = await Promise.all(
      [{ http: true }, undefined].map((mcp) => serveDatabase(app.database, { config: { ...config, mcp } })),
    );
    onTestFinished(() => Promise.all([readOnly.stop(), off.stop()]));
    await expect(agentOverHttp(off.url)).rejects.toThrow(/mcp.http/);

    const { client, call } = await agentOverHttp(readOnly.url, await sign({ org: 'a' }));
    expect((await client.listTools()).tools.filter(({ annotations }) => !annotations.readOnlyHint)).toEqual(
      [],
    );
    expect(await call('insert', { relation: 'notes', rows: { id: 50 } })).toHaveProperty('errors');
    const query = 'query Read { __typename } mutation Write { delete_notes(where: {}) { affected_rows } }';
    expect(await call('graphql', { query, operationName: 'Write' })).toEqual(
      refusal('FORBIDDEN', /mcp.writes/),
    );
    expect(await app.sql("SELECT count(*) FROM notes WHERE org = 'a'")).toEqual([{ count: '7' }]);
  });
});

test('nearest searches from a vector or a row, and leaves vectors out unless they are asked for', async () => {
  const vectors = await startApp('embedded', {
    config: {
      mcp: { http: true, maxRows: 2 },
      tables: { docs: { columns: { id: 'int', v: 'vector(2)' }, primaryKey: ['id'] } },
    },
  });
  onTestFinished(() => vectors.stop());
  await vectors.sql(`INSERT INTO docs VALUES (1, '[0,0]'), (2, '[3,4]'), (3, '[6,8]')`);
  const { call } = await agentOverHttp(vectors.url);
  expect(await call('nearest', { relation: 'docs', vector: [0, 0] })).toEqual({
    neighbors: [
      { distance: 0, row: { id: 1 } },
      { distance: 5, row: { id: 2 } },
    ],
    more: true,
  });
  expect(await call('nearest', { relation: 'docs', like: { id: 3 }, limit: 1, columns: ['v'] })).toEqual({
    neighbors: [{ distance: 5, row: { v: [3, 4] } }],
    more: false,
  });
  expect(await call('nearest', { relation: 'docs', vector: [1, 2, 3] })).toEqual(
    refusal('BAD_USER_INPUT', /2/),
  );
});
