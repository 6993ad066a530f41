import { subscribe } from '../clients/crowd.mjs';
import { httpClient } from '../clients/http.mjs';
import { writeLatencies } from '../clients/measures.mjs';
import { allScores, scoresData, scoresSql, scoreWrites, setScoreSql } from '../data/scores.mjs';
import { median } from '../harness/statistics.mjs';
import { ratio } from '../report/figures.mjs';

export const sizes = {
  full: { rounds: 5, writes: 12, pauseMs: 25, burst: 40 },
  quick: { rounds: 1, writes: 2, burst: 3 },
};

const relayTriggerSql = `
  create function relay() returns trigger language plpgsql as $$ begin
    perform pg_notify('relay', json_build_object('data', json_build_object('scores', json_build_array(
      json_build_object('id', new.id, 'player', new.player, 'country', new.country, 'score', new.score))))::text);
    return null;
  end $$;
  create trigger relay after update on scores for each row execute function relay();`;

const mutation = `mutation ($score: Int!) {
  update_scores_by_pk(pk_columns: { id: 0 }, _set: { score: $score }) { id }
}`;
const changes = { query: 'subscription { scores_changes { updated { id player country score } cursor } }' };
const scoreInBatch = ({ updated }) => updated[0]?.score;

export async function run(lab, size) {
  const postgres = await lab.postgres();
  const oneRow = { rows: 1 };
  const database = await postgres.createDatabase(scoresSql(oneRow));
  const relayed = await postgres.createDatabase(scoresSql(oneRow) + relayTriggerSql);
  const viewtide = await lab.viewtide({ database: database.url });
  const relay = await lab.start('bare-ws', { database: relayed.url, data: scoresData(0, oneRow) });
  const http = httpClient(lab, viewtide.url);

  const byGraphql = (score) => http.query(mutation, { score });
  const bySql = (score) => database.sql(setScoreSql, [score]);
  const byRelay = (score) => relayed.sql(setScoreSql, [score]);
  const contender = (server, request, writes, pace) => async () => {
    const subscriber = await subscribe(server.url, request);
    const latencies = await writeLatencies(subscriber, pace, writes);
    await subscriber.close();
    return latencies;
  };

  async function compare(pace, cases) {
    const contenders = cases.map(([title, request, writes]) => [
      title,
      contender(viewtide, request, writes, pace),
    ]);
    const samples = await lab.alternate(size, {
      ...Object.fromEntries(contenders),
      relay: contender(relay, allScores, scoreWrites(byRelay), pace),
    });
    for (const [title, , , target] of cases) {
      const beside = ['LISTEN relay', median(samples.relay)];
      lab.report(ratio(title, { unit: 'ms', viewtide: median(samples[title]), beside, target }));
    }
  }

  // First, because its many writes also warm up both servers.
  await compare({ writes: size.burst, pauseMs: 0 }, [
    ['GraphQL write to live query, with no pause', allScores, scoreWrites(byGraphql)],
    ['SQL write to live query, with no pause', allScores, scoreWrites(bySql)],
  ]);
  await compare(size, [
    ['GraphQL write to live query', allScores, scoreWrites(byGraphql), { atMost: 5 }],
    ['GraphQL write to change stream', changes, scoreWrites(byGraphql, scoreInBatch), { atMost: 5 }],
    ['SQL write to live query', allScores, scoreWrites(bySql), { atMost: 20 }],
    ['SQL write to change stream', changes, scoreWrites(bySql, scoreInBatch), { atMost: 20 }],
  ]);
}
