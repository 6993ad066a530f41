import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { giveToPostgres, postgresUser } from '../support/postgres-files.js';
import { freePort } from '../support/postgres-server.js';
import { makeTempFolder, removeFolder } from '../support/temp-folders.js';

export const pgbouncerPath = (process.env.PATH ?? '')
  .split(delimiter)
  .map((folder) => join(folder, 'pgbouncer'))
  .find((path) => existsSync(path));

/** PgBouncer in transaction mode, with so few sessions that its clients have to share them. */
export async function startPgbouncer(databaseUrl: string, sessions: number) {
  const url = new URL(databaseUrl);
  const folder = makeTempFolder();
  const port = await freePort();
  writeFileSync(join(folder, 'users.txt'), `"${url.username}" "${url.password}"\n`);
  const config = [
    '[databases]',
    `* = host=127.0.0.1 port=${url.port}`,
    '[pgbouncer]',
    'listen_addr = 127.0.0.1',
    `listen_port = ${port}`,
    'unix_socket_dir =',
    'auth_type = scram-sha-256',
    'auth_file = users.txt',
    'pool_mode = transaction',
    `default_pool_size = ${sessions}`,
  ];
  writeFileSync(join(folder, 'pgbouncer.ini'), `${config.join('\n')}\n`);
  giveToPostgres(folder);

  const child = spawn(pgbouncerPath!, ['pgbouncer.ini'], { ...postgresUser, cwd: folder });
  await new Promise<void>((resolve, reject) => {
    let log = '';
    child.stderr.on('data', (chunk) => (log += chunk).includes('process up') && resolve());
    child.on('close', () => reject(new Error(`PgBouncer did not start:\n${log}`)));
  });
  url.port = String(port);
  return {
    url: url.href,
    async stop() {
      if (child.kill('SIGKILL')) await once(child, 'exit');
      removeFolder(folder);
    },
  };
}
