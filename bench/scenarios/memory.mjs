import { disperse, expectPayloads, gather } from '../clients/crowd.mjs';
import { allScores, scoresData, scoresPayload, scoresSql } from '../data/scores.mjs';
import { median } from '../harness/statistics.mjs';
import { ratio } from '../report/figures.mjs';

export const sizes = {
  full: { first: 2000, added: 8000, rounds: 3 },
  quick: { first: 20, added: 200, rounds: 1 },
};

export async function run(lab, { first, added, rounds }) {
  const { url: database } = await (await lab.postgres()).createDatabase(scoresSql());
  const payload = scoresPayload(0);

  // The first sockets pay for compiled code and a grown young generation, so only the later ones count.
  const contender = (start) => async () => {
    const server = await start();
    const early = await gather(server.url, first, () => allScores);
    const before = await server.call('memory');
    const late = await gather(server.url, added, () => allScores);
    const after = await server.call('memory');
    expectPayloads(late, () => payload);
    await disperse([...early, ...late]);
    await (server.stop ?? server.kill)();
    return { heap: (after.heap - before.heap) / added, resident: (after.resident - before.resident) / added };
  };
  const contenders = {
    viewtide: contender(() => lab.viewtide({ database })),
    bare: contender(() => lab.start('bare-ws', { data: scoresData(0) })),
  };
  const samples = await lab.alternate({ rounds }, contenders, { warmUp: false });

  const bytes = (name, kind) => median(samples[name].map((sample) => sample[kind]));
  for (const [kind, title] of Object.entries({ heap: 'Heap and buffers', resident: 'Resident memory' })) {
    lab.report(
      ratio(`${title} for each socket`, {
        unit: 'bytes',
        viewtide: bytes('viewtide', kind),
        beside: ['bare ws', bytes('bare', kind)],
        target: { atMost: 1.5 },
      }),
    );
  }
  lab.facts = { socketBytes: Math.max(bytes('viewtide', 'heap'), bytes('viewtide', 'resident')) };
}
