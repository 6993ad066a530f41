import pg from 'pg';
import { SetupError } from '../../../support/errors.js';
import type { Logger, Telemetry } from '../../../support/telemetry.js';
import { Connection } from '../connection.js';
import { statementTimedOut, unavailable } from '../failures.js';
import { Notifications } from '../notifications.js';
import type { DriverSettings, OpenedDriver } from '../opened-driver.js';
import { Pool } from '../pool.js';
import { pooledQueries } from '../pooled-queries.js';
import { applySettings, beginStatements, textSettings } from '../postgres-session.js';
import { runTransaction, type TransactionRules } from '../transaction.js';
import { claimFolder } from './folder.js';
import { startHousekeeping } from './housekeeping.js';
import { WorkerSocket } from './worker-socket.js';

/** Time for a last checkpoint. Without one, the next start replays the log. */
const shutdownWaitMs = 5000;
const shortestAbandonMs = 2000;

/** The driver for PGlite: one connection, to a thread that is replaced whenever the connection is lost. */
export async function openEmbeddedDriver(
  settings: DriverSettings,
  telemetry: Telemetry,
): Promise<OpenedDriver> {
  const { dataDir } = settings;
  const limitMs = settings.limits.statementTimeoutMs;
  const { pgdata, unlock } = await claimFolder(dataDir);

  const first = await start(pgdata, settings.limits, telemetry.log).catch((cause: Error) => {
    unlock();
    throw new SetupError(
      `The embedded database in ${dataDir} did not start (${cause.message}). Check the disk's free space, restore the folder from a copy, or move it away to start empty.`,
      { cause },
    );
  });
  const queue = new Pool({
    max: 1,
    open: () =>
      start(pgdata, settings.limits, telemetry.log).then(
        ({ connection }) => connection,
        (cause: unknown) =>
          Promise.reject(unavailable('The database did not restart. Try again shortly.', cause)),
      ),
  });
  queue.add(first.connection);

  const queries = pooledQueries(queue, telemetry);
  const notifications = new Notifications(queue);
  const stopHousekeeping = startHousekeeping(queue, telemetry.log);
  const rules: TransactionRules = {
    begin: ({ mode }) => [beginStatements[mode]],
    abandonedAfterMs: Math.max(limitMs, shortestAbandonMs),
  };
  return {
    product: { name: 'embedded', description: `Embedded PostgreSQL ${first.version} in ${dataDir}` },
    connections: 'single',
    ...queries,
    control: queries,
    transaction: (options, work) => runTransaction(queue, rules, telemetry, options, work),
    listen: (channel, listener) => notifications.listen(channel, listener),
    forgetPrepared() {
      for (const { prepared } of queue.connections) prepared.clear();
    },
    async close() {
      notifications.stop();
      stopHousekeeping();
      await queue.close(shutdownWaitMs);
      unlock();
    },
  };
}

async function start(
  pgdata: string,
  limits: DriverSettings['limits'],
  log: Logger,
): Promise<{ connection: Connection; version: string }> {
  const client = new pg.Client({
    stream: () => new WorkerSocket(pgdata),
    // Spelled out, so that nothing comes from the PG… variables of the environment.
    user: 'postgres',
    database: 'postgres',
    options: ' ',
    ssl: false,
    sslnegotiation: 'postgres',
    pipeline: true,
  });
  const connection = new Connection(client);
  try {
    await client.connect();
    const after = [applySettings(textSettings, 'session')];
    const { rows } = await connection.send({ text: 'SHOW server_version', after });
    enforceTimeLimit(connection, limits.statementTimeoutMs, log);
    connection.limitBytes = limits.resultBytes;
    return { connection, version: rows[0]![0]! };
  } catch (error) {
    await connection.close(0);
    throw error;
  }
}

/** PGlite ignores statement_timeout and cannot be interrupted, so a runaway statement costs the thread. */
function enforceTimeLimit(connection: Connection, limitMs: number, log: Logger): void {
  const isOverdue = (): boolean => {
    const { running } = connection;
    return (
      connection.isOpen &&
      running !== undefined &&
      !running.statement.unlimited &&
      running.elapsedMs > limitMs
    );
  };
  const endIfOverdue = (): void => {
    if (!isOverdue()) return;
    log.warn({ limitMs }, 'A statement ran past its time limit, so the embedded database restarts');
    connection.destroy(statementTimedOut(limitMs));
  };
  // An answer may be waiting while this thread was busy; it is read before the second look.
  const timer = setInterval(
    () => isOverdue() && setImmediate(endIfOverdue),
    Math.min(limitMs / 4, 1000),
  ).unref();
  void connection.closed.then(() => clearInterval(timer));
}
