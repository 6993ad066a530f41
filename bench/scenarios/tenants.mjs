import assert from 'node:assert/strict';
import { expectPayloads, gather } from '../clients/crowd.mjs';
import { writeLatencies } from '../clients/measures.mjs';
import { scoresPayload, scoresSql, scoreWrites, setScoreSql, tenantScores } from '../data/scores.mjs';
import { median } from '../harness/statistics.mjs';
import { number, ratio } from '../report/figures.mjs';

export const sizes = {
  full: { few: 10, many: 10_000, rounds: 5, writes: 25, pauseMs: 25 },
  quick: { many: 60, rounds: 1, writes: 3 },
};

export async function run(lab, size) {
  const postgres = await lab.postgres();

  async function setUp(sockets) {
    const database = await postgres.createDatabase(scoresSql({ tenants: size.many }));
    const server = await lab.viewtide({ database: database.url });
    const crowd = await gather(server.url, sockets, tenantScores);
    expectPayloads(crowd, (tenant) => scoresPayload(0, { tenant }));
    const writes = scoreWrites((score) => database.sql(setScoreSql, [score]));
    return { server, crowd, measure: () => writeLatencies(crowd[0], size, writes) };
  }
  const few = await setUp(size.few);
  const many = await setUp(size.many);
  const samples = await lab.alternate(size, { few: few.measure, many: many.measure });
  assert.ok(
    many.crowd.slice(1).every(({ count }) => count === 1),
    "One tenant's write reached another.",
  );
  const { subscribers } = await many.server.call('stats');
  assert.equal(subscribers, size.many, 'Some subscribers were dropped.');

  lab.report(
    ratio(`Write to client, one of ${number(size.many)} tenants`, {
      unit: 'ms',
      viewtide: median(samples.many),
      beside: [`${size.few} tenants`, median(samples.few)],
      target: { atMost: 1.5 },
    }),
  );
  const extra = (await many.server.call('memory')).resident - (await few.server.call('memory')).resident;
  lab.facts = { tenantSocketBytes: extra / (size.many - size.few), tenantSockets: size.many };
}
