// Free of vitest, so that benchmarks can use it too.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { giveToPostgres, password, postgresFiles, postgresUser } from './postgres-files.js';
import { makeTempFolder, removeFolder } from './temp-folders.js';

export interface PostgresOptions {
  /** Server settings over the defaults, which trade durability for speed: `{ fsync: 'on' }`. */
  settings?: Record<string, string | number>;
  /** Files to put in the data folder, by name: `server.crt`, `pg_hba.conf`. */
  files?: Record<string, string>;
}

export type PostgresServer = Awaited<ReturnType<typeof startPostgres>>;

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A real PostgreSQL of the caller's own, on a free loopback port. */
export async function startPostgres({ settings, files = {} }: PostgresOptions = {}) {
  const { bin, template } = await postgresFiles();
  const folder = makeTempFolder();
  cpSync(template, folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text, { mode: 0o600 });
  chmodSync(folder, 0o700);
  giveToPostgres(folder);

  let port = await freePort();
  let child: ChildProcess | undefined;

  function start(): Promise<void> {
    const flags = Object.entries({
      port,
      listen_addresses: '127.0.0.1',
      unix_socket_directories: '',
      max_connections: 300,
      fsync: 'off',
      ...settings,
    }).map(([name, value]) => `--${name}=${value}`);
    const started = spawn(join(bin, 'postgres'), ['-D', folder, ...flags], {
      ...postgresUser,
      cwd: folder,
      env: {},
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    child = started;
    return new Promise((resolve, reject) => {
      let log = '';
      started.stderr.on('data', function readLog(chunk) {
        log += chunk;
        if (!log.includes('ready to accept connections')) return;
        started.stderr.off('data', readLog).resume();
        resolve();
      });
      started.on('error', reject).on('close', () => reject(new Error(`PostgreSQL did not start:\n${log}`)));
    });
  }

  async function halt(signal: 'SIGINT' | 'SIGQUIT'): Promise<void> {
    if (child?.kill(signal)) await once(child, 'exit');
  }

  function abandon(): void {
    child?.kill('SIGQUIT');
    removeFolder(folder);
  }
  process.once('exit', abandon);

  // Another process may take the port between the look and the start.
  await start().catch(async () => {
    port = await freePort();
    await start();
  });

  return {
    port,
    url: `postgres://postgres:${password}@127.0.0.1:${port}/postgres`,
    /** Shuts down and keeps the data, for `start` to bring back on the same port. */
    shutDown: () => halt('SIGINT'),
    start,
    restart: () => halt('SIGINT').then(start),
    /** Shuts down and removes the data. */
    async stop(): Promise<void> {
      process.off('exit', abandon);
      await halt('SIGQUIT');
      removeFolder(folder);
    },
  };
}
