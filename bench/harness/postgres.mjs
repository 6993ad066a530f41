import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createJiti } from 'jiti';
import { root } from './root.mjs';

const jiti = createJiti(import.meta.url);
const support = (name) => jiti.import(join(root, 'test/support', name));

/** PostgreSQL's own durability, with enough memory and WAL that no checkpoint falls into a round. */
const productionSettings = {
  fsync: 'on',
  shared_buffers: '512MB',
  max_wal_size: '8GB',
  checkpoint_timeout: '1h',
};

export async function startBundledPostgres(settings) {
  const { startPostgres } = await support('postgres-server.ts');
  return startPostgres({ settings: { ...productionSettings, ...settings } });
}

/** The programs of a Debian or Ubuntu PostgreSQL that has wal2json, which the bundled one lacks. */
export function findPostgresWithWal2json() {
  const versions = '/usr/lib/postgresql';
  const home = (existsSync(versions) ? readdirSync(versions) : [])
    .map((version) => join(versions, version))
    .findLast((path) => existsSync(join(path, 'lib/wal2json.so')) && existsSync(join(path, 'bin/initdb')));
  return home && join(home, 'bin');
}

/** A new cluster in a temporary folder, run by the programs in `bin`. */
export async function startInstalledPostgres(bin, settings) {
  const { freePort } = await support('postgres-server.ts');
  const { giveToPostgres, password, postgresUser } = await support('postgres-files.ts');
  const { makeTempFolder, removeFolder } = await support('temp-folders.ts');
  const folder = makeTempFolder();
  const run = (program, ...flags) =>
    execFileSync(join(bin, program), ['-D', 'data', ...flags], { ...postgresUser, cwd: folder, env: {} });

  writeFileSync(join(folder, 'password'), password);
  giveToPostgres(folder);
  run('initdb', '-U', 'postgres', '--pwfile=password', '--auth=scram-sha-256', '-E', 'UTF8', '--no-sync');
  const port = await freePort();
  const all = { port, listen_addresses: '127.0.0.1', unix_socket_directories: '', ...productionSettings };
  const flags = Object.entries({ ...all, ...settings }).map(([name, value]) => `--${name}=${value}`);
  run('pg_ctl', '-l', 'log', '-o', flags.join(' '), 'start');

  function stop() {
    process.off('exit', stop);
    run('pg_ctl', '-m', 'immediate', 'stop');
    removeFolder(folder);
  }
  process.once('exit', stop);
  return { url: `postgres://postgres:${password}@127.0.0.1:${port}/postgres`, stop };
}

export const tempFolders = () => support('temp-folders.ts');
