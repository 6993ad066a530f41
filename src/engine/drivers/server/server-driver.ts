import pg from 'pg';
import { hasCode, SetupError } from '../../../support/errors.js';
import { silentTelemetry, type Telemetry } from '../../../support/telemetry.js';
import { DatabaseError } from '../../driver.js';
import type { Connection } from '../connection.js';
import { unavailable } from '../failures.js';
import { Notifications } from '../notifications.js';
import type { DriverSettings, OpenedDriver } from '../opened-driver.js';
import { Pool } from '../pool.js';
import { pooledQueries } from '../pooled-queries.js';
import { runTransaction } from '../transaction.js';
import { parseAddress, type Address } from './address.js';
import { dial, locate } from './dial.js';
import type { Dialect } from './dialect.js';
import { firstContact } from './first-contact.js';
import { postgresDialect } from './postgres-dialect.js';
import { risingwaveDialect } from './risingwave-dialect.js';
import { watchForStall } from './stall-watch.js';

/** Silence for this long is a fault on the control connection, and a reason to ask on any other. */
const quietMs = 5000;
/** Below `quietMs`, so that a slow statement is told apart from a dead network. */
const controlLimitMs = 4000;

/** The driver for a database server, through `pg`. */
export async function openServerDriver(
  url: string,
  settings: DriverSettings,
  telemetry: Telemetry,
): Promise<OpenedDriver> {
  const address = parseAddress(url);
  const dialect = await detectDialect(await firstContact(address, settings.pool, telemetry.log));
  const { max, connectTimeoutMs, idleTimeoutMs } = settings.pool;
  const { statementTimeoutMs, resultBytes } = settings.limits;

  const requests = new Pool({
    max,
    waitMs: connectTimeoutMs,
    idleMs: idleTimeoutMs,
    async open() {
      const connection = await open(address, dialect, connectTimeoutMs, statementTimeoutMs, isStalled);
      connection.limitBytes = resultBytes;
      return connection;
    },
  });
  const reserved = new Pool({
    max: 1,
    waitMs: quietMs,
    open: () =>
      open(address, dialect, quietMs, controlLimitMs, () => {
        // The idle connections took the same route, and each would cost a request its time.
        requests.closeIdle();
        return true;
      }),
  });
  const notifications = new Notifications(reserved);

  async function isStalled(connection: Connection, silentMs: number): Promise<boolean> {
    // The server would have ended the statement by now.
    if (!connection.running?.statement.unlimited && silentMs >= statementTimeoutMs + quietMs) return true;
    const ask = (): Promise<boolean> =>
      dialect.isWorking(connection, pooledQueries(reserved, silentTelemetry));
    // The first try may meet a dead control connection. A server that refuses us is still there.
    const isWorking = await ask().catch(ask).catch(cameFromServer);
    if (!isWorking) requests.closeIdle();
    return !isWorking;
  }

  const { place, database } = locate(address);
  return {
    product: { name: dialect.name, description: `${dialect.title} at ${place}/${database}` },
    connections: 'pool',
    ...pooledQueries(requests, telemetry),
    control: pooledQueries(reserved, telemetry),
    transaction: (options, work) => runTransaction(requests, dialect, telemetry, options, work),
    listen: (channel, listener) => notifications.listen(channel, listener),
    forgetPrepared() {
      for (const { prepared } of [...requests.connections, ...reserved.connections]) prepared.clear();
    },
    async close() {
      notifications.stop();
      await Promise.all([requests.close(), reserved.close()]);
    },
  };
}

function cameFromServer(error: Error): boolean {
  return (
    error instanceof DatabaseError ||
    error.cause instanceof pg.DatabaseError ||
    hasCode(error, 'LIMIT_EXCEEDED')
  );
}

async function detectDialect(connection: Connection): Promise<Dialect> {
  watchForStall(connection, 2 * quietMs, () => true);
  const { rows } = await connection
    .send({ text: 'SELECT version()' })
    .catch((error: Error) => {
      const reason = error.cause instanceof Error ? error.cause.message : error.message;
      throw new SetupError(`The database let Viewtide in, but did not answer a first statement: ${reason}`);
    })
    .finally(() => connection.close());
  const version = rows[0]?.[0] ?? '';
  return risingwaveDialect(version) ?? postgresDialect(version);
}

async function open(
  address: Address,
  dialect: Dialect,
  connectTimeoutMs: number,
  limitMs: number,
  isStalled: (connection: Connection, silentMs: number) => boolean | Promise<boolean>,
): Promise<Connection> {
  let connection: Connection | undefined;
  try {
    const opened = (connection = await dial(address, connectTimeoutMs));
    opened.limitMs = limitMs;
    watchForStall(opened, quietMs, (silentMs) => isStalled(opened, silentMs));
    await dialect.setUp(opened);
    return opened;
  } catch (cause) {
    await connection?.close();
    throw unavailable('The database cannot be reached. Try again shortly.', cause);
  }
}
