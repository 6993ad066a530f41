import { setTimeout as sleep } from 'node:timers/promises';
import { SetupError } from '../../../support/errors.js';
import { DatabaseError, type Driver, type Queryable } from '../../driver.js';
import { isLockFailure, LockedOut, withProgress } from './run-steps.js';
import type { Step } from './step.js';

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
        await withProgress('Wait for another push', onProgress, () =>
          waitFor(db, `SELECT pg_catalog.pg_advisory_xact_lock(${PUSH_LOCK})`),
        );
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

/** Call before any table is locked: a round of upkeep may be long, and nobody else should wait for it. */
export async function holdViews(
  db: Queryable,
  steps: readonly Step[],
  onProgress: (message: string) => void,
): Promise<void> {
  const ids = steps.flatMap(({ holds }) => holds ?? []);
  if (ids.length === 0) return;
  await withProgress('Wait for the upkeep of the views', onProgress, () =>
    waitFor(db, `SELECT FROM viewtide.declared_views WHERE id IN (${ids.join(', ')}) ORDER BY id FOR UPDATE`),
  );
}

/** Only for Viewtide's own locks, behind which no user's statement queues. */
async function waitFor(db: Queryable, lockSql: string): Promise<void> {
  await db.query('SET LOCAL lock_timeout = 0');
  await db.query(lockSql);
  await db.query(`SET LOCAL lock_timeout = '${LOCK_TIMEOUT}'`);
}
