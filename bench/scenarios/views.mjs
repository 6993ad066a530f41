import { subscribe } from '../clients/crowd.mjs';
import { writeLatencies } from '../clients/measures.mjs';
import {
  baselineViewSql,
  eventsSql,
  expectViewEqualsQuery,
  leaderboard,
  leaderboardSql,
  pointWrites,
  refreshSql,
} from '../data/events.mjs';
import { median } from '../harness/statistics.mjs';
import { timed } from '../harness/waiting.mjs';
import { number, saving } from '../report/figures.mjs';

export const sizes = {
  full: { rows: 1_000_000, players: 10_000, rounds: 7, writes: 12, pauseMs: 25 },
  quick: { rows: 2000, players: 200, rounds: 1, writes: 2 },
};

/** Each view has its own events, so that a write wakes one view. */
const cases = [
  {
    title: 'top 100',
    name: 'leaderboard',
    table: 'events',
    query: leaderboardSql('events'),
    request: leaderboard,
  },
  {
    title: 'join with GROUP BY',
    name: 'named_totals',
    table: 'plays',
    query: `select p.id as player_id, p.name, sum(e.score) as total
      from plays e join players p on p.id = e.player_id group by p.id, p.name`,
    request: { query: 'subscription { named_totals(where: { player_id: { _eq: 0 } }) { name total } }' },
  },
];

export async function run(lab, size) {
  const postgres = await lab.postgres();
  const database = await postgres.createDatabase(`
    create table players (id int primary key, name text not null);
    insert into players select n, 'player ' || n from generate_series(0, ${size.players - 1}) n;
    ${cases.map(({ name, table, query }) => eventsSql(table, size) + baselineViewSql(name, query)).join('')}`);
  const views = Object.fromEntries(cases.map(({ name, query }) => [name, query]));
  const server = await lab.viewtide({ database: database.url, views });

  for (const { title, name, table, query, request } of cases) {
    const subscriber = await subscribe(server.url, request);
    const samples = await lab.alternate(size, {
      viewtide: () => writeLatencies(subscriber, size, pointWrites(database, table, subscriber)),
      refresh: () => timed(() => database.sql(refreshSql(name))),
    });
    await expectViewEqualsQuery(database, name, query, 'player_id, total');
    await subscriber.close();
    lab.report(
      saving(`New row to subscriber, ${title} of ${number(size.rows)} events`, {
        unit: 'ms',
        viewtide: median(samples.viewtide),
        beside: ['REFRESH CONCURRENTLY', median(samples.refresh)],
        target: { atLeast: 20 },
      }),
    );
  }
}
