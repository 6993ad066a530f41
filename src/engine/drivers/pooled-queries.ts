import type { Telemetry } from '../../support/telemetry.js';
import { DatabaseError, type Queryable } from '../driver.js';
import { isScript, type Connection, type Statement } from './connection.js';
import type { Reply } from './exchange.js';
import { StalePlanError } from './failures.js';
import type { Pool } from './pool.js';

/** Runs each statement as a transaction of its own, on whichever connection is free. */
export function pooledQueries(pool: Pool, telemetry: Telemetry): Queryable {
  return {
    async query(text, values, options) {
      const connection = await pool.acquire();
      const startedAt = performance.now();
      try {
        return await sendAlone(connection, {
          text,
          values,
          recurring: options?.recurring,
          bounded: options?.bounded,
        });
      } finally {
        pool.release(connection);
        telemetry.statementDone(performance.now() - startedAt);
      }
    },
  };
}

async function sendAlone(connection: Connection, statement: Statement): Promise<Reply> {
  const after = isScript(statement) ? [] : connection.localSetUp;
  try {
    return await connection.send({ ...statement, after });
  } catch (error) {
    if (error instanceof StalePlanError) return connection.send({ ...statement, after });
    // Such as VACUUM, which runs only with nothing ahead of it.
    const mustBeAlone = after.length > 0 && error instanceof DatabaseError && error.sqlState === '25001';
    if (mustBeAlone) return connection.send(statement);
    throw error;
  }
}
