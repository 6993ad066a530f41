import { join } from 'node:path';
import pg from 'pg';
import { printProfile } from '../report/profile.mjs';
import { startChild } from './child.mjs';
import { startBundledPostgres } from './postgres.mjs';
import { root } from './root.mjs';
import { within } from './waiting.mjs';

/** What one scenario starts and measures. `close` ends all of it. */
export class Lab {
  figures = [];
  /** Measurements that the sizing estimate needs. */
  facts = {};
  /** The database's product and version. */
  database;
  #stops = [];
  #viewtides = [];
  #databaseCount = 0;

  constructor(name, options) {
    this.name = name;
    this.options = options;
  }

  defer(stop) {
    this.#stops.push(stop);
  }

  report(figure) {
    this.figures.push(figure);
  }

  /** A PostgreSQL of this scenario's own. */
  async postgres(settings, start = startBundledPostgres) {
    const server = await start(settings);
    this.defer(server.stop);
    const admin = await this.#connect(server.url);
    const [{ server_version }] = await admin.sql('show server_version');
    this.database = `PostgreSQL ${server_version.split(' ')[0]}`;
    return {
      ...admin,
      createDatabase: async (script) => {
        const name = `bench_${++this.#databaseCount}`;
        await admin.sql(`create database ${name}`);
        const database = await this.#connect(new URL(name, server.url).href);
        await database.sql(script);
        await database.sql('vacuum analyze');
        return { name, ...database };
      },
    };
  }

  async #connect(url) {
    const client = new pg.Client({ connectionString: url, application_name: 'bench' });
    // A lost connection fails its next query.
    await client.on('error', () => {}).connect();
    this.defer(() => client.end());
    return { url, sql: async (text, values) => (await client.query(text, values)).rows };
  }

  /** Starts a file of processes/, and adds to it what its `start` answers. */
  async start(name, argument, options) {
    const child = startChild(name, options);
    this.defer(child.kill);
    return Object.assign(child, await child.call('start', argument));
  }

  async viewtide(config, { push = true, execArgv } = {}) {
    const { dist, profile } = this.options;
    const label = `${this.name}-${this.#viewtides.length + 1}`;
    // All clients share one address, and so one allowance.
    const limits = { requestsPerSecond: 1_000_000 };
    const server = await this.start(
      'viewtide',
      { dist, profile, push, config: { limits, server: { logLevel: 'warn' }, ...config } },
      { execArgv },
    );
    server.stop = async () => {
      if (!server.isRunning) return;
      const path = join(root, 'bench/profiles', `${label}.cpuprofile`);
      if (profile) printProfile(await server.call('saveProfile', path));
      await server.call('close');
      await server.kill();
    };
    this.#viewtides.push(server);
    this.defer(server.stop);
    return server;
  }

  /**
   * Warms up each contender for a round, or for `warmUpMs`, then runs it `rounds` times, with another one first in each round.
   * Gives each one's samples. A contender gives one sample, or a list of them.
   */
  async alternate({ rounds, warmUpMs = 0 }, contenders, { warmUp = true } = {}) {
    const entries = Object.entries(contenders);
    for (const [, measure] of warmUp ? entries : []) {
      const warmAtMs = performance.now() + warmUpMs;
      do await measure();
      while (performance.now() < warmAtMs);
    }
    await this.restartProfiles();
    const samples = Object.fromEntries(entries.map(([name]) => [name, []]));
    for (let round = 0; round < rounds; round++) {
      for (const [name, measure] of entries) samples[name] = samples[name].concat(await measure());
      entries.push(entries.shift());
    }
    return samples;
  }

  /** Leaves set-up and warm-up out of the profiles. Only a server's first call counts. */
  async restartProfiles() {
    if (!this.options.profile) return;
    for (const server of this.#viewtides) if (server.isRunning) await server.call('restartProfile');
  }

  async close() {
    for (const stop of this.#stops.toReversed())
      await within(Promise.resolve().then(stop), 'a clean stop', 20_000).catch(console.error);
  }
}
