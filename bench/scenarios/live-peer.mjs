import { subscribe } from '../clients/crowd.mjs';
import { writeLatencies } from '../clients/measures.mjs';
import { allScores, scoresSql, scoreWrites, setScoreSql } from '../data/scores.mjs';
import { findPostgresWithWal2json, startInstalledPostgres } from '../harness/postgres.mjs';
import { median } from '../harness/statistics.mjs';
import { notRun, saving } from '../report/figures.mjs';

export const sizes = {
  full: { rounds: 3, writes: 10, slowWrites: 3 },
  quick: { rounds: 1, writes: 2, slowWrites: 1 },
};

const title = 'SQL write to live query, against PostGraphile 4';
const peerScores = { query: 'subscription { scores: allScoresList { id player country score } }' };

export async function run(lab, { rounds, writes, slowWrites }) {
  const bin = findPostgresWithWal2json();
  if (!bin) {
    const reason = 'its live queries need wal2json, and no PostgreSQL in /usr/lib/postgresql has it';
    return lab.report(notRun(title, reason));
  }
  const postgres = await lab.postgres({ wal_level: 'logical' }, (all) => startInstalledPostgres(bin, all));

  async function contender(start, request, pace) {
    const database = await postgres.createDatabase(scoresSql({ rows: 1 }));
    const subscriber = await subscribe((await start(database.url)).url, request);
    const prepare = scoreWrites((score) => database.sql(setScoreSql, [score]));
    return () => writeLatencies(subscriber, pace, prepare);
  }
  const peer = (env) => (database) => lab.start('postgraphile', { database, live: true }, { env });
  // Each pause outlasts PostGraphile's throttle: 500 ms by default, and 26 ms at the least.
  const brisk = { writes, pauseMs: 30 };
  const samples = await lab.alternate(
    { rounds },
    {
      viewtide: await contender((database) => lab.viewtide({ database }), allScores, brisk),
      stock: await contender(peer({}), peerScores, { writes: slowWrites, pauseMs: 500 }),
      tuned: await contender(peer({ LD_WAIT: '5', LIVE_THROTTLE: '26' }), peerScores, brisk),
    },
  );

  const measured = { unit: 'ms', viewtide: median(samples.viewtide) };
  lab.report(saving(title, { ...measured, beside: ['its defaults', median(samples.stock)] }));
  lab.report(
    saving(`${title} tuned`, { ...measured, beside: ['polling every 5 ms', median(samples.tuned)] }),
  );
}
