import { deliver, expectPayloads, gather } from '../clients/crowd.mjs';
import { cpuPerMessage } from '../clients/measures.mjs';
import { allScores, scoresData, scoresPayload, scoresSql, setScoreSql } from '../data/scores.mjs';
import { median } from '../harness/statistics.mjs';
import { number, ratio, saving } from '../report/figures.mjs';

export const sizes = {
  full: { sockets: 5000, rounds: 5, roundMs: 1000 },
  quick: { sockets: 30, rounds: 1, roundMs: 100 },
};

export async function run(lab, size) {
  const database = await (await lab.postgres()).createDatabase(scoresSql());

  async function contender(server, publish = (score) => server.call('publish', scoresData(score))) {
    const crowd = await gather(server.url, size.sockets, () => allScores);
    let score = 0;
    return () =>
      cpuPerMessage(server, size, async () => {
        await deliver(crowd, () => publish(++score));
        const payload = scoresPayload(score);
        expectPayloads(crowd, () => payload);
      });
  }
  const samples = await lab.alternate(size, {
    viewtide: await contender(await lab.viewtide({ database: database.url }), (score) =>
      database.sql(setScoreSql, [score]),
    ),
    bare: await contender(await lab.start('bare-ws', { data: scoresData(0) })),
    yoga: await contender(await lab.start('yoga-pubsub', { data: scoresData(0) })),
  });

  const title = `Server CPU a message, ${number(size.sockets)} sockets`;
  const measured = { unit: 'µs', viewtide: median(samples.viewtide) };
  lab.report(
    ratio(`${title}, against bare ws`, {
      ...measured,
      beside: ['bare ws', median(samples.bare)],
      target: { atMost: 1.3 },
    }),
  );
  lab.report(
    saving(`${title}, against Yoga`, {
      ...measured,
      beside: ['Yoga, graphql-ws and PubSub', median(samples.yoga)],
      target: { atLeast: 8 },
    }),
  );
  lab.facts = { messageMicroseconds: measured.viewtide, messageBytes: scoresPayload(0).length };
}
