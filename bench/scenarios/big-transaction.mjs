import assert from 'node:assert/strict';
import { subscribe } from '../clients/crowd.mjs';
import { eventsSql } from '../data/events.mjs';
import { timed, within } from '../harness/waiting.mjs';
import { amount, megabytes, number } from '../report/figures.mjs';

export const sizes = { full: { rows: 1_000_000, heapMb: 512 }, quick: { rows: 5000 } };

const changes = {
  query: 'subscription { events_changes(snapshot: false) { inserted { id player_id score } cursor } }',
};

export async function run(lab, { rows, heapMb }) {
  const database = await (await lab.postgres()).createDatabase(eventsSql('events', { rows: 0, players: 1 }));
  const execArgv = [`--max-old-space-size=${heapMb}`];
  const server = await lab.viewtide({ database: database.url }, { execArgv });
  const subscriber = await subscribe(server.url, changes);

  const seen = new Uint8Array(rows + 1);
  let received = 0;
  subscriber.onMessage = () => {
    const { inserted, cursor } = subscriber.value;
    for (const { id, score } of inserted) {
      assert.ok(seen[id]++ === 0 && score === id % 100, 'A row came twice, or is wrong.');
      received++;
    }
    assert.ok(cursor === null || received === 0 || received === rows, 'A cursor split the transaction.');
  };

  await lab.restartProfiles();
  await server.call('watchHeap');
  await database.sql(
    'insert into events (player_id, score) select n % 10000, n % 100 from generate_series(1, $1::int) n',
    [rows],
  );
  const isWhole = () => received === rows && subscriber.value.cursor !== null;
  const streamingMs = await timed(() => within(subscriber.until(isWhole), 'the whole transaction', 180_000));

  const peaks = await server.call('peaks');
  lab.report(
    amount(`Peak heap while one transaction of ${number(rows)} rows streams`, {
      unit: 'MB',
      viewtide: megabytes(peaks.heap),
      target: { under: heapMb },
      note: `${number(streamingMs / 1000)} s after the commit; peak resident memory ${number(megabytes(peaks.resident))} MB`,
    }),
  );
}
