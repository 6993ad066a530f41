import cluster from 'node:cluster';
import type { Settings } from '../../config/settings.js';
import { checkCanListen } from '../../server/http/listen.js';
import { ConfigError } from '../../support/errors.js';
import { Door } from '../agents/door.js';
import { readSettings, type Flags } from '../flags.js';
import { announce, announcementOf, startServer, stopRequested } from '../running-server.js';

const maxWorkers = 256;

export async function run(flags: Flags & { workers?: string }): Promise<void> {
  const workers = readWorkers(flags.workers ?? '1');
  if (workers > 1 && cluster.isWorker) return (await import('../workers/worker.js')).runWorker(flags);
  const settings = await readSettings(flags);
  if (workers > 1 && !settings.database) {
    throw new ConfigError(
      'Only one process can open the embedded database. Leave out --workers, or give a database server with --database.',
    );
  }
  await checkCanListen(settings);
  if (workers === 1) return serveAlone(flags, settings);
  const { runPrimary } = await import('../workers/primary.js');
  await runPrimary(workers, settings, (announcement) => announce(flags, announcement));
}

async function serveAlone(flags: Flags, settings: Settings): Promise<void> {
  const { openApp } = await import('../../app/open-app.js');
  const door = new Door();
  const server = await startServer(door, settings, () => openApp(settings, { mode: 'serve', push: false }));
  const stopped = stopRequested();
  announce(flags, announcementOf(server));
  await stopped;
  await door.close();
}

function readWorkers(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= maxWorkers) return Number(text);
  throw new ConfigError(`--workers must be a whole number from 1 to ${maxWorkers}.`);
}
