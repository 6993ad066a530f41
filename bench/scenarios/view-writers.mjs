import { setTimeout as sleep } from 'node:timers/promises';
import { subscribe } from '../clients/crowd.mjs';
import {
  addPointSql,
  baselineViewSql,
  eventsSql,
  expectViewEqualsQuery,
  leaderboard,
  leaderboardSql,
  refreshSql,
} from '../data/events.mjs';
import { median } from '../harness/statistics.mjs';
import { repeatFor, timed, within } from '../harness/waiting.mjs';
import { amount, number, ratio } from '../report/figures.mjs';

export const sizes = {
  full: { rows: 1_000_000, players: 10_000, writers: 16, rounds: 7, durationMs: 3000 },
  quick: { rows: 2000, players: 200, writers: 3, rounds: 1, durationMs: 400 },
};

const probeEveryMs = 50;
const query = leaderboardSql('events');

/** Gives the leader a point now and then. `finish` tells how long each took to reach the subscriber. */
function probeLag(database, subscriber) {
  const total = () => Number(subscriber.value[0].total);
  const start = total();
  const sentMs = [];
  const lags = [];
  subscriber.onMessage = (arrivedMs) => {
    const seen = total() - start;
    while (lags.length < seen) lags.push(arrivedMs - sentMs[lags.length]);
  };
  return {
    async send() {
      sentMs.push(performance.now());
      await Promise.all([database.sql(addPointSql('events')), sleep(probeEveryMs)]);
    },
    async finish() {
      const hasAll = () => lags.length === sentMs.length;
      await within(subscriber.until(hasAll), 'the view to catch up');
      return lags;
    },
  };
}

export async function run(lab, size) {
  const postgres = await lab.postgres();
  async function setUp(moreSql = '') {
    const database = await postgres.createDatabase(eventsSql('events', size) + moreSql);
    const writers = await lab.start('writers', { database: database.url, writers: size.writers });
    return { database, write: () => writers.call('write', size) };
  }
  const bare = await setUp(baselineViewSql('leaderboard', query));
  const viewed = await setUp();
  const server = await lab.viewtide({ database: viewed.database.url, views: { leaderboard: query } });
  const subscriber = await subscribe(server.url, leaderboard);

  const samples = await lab.alternate(size, {
    bare: bare.write,
    refresh: () => timed(() => bare.database.sql(refreshSql('leaderboard'))),
    async viewed() {
      const probe = probeLag(viewed.database, subscriber);
      const [{ perSecond }] = await Promise.all([viewed.write(), repeatFor(size.durationMs, 1, probe.send)]);
      // This one follows the writers' last commit.
      await probe.send();
      return { perSecond, lags: await probe.finish() };
    },
  });
  await expectViewEqualsQuery(viewed.database, 'leaderboard', query, 'player_id, total');

  const rate = (name) => median(samples[name].map(({ perSecond }) => perSecond));
  lab.report(
    ratio(`Rows a second, ${size.writers} writers under a live top 100`, {
      viewtide: rate('viewed'),
      beside: ['no capture or view', rate('bare')],
      target: { atLeast: 0.6 },
    }),
  );
  const lagsIn = (part) => samples.viewed.flatMap(({ lags }) => part(lags, Math.ceil(lags.length / 2)));
  const early = median(lagsIn((lags, half) => lags.slice(0, half)));
  const late = median(lagsIn((lags, half) => lags.slice(half)));
  lab.report(
    amount('Longest lag of that view', {
      unit: 'ms',
      viewtide: Math.max(...lagsIn((lags) => lags)),
      beside: ['one REFRESH CONCURRENTLY with no writers', median(samples.refresh)],
      target: { atMost: 1000 },
      note: `median lag ${number(early)} ms in the first half of a round, ${number(late)} ms in the second`,
    }),
  );
}
