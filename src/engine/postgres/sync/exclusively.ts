import { setTimeout as sleep } from 'node:timers/promises';
import { SetupError } from '../../../support/errors.js';
import { DatabaseError, type Driver, type Queryable } from '../../driver.js';
import { isLockFailure, LockedOut } from './run-steps.js';

/** The first key is that of all Viewtide's advisory locks. */
const PUSH_LOCK = '1986622565, 104';
/**
 * Whoever asks for a lock makes all later comers queue behind, so this is how long a table can stall.
 * It is below PostgreSQL's deadlock timeout, so that it is the push that gives way.
 */
const LOCK_TIMEOUT = '750ms';
const RESTS_MS = [250, 500, 1000, 2000];

/** Runs `work` in one transaction, with no other push beside it. It starts over where a lock is not free. */
export async function exclusively<T>(
  driver: Driver,
  onProgress: (message: string) => void,
  work: (db: Queryable) => Promise<T>,
): Promise<T> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await driver.transaction({ mode: 'write', unlimited: true }, async (db) => {
        await db.query('SET LOCAL lock_timeout = 0');
        await db.query(`SELECT pg_catalog.pg_advisory_xact_lock(${PUSH_LOCK})`);
        await db.query(`SET LOCAL lock_timeout = '${LOCK_TIMEOUT}'`);
        return work(db);
      });
    } catch (error) {
      const unnamed = error instanceof DatabaseError && isLockFailure(error);
      if (!(error instanceof LockedOut) && !unnamed) throw error;
      const action = error instanceof LockedOut ? error.message : 'read the schema';
      const restMs = RESTS_MS[attempt];
      if (restMs === undefined) {
        throw new SetupError(
          `Cannot ${action}: another transaction holds a lock that this needs. Nothing was changed. ` +
            'Try again once it has ended; pg_stat_activity shows long transactions.',
        );
      }
      onProgress(`Waiting for a lock, to ${action}`);
      await sleep(restMs);
    }
  }
}
