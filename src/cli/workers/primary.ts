import cluster, { type Worker } from 'node:cluster';
import type { Settings } from '../../config/settings.js';
import { createLogger } from '../../server/observability/logger.js';
import { ConfigError, SetupError } from '../../support/errors.js';
import { stopRequested, type Announcement } from '../running-server.js';
import type { FromPrimary, FromWorker } from './messages.js';
import { Totals } from './totals.js';

const firstRestartMs = 500;
const longestRestartMs = 30_000;

/** Keeps `count` workers running until a signal comes. Throws where one of the first cannot start. */
export async function runPrimary(
  count: number,
  settings: Settings,
  onListening: (announcement: Announcement) => void,
): Promise<void> {
  const log = createLogger(settings.server.logLevel, false);
  const exits = new Map<Worker, Promise<unknown>>();
  const listening = new Set<Worker>();
  const totals = new Totals();
  let stopping = false;

  /** Settles when the worker listens or ends. Once it has listened, it is replaced when it ends. */
  function fork(): Promise<Announcement> {
    const worker = cluster.fork().on('error', (error) => log.error({ err: error }, 'Cannot run a worker'));
    let failure: Error | undefined;
    return new Promise((resolve, reject) => {
      worker.on('message', (message: FromWorker) => {
        if (message.kind === 'failed')
          failure = new (message.isConfig ? ConfigError : SetupError)(message.message);
        if (message.kind === 'readings') totals.record(worker, message.readings);
        if (message.kind === 'render') void render().then((text) => tell(worker, { kind: 'rendered', text }));
        if (message.kind !== 'listening') return;
        listening.add(worker);
        resolve(message.announcement);
      });
      // Unlike `exit`, `close` comes after the worker's last message.
      const closed = new Promise<void>((done) => worker.process.once('close', () => done())).then(() => {
        const { pid, exitCode, signalCode } = worker.process;
        exits.delete(worker);
        totals.retire(worker);
        reject(
          failure ??
            new SetupError(`A worker ended as it started (${signalCode ?? `exit code ${exitCode}`}).`),
        );
        if (!listening.delete(worker) || stopping) return;
        log.error(
          { worker: pid, exitCode, signal: signalCode, err: failure },
          'A worker ended, and will be replaced',
        );
        replace(firstRestartMs);
      });
      exits.set(worker, closed);
    });
  }

  function replace(delayMs: number): void {
    setTimeout(() => {
      if (stopping) return;
      fork().catch((error: unknown) => {
        if (stopping) return;
        log.error({ err: error }, 'A worker cannot start, and will be tried again');
        replace(Math.min(delayMs * 2, longestRestartMs));
      });
    }, delayMs);
  }

  function render(): Promise<string> {
    for (const worker of listening) tell(worker, { kind: 'read' });
    return totals.render([...listening]);
  }

  const stopped = stopRequested();
  try {
    const announcements = await Promise.race([Promise.all(Array.from({ length: count }, fork)), stopped]);
    if (announcements) onListening({ ...announcements[0]!, workers: count });
    await stopped;
  } finally {
    stopping = true;
    // A message, not a signal: Ctrl-C has reached the workers too, and a second signal cuts a drain short.
    for (const worker of exits.keys()) {
      if (listening.has(worker)) tell(worker, { kind: 'stop' });
      else worker.process.kill();
    }
    await Promise.all(exits.values());
  }
}

/** A worker that has just ended cannot be told, and needs no telling. */
function tell(worker: Worker, message: FromPrimary): void {
  worker.send(message, () => {});
}
