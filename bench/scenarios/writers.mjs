import assert from 'node:assert/strict';
import { subscribe } from '../clients/crowd.mjs';
import { eventsSql } from '../data/events.mjs';
import { median } from '../harness/statistics.mjs';
import { sharedClockMs, within } from '../harness/waiting.mjs';
import { amount, number, ratio } from '../report/figures.mjs';

export const sizes = {
  full: { writers: 16, players: 10_000, rounds: 7, durationMs: 2500 },
  quick: { writers: 3, rounds: 1, durationMs: 200 },
};

const changes = {
  query:
    'subscription { events_changes(snapshot: false) { inserted { id player_id score sent_ms } cursor } }',
};

export async function run(lab, size) {
  const postgres = await lab.postgres();
  async function setUp() {
    const { url: database } = await postgres.createDatabase(eventsSql('events', { ...size, rows: 0 }));
    const writers = await lab.start('writers', { database, writers: size.writers });
    return { database, write: () => writers.call('write', size) };
  }
  const bare = await setUp();
  const captured = await setUp();
  const server = await lab.viewtide({ database: captured.database });

  async function writeWithStream() {
    const subscriber = await subscribe(server.url, changes);
    const ids = new Set();
    let rows = 0;
    let worstLagMs = 0;
    subscriber.onMessage = () => {
      const nowMs = sharedClockMs();
      for (const { id, sent_ms } of subscriber.value.inserted) {
        ids.add(id);
        rows++;
        worstLagMs = Math.max(worstLagMs, nowMs - sent_ms);
      }
    };
    const { count, perSecond } = await captured.write();
    await within(
      subscriber.until(() => rows >= count),
      'the stream to deliver every row',
    );
    assert.deepEqual({ rows, distinct: ids.size }, { rows: count, distinct: count });
    await subscriber.close();
    return { perSecond, worstLagMs };
  }
  const samples = await lab.alternate(size, {
    bare: bare.write,
    captured: captured.write,
    streamed: writeWithStream,
  });

  const rate = (name) => median(samples[name].map(({ perSecond }) => perSecond));
  const title = `Rows a second, ${size.writers} writers`;
  const beside = ['no capture', rate('bare')];
  lab.report(
    ratio(`${title}, capture alone`, { viewtide: rate('captured'), beside, target: { atLeast: 0.7 } }),
  );
  lab.report(
    ratio(`${title}, with a change stream`, { viewtide: rate('streamed'), beside, target: { atLeast: 0.7 } }),
  );
  lab.report(
    amount('Longest lag of that change stream', {
      unit: 'ms',
      viewtide: Math.max(...samples.streamed.map(({ worstLagMs }) => worstLagMs)),
      target: { atMost: 1000 },
      note: `in rounds of ${number(size.durationMs / 1000)} s`,
    }),
  );
}
