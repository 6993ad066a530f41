import type { Driver } from '../../driver.js';
import { locks, nowMsSql } from './log-sql.js';

/** How often a server renews its lease, and prunes. */
export function upkeepIntervalMs(retentionMs: number): number {
  return Math.min(Math.max(retentionMs / 4, 100), 15_000);
}

/** Writers log until the lease runs out. It never gets shorter, so servers may differ in retention. */
export function renewLeaseSql(retentionMs: number): string {
  const lengthMs = Math.ceil(retentionMs + upkeepIntervalMs(retentionMs));
  return `SELECT setval('viewtide.lease', greatest(pg_sequence_last_value('viewtide.lease'), ${nowMsSql} + ${lengthMs}))`;
}

/**
 * Ends a lapse with a reset of every relation, once the last writer that skipped the log has ended.
 * Until then no stretch of the log counts as complete. The lease must have been renewed first.
 */
export async function mendLapse(driver: Driver): Promise<void> {
  await driver.query(`
    WITH mended AS (
      UPDATE viewtide.state SET mended_lapse = pg_sequence_last_value('viewtide.lapse')
      WHERE CASE WHEN mended_lapse <> pg_sequence_last_value('viewtide.lapse')
        THEN pg_try_advisory_xact_lock(${locks.lapse}) ELSE false END
      RETURNING 1
    )
    INSERT INTO viewtide.resets (relation) SELECT 0 FROM mended`);
}
