import assert from 'node:assert/strict';

/** Events of players 0 to `players - 1`. Player 0 leads by far, and so is on every leaderboard. */
export const eventsSql = (table, { rows, players }) => `
  create table ${table} (
    id bigint generated always as identity, player_id int not null, score int not null, sent_ms float8
  );
  insert into ${table} (player_id, score)
    select n % ${players}, case n when 0 then 1000000000 else abs(hashint4(n) % 100) end
    from generate_series(0, ${rows - 1}) n;
  alter table ${table} add primary key (id);
  create index on ${table} (player_id);`;

export const leaderboardSql = (table) =>
  `select player_id, sum(score) as total from ${table} group by player_id order by total desc, player_id limit 100`;

export const leaderboard = {
  query: 'subscription { leaderboard(order_by: [{ total: desc }, { player_id: asc }]) { player_id total } }',
};

export const addPointSql = (table) => `insert into ${table} (player_id, score) values (0, 1)`;

/** For `writeLatencies`: gives player 0 one more point, in a view whose first row is that player's. */
export const pointWrites = (database, table, subscriber) => () => {
  const total = Number(subscriber.value[0].total) + 1;
  return { write: () => database.sql(addPointSql(table)), isSeen: (rows) => Number(rows[0].total) === total };
};

/** PostgreSQL's own materialized view of `query`, in a schema that Viewtide does not serve. */
export const baselineViewSql = (name, query) => `
  create schema if not exists baseline;
  create materialized view baseline.${name} as ${query};
  create unique index on baseline.${name} (player_id);`;

export const refreshSql = (name) => `refresh materialized view concurrently baseline.${name}`;

export async function expectViewEqualsQuery(database, name, query, columns) {
  const read = (source) => database.sql(`select ${columns} from ${source} v order by player_id`);
  assert.deepEqual(await read(name), await read(`(${query})`), `${name} differs from its query.`);
}
