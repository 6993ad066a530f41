import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { connect, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SetupError } from '../../../support/errors.js';
import type { Stop } from '../../../support/stop.js';

export const lockFolderName = 'lock';

/** A socket's path may have about 100 bytes, and its name takes some. */
const maxFolderBytes = 80;
const maxLooks = 5;
const lookIntervalMs = 50;

/**
 * Keeps every other process out of `folder`. The lock is a listening socket, which the system closes
 * however its process ends. A file with a process id would outlive a kill, and ids are reused.
 */
export async function lockFolder(folder: string): Promise<Stop> {
  const key = `viewtide-${createHash('sha256').update(realpathSync.native(folder)).digest('hex').slice(0, 16)}`;
  if (process.platform === 'win32') {
    const server = await listen(`\\\\.\\pipe\\${key}`).catch(() => Promise.reject(inUse(folder)));
    return () => void server.close();
  }
  return claim(folder, join(folder, lockFolderName)).catch((error: NodeJS.ErrnoException) => {
    // Some shared and foreign file systems cannot hold a socket.
    if (error.syscall !== 'listen') throw error;
    return claim(folder, join(tmpdir(), key));
  });
}

/** Each claimant listens first and looks for others second, so two cannot both find nobody. */
async function claim(folder: string, socketFolder: string): Promise<Stop> {
  mkdirSync(socketFolder, { recursive: true });
  const own = `${process.pid}-${randomBytes(4).toString('hex')}`;
  return withShortPath(socketFolder, async (shortPath) => {
    const server = await listen(join(shortPath, own));
    const unlock = (): void => {
      server.close();
      rmSync(join(socketFolder, own), { force: true });
    };
    for (let look = 1; ; look++) {
      const rival = await firstRival(shortPath, own);
      if (rival === undefined) return unlock;
      // Of several that start together, the first by name waits for the others to step back.
      if (rival < own || look === maxLooks) {
        unlock();
        throw inUse(folder, rival.split('-')[0]);
      }
      await sleep(lookIntervalMs);
    }
  });
}

/** Clears away the sockets of dead processes as it goes. */
async function firstRival(socketFolder: string, own: string): Promise<string | undefined> {
  for (const name of readdirSync(socketFolder).sort()) {
    if (name === own) continue;
    if (await isListening(join(socketFolder, name))) return name;
    rmSync(join(socketFolder, name), { force: true });
  }
  return undefined;
}

async function withShortPath<T>(folder: string, work: (path: string) => Promise<T>): Promise<T> {
  if (Buffer.byteLength(folder) <= maxFolderBytes) return work(folder);
  const parent = mkdtempSync('/tmp/viewtide-');
  try {
    symlinkSync(folder, join(parent, 'lock'));
    return await work(join(parent, 'lock'));
  } finally {
    rmSync(parent, { recursive: true });
  }
}

async function listen(path: string): Promise<Server> {
  // Without `exclusive`, the workers of a cluster would share one socket.
  const server = createServer((socket) => socket.destroy()).listen({ path, exclusive: true });
  await once(server, 'listening');
  return server.unref();
}

async function isListening(path: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, 'connect');
    return true;
  } catch (error) {
    return !['ECONNREFUSED', 'ENOENT', 'ENOTSOCK'].includes((error as NodeJS.ErrnoException).code ?? '');
  } finally {
    socket.destroy();
  }
}

function inUse(folder: string, pid?: string): SetupError {
  return new SetupError(
    `The embedded database in ${folder} is in use by ${pid ? `process ${pid}` : 'another process'}. Stop that one, set another dataDir, or use a PostgreSQL server, which many can share.`,
  );
}
