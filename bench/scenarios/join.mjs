import { setTimeout as sleep } from 'node:timers/promises';
import { deliver, expectPayloads, gather } from '../clients/crowd.mjs';
import { allScores, scoresPayload, scoresSql, setScoreSql } from '../data/scores.mjs';
import { median, range } from '../harness/statistics.mjs';
import { amount, number, ratio } from '../report/figures.mjs';

// The idle stretch is as long as Viewtide's slowest timer, so that both servers meet it once.
export const sizes = {
  full: { sockets: 5000, atOnce: 2500, idleTimeoutMs: 2000, idleMs: 15_000 },
  quick: { sockets: 40, idleTimeoutMs: 300, idleMs: 1000 },
};

const samplesOfConnections = 9;

export async function run(lab, { sockets, atOnce, idleTimeoutMs, idleMs }) {
  // The database does the counting, so that no statement can escape it.
  const postgres = await lab.postgres({ shared_preload_libraries: 'pg_stat_statements' });
  await postgres.sql('create extension pg_stat_statements');

  async function setUp() {
    const database = await postgres.createDatabase(scoresSql());
    return { database, server: await lab.viewtide({ database: database.url, pool: { idleTimeoutMs } }) };
  }
  const one = await setUp();
  const many = await setUp();

  async function countOnBoth(countSql) {
    const text = `select (${countSql('$1')})::int as one, (${countSql('$2')})::int as many`;
    return (await postgres.sql(text, [one.database.name, many.database.name]))[0];
  }
  async function statementsDuring(work) {
    await postgres.sql('select pg_stat_statements_reset()');
    await work();
    return countOnBoth(
      (name) => `select coalesce(sum(calls), 0) from pg_stat_statements
        where dbid = (select oid from pg_database where datname = ${name})`,
    );
  }
  const countConnections = () =>
    countOnBoth(
      (name) => `select count(*) from pg_stat_activity
        where datname = ${name} and backend_type = 'client backend' and application_name <> 'bench'`,
    );

  await lab.restartProfiles();
  const cpuBefore = await many.server.call('cpu');
  const joining = await statementsDuring(async () => {
    one.crowd = await gather(one.server.url, 1, () => allScores);
    many.crowd = await gather(many.server.url, sockets, () => allScores, atOnce);
  });
  lab.facts = { joinMicroseconds: ((await many.server.call('cpu')) - cpuBefore) / sockets };

  await sleep(1.5 * idleTimeoutMs);
  const connections = [];
  const idle = await statementsDuring(async () => {
    for (const _ of range(samplesOfConnections)) {
      await sleep(idleMs / samplesOfConnections);
      connections.push(await countConnections());
    }
  });

  const payload = scoresPayload(1);
  for (const { database, crowd } of [one, many]) {
    await deliver(crowd, () => database.sql(setScoreSql, [1]));
    expectPayloads(crowd, () => payload);
  }

  const crowd = `${number(sockets)} subscribers`;
  lab.report(
    amount(`Statements while ${crowd} join`, {
      viewtide: joining.many,
      beside: ['1 subscriber', joining.one],
      target: { under: 50 },
    }),
  );
  lab.report(
    ratio(`Statements in ${idleMs / 1000} idle seconds, ${crowd}`, {
      viewtide: idle.many,
      beside: ['1 subscriber', idle.one],
      // The two servers' timers are not in step.
      target: { atMost: 1.1 },
    }),
  );
  lab.report(
    ratio(`Idle database connections, ${crowd}`, {
      viewtide: median(connections.map((counts) => counts.many)),
      beside: ['1 subscriber', median(connections.map((counts) => counts.one))],
      target: { atMost: 1 },
    }),
  );
}
