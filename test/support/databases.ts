import { randomBytes } from 'node:crypto';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { inject } from 'vitest';
import { openTestDriver } from './drivers.js';
import { cachedFolder, makeTempFolder, removeFolder } from './temp-folders.js';

/** `pglite-socket` is PGlite with pgvector, reached through `pg`. */
export type EngineKind = 'postgres' | 'embedded' | 'pglite-socket';

export interface TestDatabase {
  readonly kind: EngineKind;
  readonly config: { database: string } | { dataDir: string };
  readonly url?: string;
  /** Rows as objects of text. On `embedded`, only while no app holds the folder. */
  sql(text: string, values?: readonly unknown[]): Promise<Record<string, string | null>[]>;
  /** A client of the test's own, on `postgres` only. `drop` ends it. */
  connect(): Promise<pg.Client>;
  drop(): Promise<void>;
}

export async function createDatabase(kind: EngineKind, setupSql?: string): Promise<TestDatabase> {
  const create = { postgres: onPostgres, embedded: onEmbedded, 'pglite-socket': onPgliteSocket }[kind];
  const database: TestDatabase = {
    kind,
    sql: (text, values) => runOnce(database.config, text, values),
    connect: () => Promise.reject(new Error(`A database on ${kind} has no second connection.`)),
    ...(await create()),
  };
  if (setupSql) await database.sql(setupSql);
  return database;
}

async function runOnce(config: TestDatabase['config'], text: string, values: readonly unknown[] = []) {
  const driver = await openTestDriver(config);
  try {
    const parameters = values.map((value) => pg.utils.prepareValue(value));
    const { columns, rows } = await driver.query(text, parameters);
    return rows.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index] ?? null])));
  } finally {
    await driver.close();
  }
}

async function onPostgres() {
  const admin = { database: inject('postgresUrl') };
  const name = `test_${randomBytes(6).toString('hex')}`;
  await runOnce(admin, `CREATE DATABASE ${name}`);
  const url = admin.database.replace(/postgres$/, name);
  const clients: pg.Client[] = [];
  return {
    config: { database: url },
    url,
    async connect() {
      // Tests kill connections on purpose, and the next query reports it.
      const client = new pg.Client(url).on('error', () => {});
      await client.connect();
      clients.push(client);
      return client;
    },
    async drop() {
      await Promise.all(clients.map((client) => client.end()));
      await runOnce(admin, `DROP DATABASE IF EXISTS ${name} WITH (FORCE)`);
    },
  };
}

async function onEmbedded() {
  const { dependencies } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  const versions = `${dependencies['@electric-sql/pglite']}-${dependencies['@electric-sql/pglite-pgvector']}`;
  const pristine = await cachedFolder(`embedded-${versions}`, (dataDir) => runOnce({ dataDir }, 'SELECT 1'));
  const dataDir = makeTempFolder(inject('runFolder'));
  cpSync(pristine, dataDir, { recursive: true });
  return { config: { dataDir }, drop: async () => removeFolder(dataDir) };
}

async function onPgliteSocket() {
  const { servePglite } = await import('./pglite-socket.js');
  const folder = await onEmbedded();
  const { url, stop } = await servePglite(join(folder.config.dataDir, 'pgdata'));
  return { config: { database: url }, url, drop: () => stop().then(folder.drop) };
}
