import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { claim } from '../../src/config/define.js';
import { startApp } from '../support/app.js';
import { batch, callerOf, changesOf, ids, secret } from './support.js';

const uuid = '123e4567-e89b-12d3-a456-426614174000';
const sql = `
  CREATE TYPE plan AS ENUM ('free', 'paid');
  CREATE DOMAIN positive AS int CHECK (VALUE > 0);
  CREATE TABLE item (id int PRIMARY KEY, n int, org text, code varchar(3), uid uuid, plan plan, day date, rank positive, tags text[]);
  CREATE TABLE ban (item_id int REFERENCES item, n int);
  INSERT INTO item VALUES (1, 1, 'a', 'abc', '${uuid}', 'free', '2030-01-01', 1, '{x}'),
    (2, 2, 'b', 'xyz', NULL, 'paid', NULL, 2, '{y}');
  INSERT INTO item VALUES (3);
  INSERT INTO ban VALUES (1, 1);`;

const v = claim('v');
const wheres = {
  eq: { n: { _eq: v } },
  neq: { n: { _neq: v } },
  not: { _not: { n: { _eq: v } } },
  gte: { n: { _gte: v } },
  in: { n: { _in: v } },
  nin: { n: { _nin: v } },
  'nin of claims': { n: { _nin: [v, 7] } },
  'not through a link': { _not: { ban: { n: { _eq: v } } } },
  'not twice through a link': { _not: { ban: { _not: { n: { _neq: v } } } } },
  text: { org: { _eq: v } },
  'not like': { org: { _nlike: v } },
  varchar: { code: { _eq: v } },
  uuid: { uid: { _eq: v } },
  enum: { plan: { _neq: v } },
  date: { day: { _lte: v } },
  domain: { rank: { _eq: v } },
  array: { tags: { _contains: [v] } },
  nested: { org: { _eq: claim('app_metadata.org') } },
  namespaced: { org: { _eq: claim('https://example.com/claims.org') } },
  inherited: { org: { _neq: claim('constructor.name') } },
};
// The token's "rule" picks one.
const select = [
  ...Object.entries(wheres).map(([rule, where]) => ({ when: { rule }, where })),
  { when: { 'realm.roles': ['admin', 'owner'] } },
  { when: { staff: true } },
];

let app;
beforeAll(async () => {
  app = await startApp('postgres', {
    sql,
    config: { jwt: { secret }, relations: { item: { access: { select } }, ban: false } },
  });
});
afterAll(() => app.stop());

/** What a query gives, which a change stream must give too. */
async function visibleTo(claims) {
  const caller = callerOf(app, claims);
  const found = ids(await caller.field('{ item(order_by: { id: asc }) { id } }'));
  const feed = await caller.subscribe(`subscription { item_changes ${batch} }`);
  expect(changesOf(await feed.next())).toEqual({ reset: true, ...(found.length > 0 && { inserted: found }) });
  return found;
}

test.each([
  ['eq', { v: 1 }, [1]],
  ['eq', { v: '1' }, [1]],
  ['neq', { v: 1 }, [2]],
  ['not', { v: 1 }, [2]],
  ['gte', { v: 2 }, [2]],
  ['in', { v: [1, 2] }, [1, 2]],
  ['in', { v: [] }, []],
  ['in', { v: [2, 'one', null] }, [2]],
  ['nin', { v: [1] }, [2]],
  ['nin', { v: [1, 'one'] }, []],
  ['nin of claims', { v: 1 }, [2]],
  ['not through a link', { v: 1 }, [2, 3]],
  ['not twice through a link', { v: 2 }, [1, 2, 3]],
  ['text', { v: 'a' }, [1]],
  ['text', { v: "a' OR '1' = '1" }, []],
  ['not like', { v: 'a%' }, [2]],
  ['varchar', { v: 'abc' }, [1]],
  ['uuid', { v: uuid.toUpperCase() }, [1]],
  ['enum', { v: 'free' }, [2]],
  ['date', { v: '2031-01-01' }, [1]],
  ['domain', { v: 2 }, [2]],
  ['array', { v: 'y' }, [2]],
  ['nested', { app_metadata: { org: 'b' } }, [2]],
  ['namespaced', { 'https://example.com/claims': { org: 'a' } }, [1]],
])('the rule "%s" with %j gives %j', async (rule, claims, expected) => {
  expect(await visibleTo({ rule, ...claims })).toEqual(expected);
});

test.each(Object.keys(wheres))('a missing, null or object claim matches nothing under "%s"', async (rule) => {
  for (const claims of [{}, { v: null }, { v: { _neq: 0 } }])
    expect(await visibleTo({ rule, ...claims })).toEqual([]);
});

test.each([
  ...['eq', 'neq', 'not', 'gte', 'nin of claims', 'not through a link'].flatMap((rule) =>
    ['one', '', true, 1.5, 2 ** 40, [1]].map((value) => [rule, value]),
  ),
  ['in', 1],
  ['nin', 'one'],
  ['text', 1],
  ['text', 'a\0'],
  ['not like', 'x\\'],
  ['varchar', 'abcd'],
  ['uuid', 'auth0|1'],
  ['enum', 'gold'],
  ['date', '2031-02-30'],
  ['domain', -1],
])('under "%s" the ill-typed claim %j matches nothing, with no error', async (rule, value) => {
  expect(await visibleTo({ rule, v: value })).toEqual([]);
});

describe('when', () => {
  test.each([{ realm: { roles: 'owner' } }, { realm: { roles: ['viewer', 'admin'] } }, { staff: true }])(
    'admits %j',
    async (claims) => {
      expect(await visibleTo(claims)).toEqual([1, 2, 3]);
    },
  );

  test.each([{}, { realm: { roles: ['Admin'] } }, { realm: 'admin' }, { staff: 'true' }, { staff: 1 }])(
    'refuses %j',
    async (claims) => {
      expect(await callerOf(app, claims).refusal('{ item { id } }')).toMatch(/^FORBIDDEN/);
    },
  );
});
