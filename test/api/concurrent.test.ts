import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { statementsOf, useApp } from './support.js';

const app = useApp({
  sql: `
    create table team (id int primary key, org text);
    create table player (id int primary key, team_id int references team);
    insert into team select id, 'org' || id % 3 from generate_series(1, 30) id;
    insert into player select id, 1 + id % 30 from generate_series(1, 100) id;
    create view ratio as select id, 60 / (id - 3) as value from team`,
  config: {
    jwt: { secret: 'a secret that is long enough for HS256' },
    relations: {
      team: { filterBy: 'org' },
      player: { access: { select: true } },
      ratio: { access: { select: true } },
    },
  },
});

// Only quick queries share statements, and with the clock stopped all are quick.
beforeEach(() => void vi.spyOn(performance, 'now').mockReturnValue(performance.now()));
afterEach(() => vi.restoreAllMocks());

/** Through the gateway, because requests over HTTP cannot be made to arrive in one turn. */
function send(query, n) {
  const { gateway } = app.inner;
  const { operation } = gateway.prepare({ query, variables: { n } }, { claims: { org: `org${n % 3}` } });
  return gateway.execute(operation);
}

async function compare(query, values) {
  const alone = [];
  for (const n of values) alone.push(await send(query, n));
  let together;
  const statements = await statementsOf(async () => {
    together = await Promise.all(values.map((n) => send(query, n)));
  });
  expect(JSON.stringify(together)).toBe(JSON.stringify(alone));
  return { results: alone, statements: statements.length };
}

const values = [1, 2, 3, 4, 5, 6];

test('requests that arrive together share statements, and each caller gets their own rows', async () => {
  const { results, statements } = await compare(
    'query ($n: Int) { team(order_by: {id: desc}, limit: 2, offset: $n) { id player(order_by: {id: desc}, limit: 2) { id team { org } } } }',
    values,
  );
  expect(results.map(({ data }) => data.team[0].id)).toEqual([25, 23, 21, 16, 14, 12]);
  expect(statements).toBe(3);
});

test('a filter whose best plan depends on its values keeps its own statement', async () => {
  const { statements } = await compare(
    'query ($n: Int) { player(where: {id: {_lt: $n}}, limit: 9) { id } }',
    values,
  );
  expect(statements).toBe(values.length);
});

test('a request that fails in the database fails alone', async () => {
  const { results } = await compare('query ($n: Int) { ratio(where: {id: {_eq: $n}}) { value } }', values);
  expect(results.map(({ data }) => data?.ratio[0].value)).toEqual([-30, -60, undefined, 60, 30, 20]);
});
