import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { inject, onTestFinished } from 'vitest';
import type { Config } from '../../src/config/config.js';
import { serveDatabase } from '../support/app.js';
import type { TestDatabase } from '../support/databases.js';
import type { Target } from '../support/targets.js';
import { startStandIn, type StandIn } from './stand-in/stand-in.js';

const realUrl = process.env.VIEWTIDE_TEST_RISINGWAVE_URL;

/** The stand-in, or the real server where one is named. */
export const risingwave: Target = {
  name: realUrl ? 'RisingWave' : 'the stand-in for RisingWave',
  create: () => (realUrl ? onRealServer(realUrl) : onStandIn()),
  transactions: false,
  vectors: true,
};

export async function onStandIn(): Promise<TestDatabase & { standIn: StandIn }> {
  // RisingWave compares text by its bytes.
  const scratch = await scratchDatabase(
    inject('postgresUrl'),
    "TEMPLATE template0 LOCALE 'C'",
    'WITH (FORCE)',
  );
  const standIn = await startStandIn(scratch.url);
  return { ...databaseAt(standIn.url, () => standIn.stop().then(scratch.drop)), standIn };
}

async function onRealServer(url: string) {
  const scratch = await scratchDatabase(url, '', '');
  return databaseAt(scratch.url, scratch.drop);
}

/** A database that lasts for one test. */
export async function forThisTest<T extends TestDatabase>(creation: Promise<T>) {
  const database = await creation;
  onTestFinished(() => database.drop());
  return database;
}

/** A server that lasts for one test. */
export async function serveForThisTest(database: TestDatabase, config: Config) {
  const app = await serveDatabase(database, { config });
  onTestFinished(() => app.stop());
  return app;
}

async function scratchDatabase(adminUrl: string, createOptions: string, dropOptions: string) {
  const name = `test_${randomBytes(6).toString('hex')}`;
  async function run(sql: string) {
    const client = await connectTo(adminUrl);
    await client.query(sql).finally(() => client.end());
  }
  await run(`CREATE DATABASE ${name} ${createOptions}`);
  const url = Object.assign(new URL(adminUrl), { pathname: `/${name}` }).href;
  return { url, drop: () => run(`DROP DATABASE ${name} ${dropOptions}`) };
}

async function connectTo(url: string) {
  const client = new pg.Client({ connectionString: url, types: { getTypeParser: () => String } as never });
  // Tests cut connections on purpose, and the next query reports it.
  await client.on('error', () => {}).connect();
  return client;
}

function databaseAt(url: string, drop: () => Promise<void>): TestDatabase {
  const clients: pg.Client[] = [];
  async function connect() {
    const client = await connectTo(url);
    await client.query('SET implicit_flush = true');
    return client;
  }
  return {
    // To the shared helpers, a server that takes several connections.
    kind: 'postgres',
    config: { database: url },
    url,
    async sql(text, values = []) {
      const client = await connect();
      const results = await client.query(text, [...values]).finally(() => client.end());
      return [results].flat().at(-1)!.rows;
    },
    async connect() {
      clients.push(await connect());
      return clients.at(-1)!;
    },
    async drop() {
      await Promise.all(clients.map((client) => client.end()));
      await drop();
    },
  };
}
