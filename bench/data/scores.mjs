import { range } from '../harness/statistics.mjs';

/** Rows of four short columns, `rows` of them for each tenant. A tenant's first id is `tenant * rows`. */
export const scoresSql = ({ tenants = 1, rows = 20 } = {}) => `
  create table scores (
    id int primary key, tenant int not null, player text not null, country text not null, score int not null
  );
  insert into scores select n, n / ${rows}, 'player ' || n, 'NZ', 0 from generate_series(0, ${tenants * rows - 1}) n;
  create index on scores (tenant);`;

/** What the queries below give, once the tenant's first row has been set to `score`. */
export function scoresData(score, { tenant = 0, rows = 20 } = {}) {
  const rowOf = (place, id) => ({
    id,
    player: `player ${id}`,
    country: 'NZ',
    score: place === 0 ? score : 0,
  });
  return { scores: range(rows).map((place) => rowOf(place, tenant * rows + place)) };
}

export const scoresPayload = (score, shape) => JSON.stringify({ data: scoresData(score, shape) });

export const allScores = {
  query: 'subscription { scores(order_by: { id: asc }) { id player country score } }',
};

export const tenantScores = (tenant) => ({
  query: `subscription ($tenant: Int!) {
    scores(where: { tenant: { _eq: $tenant } }, order_by: { id: asc }) { id player country score }
  }`,
  variables: { tenant },
});

let lastScore = 0;

export const setScoreSql = 'update scores set score = $1 where id = 0';

/** For `writeLatencies`: gives the first row a score that it never had. */
export function scoreWrites(write, scoreIn = (rows) => rows[0].score) {
  return () => {
    const score = ++lastScore;
    return { write: () => write(score), isSeen: (value) => scoreIn(value) === score };
  };
}
