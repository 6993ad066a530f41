import { randomBytes } from 'node:crypto';
import { SignJWT } from 'jose';
import { deliver, expectPayloads, gather } from '../clients/crowd.mjs';
import { cpuPerMessage } from '../clients/measures.mjs';
import { allScores, scoresPayload, scoresSql, tenantScores } from '../data/scores.mjs';
import { median, range } from '../harness/statistics.mjs';
import { number, ratio } from '../report/figures.mjs';

export const sizes = {
  full: { sockets: 5000, tenants: 10, rounds: 7, roundMs: 800 },
  quick: { sockets: 30, tenants: 3, rounds: 1, roundMs: 100 },
};

export async function run(lab, size) {
  const { sockets, tenants } = size;
  const postgres = await lab.postgres();
  const secret = randomBytes(32).toString('hex');
  const tokens = await Promise.all(
    range(sockets).map((index) =>
      new SignJWT({ sub: `user ${index}`, tenant: index % tenants })
        .setProtectedHeader({ alg: 'HS256' })
        .setExpirationTime('1h')
        .sign(Buffer.from(secret)),
    ),
  );

  async function contender(config, requestOf) {
    const database = await postgres.createDatabase(scoresSql({ tenants }));
    const server = await lab.viewtide({ database: database.url, ...config });
    const crowd = await gather(server.url, sockets, requestOf);
    let score = 0;
    return () =>
      cpuPerMessage(server, size, async () => {
        await deliver(crowd, () => database.sql('update scores set score = $1 where id % 20 = 0', [++score]));
        const payloads = range(tenants).map((tenant) => scoresPayload(score, { tenant }));
        expectPayloads(crowd, (index) => payloads[index % tenants]);
      });
  }
  const rules = { jwt: { secret }, relations: { scores: { filterBy: 'tenant' } } };
  const samples = await lab.alternate(size, {
    guarded: await contender(rules, (index) => ({ ...allScores, token: tokens[index] })),
    open: await contender({}, (index) => tenantScores(index % tenants)),
  });

  lab.report(
    ratio(`Server CPU a message, filterBy and ${number(sockets)} tokens`, {
      unit: 'µs',
      viewtide: median(samples.guarded),
      beside: ['the same filter, no tokens', median(samples.open)],
      target: { atMost: 1.1 },
    }),
  );
}
