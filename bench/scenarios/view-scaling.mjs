import { subscribe } from '../clients/crowd.mjs';
import { writeLatencies } from '../clients/measures.mjs';
import {
  baselineViewSql,
  eventsSql,
  expectViewEqualsQuery,
  pointWrites,
  refreshSql,
} from '../data/events.mjs';
import { median } from '../harness/statistics.mjs';
import { timed } from '../harness/waiting.mjs';
import { number, ratio } from '../report/figures.mjs';

export const sizes = {
  full: { small: 100_000, large: 1_000_000, groups: [10_000, 10], rounds: 5, writes: 12, pauseMs: 25 },
  quick: { small: 200, large: 2000, groups: [100, 10], rounds: 1, writes: 2 },
};

const totalsSql = (table) =>
  `select player_id, sum(score) as total, count(*) as events from ${table} group by player_id`;

export async function run(lab, size) {
  const postgres = await lab.postgres();

  for (const players of size.groups) {
    const scales = ['small', 'large'];
    const views = Object.fromEntries(scales.map((scale) => [scale, totalsSql(`${scale}_events`)]));
    const scripts = scales.map(
      (scale) =>
        eventsSql(`${scale}_events`, { rows: size[scale], players }) + baselineViewSql(scale, views[scale]),
    );
    const database = await postgres.createDatabase(scripts.join(''));
    const server = await lab.viewtide({ database: database.url, views });

    async function contender(scale) {
      const query = `subscription { ${scale}(where: { player_id: { _eq: 0 } }) { total events } }`;
      const subscriber = await subscribe(server.url, { query });
      return () => writeLatencies(subscriber, size, pointWrites(database, `${scale}_events`, subscriber));
    }
    const refresh = (scale) => () => timed(() => database.sql(refreshSql(scale)));
    const samples = await lab.alternate(size, {
      small: await contender('small'),
      large: await contender('large'),
      refreshSmall: refresh('small'),
      refreshLarge: refresh('large'),
    });
    for (const scale of scales)
      await expectViewEqualsQuery(database, scale, views[scale], 'player_id, total, events');
    await server.stop();

    const [large, small] = [samples.refreshLarge, samples.refreshSmall].map((times) => number(median(times)));
    lab.report(
      ratio(`SUM and COUNT of ${number(size.large)} rows in ${number(players)} groups`, {
        unit: 'ms',
        viewtide: median(samples.large),
        beside: [`${number(size.small)} rows`, median(samples.small)],
        target: { atMost: 1.5 },
        note: `REFRESH CONCURRENTLY takes ${large} ms and ${small} ms`,
      }),
    );
  }
}
