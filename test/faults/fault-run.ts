import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished } from 'vitest';
import { configFile, makeProject, runCli, startCli } from '../support/cli.js';
import type { TestDatabase } from '../support/databases.js';
import { sorted, valueOf } from '../support/mirror.js';
import { startProxy } from '../support/proxy.js';
import type { Target } from '../support/targets.js';
import { Follower } from './follower.js';
import { interests, ledgerConfig, ledgerWriter, openingSql } from './ledger.js';
import { seeded, type Random } from './random.js';

const rounds = 3;

/**
 * Random transactions against random subscriptions on two server processes, while sockets drop,
 * servers are killed and database connections are cut. `database.connect` must give a client whose
 * writes its next statement sees.
 */
export async function faultRun(target: Target, seed: number) {
  const random = seeded(seed);
  const database = await target.create();
  const network = await startProxy(database.url!);
  const cwd = makeProject(configFile({ ...ledgerConfig, database: network.url }));
  expect(await runCli(['push'], { cwd })).toMatchObject({ code: 0 });
  await (await database.connect()).query(openingSql);
  const serve = () => startCli(['serve'], { cwd });
  const servers = await Promise.all([serve(), serve()]);
  const followers = [...interests(random), ...interests(random)].map(
    (interest) => new Follower(interest, 'changes'),
  );
  followers.push(...interests(random).map((interest) => new Follower(interest, 'live')));

  let writing = true;
  onTestFinished(async () => {
    writing = false;
    for (const follower of followers) follower.stop();
    await Promise.all(servers.map((server) => server.stop('SIGKILL')));
    await network.stop();
    await database.drop();
  });

  const following = followers.map((follower) => {
    const own = random.fork();
    return follower.run(() => own.pick(servers).url);
  });
  const writers = (target.transactions ? [1, 2, 3, 4] : [1]).map((writer) =>
    write(database, random.fork(), writer, target.transactions, () => writing),
  );

  /** Lets the clients hear some more, so that each fault meets work in flight. */
  async function progress() {
    const points = () => followers.reduce((sum, follower) => sum + follower.points, 0);
    const goal = points() + 40;
    await expect.poll(points).toBeGreaterThan(goal);
  }

  async function disturb() {
    for (let round = 0; round < rounds; round++) {
      for (let drop = 0; drop < 4; drop++) {
        await progress();
        for (const follower of followers) if (random.below(3) === 0) follower.dropSocket();
      }
      await progress();
      network.cut();
      await progress();
      const victim = random.below(servers.length);
      await servers[victim]!.stop('SIGKILL');
      servers[victim] = await serve();
    }
    await progress();
    writing = false;
    await Promise.all(writers);
    for (const follower of followers) {
      const difference = async () => {
        const fresh = sorted(valueOf(await servers[0]!.request(follower.query)));
        return JSON.stringify(fresh) === JSON.stringify(follower.rows)
          ? null
          : { fresh, held: follower.rows };
      };
      await expect.poll(difference, { message: follower.query }).toBeNull();
    }
  }

  await Promise.race([disturb(), ...following, Promise.all(writers).then(() => new Promise(() => {}))]);
  expect(followers[0]!.rows!.length).toBeGreaterThan(0);
  expect(followers.filter(({ connections }) => connections > 1).length).toBeGreaterThan(followers.length / 2);
}

async function write(
  database: TestDatabase,
  random: Random,
  writer: number,
  transactions: boolean,
  goesOn: () => boolean,
) {
  const client = await database.connect();
  const next = ledgerWriter(random, writer, transactions);
  while (goesOn()) {
    if (transactions) await client.query('BEGIN');
    for (const statement of next()) {
      await client.query(statement);
      // Part of the workload: a transaction that stays open while later ones commit.
      await sleep(random.below(20) === 0 ? 300 : random.below(12));
    }
    if (transactions) await client.query(random.below(5) === 0 ? 'ROLLBACK' : 'COMMIT');
  }
}
