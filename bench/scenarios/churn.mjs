import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { deliver, gather } from '../clients/crowd.mjs';
import { scoresSql } from '../data/scores.mjs';
import { median } from '../harness/statistics.mjs';
import { within } from '../harness/waiting.mjs';
import { megabytes, number, ratio } from '../report/figures.mjs';

// The pace keeps closed connections from using up the machine's ports.
export const sizes = {
  full: { sockets: 1000, tenants: 100, waveMs: 3000, durationMs: 300_000 },
  quick: { sockets: 12, tenants: 3, waveMs: 100, durationMs: 500 },
};

const filter = 'where: { tenant: { _eq: $tenant }, id: { _neq: $wave } }';
const documents = [
  `subscription ($tenant: Int!, $wave: Int!) { scores(${filter}, order_by: { id: asc }) { id score } }`,
  `subscription ($tenant: Int!, $wave: Int!) { scores_changes(${filter}) { updated { id score } cursor } }`,
];

export async function run(lab, { sockets, tenants, waveMs, durationMs }) {
  const database = await (await lab.postgres()).createDatabase(scoresSql({ tenants }));
  const server = await lab.viewtide({ database: database.url });

  // No wave repeats another's variables, so whatever a cohort leaves behind adds up.
  async function joinAndLeave(wave) {
    const crowd = await gather(server.url, sockets, (index) => ({
      query: documents[Math.floor(index / tenants) % 2],
      variables: { tenant: index % tenants, wave: -wave },
    }));
    await deliver(crowd, () => database.sql('update scores set score = $1 where id % 20 = 0', [wave]));
    for (const [index, { value }] of crowd.entries())
      assert.deepEqual((value.updated ?? value)[0], { id: (index % tenants) * 20, score: wave });
    const leaving = crowd.map((subscriber, index) => subscriber.close({ abruptly: index % 3 === 0 }));
    await within(Promise.all(leaving), 'sockets to close');
  }

  const samples = [];
  const startedMs = performance.now();
  while (samples.length < 5 || performance.now() - startedMs < durationMs) {
    await Promise.all([joinAndLeave(samples.length + 1), sleep(waveMs)]);
    samples.push(await server.call('memory'));
  }
  await sleep(waveMs);
  assert.equal((await server.call('stats')).subscribers, 0, 'The server holds subscribers that have left.');

  // The first fifth is warm-up.
  const fifth = Math.floor(samples.length / 5);
  const level = (part, kind) => megabytes(median(part.map((sample) => sample[kind])));
  const [early, late] = [samples.slice(fifth, 2 * fifth), samples.slice(-fifth)];
  const joins = `${number(samples.length * sockets)} joins`;
  for (const [kind, title] of Object.entries({ heap: 'Heap and buffers', resident: 'Resident memory' })) {
    lab.report(
      ratio(`${title} after ${number(durationMs / 60_000)} minutes of joining and leaving`, {
        unit: 'MB',
        viewtide: level(late, kind),
        beside: ['second fifth of the run', level(early, kind)],
        target: { atMost: 1.1 },
        note: joins,
      }),
    );
  }
}
