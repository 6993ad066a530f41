import type { Driver } from '../../driver.js';
import { locks, nowMsSql } from './log-sql.js';

/** How often a server renews its lease, and prunes. */
export function upkeepIntervalMs(retentionMs: number): number {
  return Math.min(Math.max(retentionMs / 4, 100), 15_000);
}

/**
 * Writers log until the lease runs out. It never gets shorter, so servers may differ in retention.
 * A fresh one is left alone: renewing is a commit, which every feed would look into.
 */
export function renewLeaseSql(retentionMs: number): string {
  const intervalMs = upkeepIntervalMs(retentionMs);
  const after = (intervals: number): string =>
    `${nowMsSql} + ${Math.ceil(retentionMs + intervals * intervalMs)}`;
  return `SELECT setval('viewtide.lease', ${after(1.5)}) WHERE pg_sequence_last_value('viewtide.lease') < ${after(1)}`;
}

/**
 * Ends a lapse with a reset of every relation, once the last writer that skipped the log has ended.
 * Until then no stretch of the log counts as complete. A lapse has the number of the lease that ran
 * out, so it can end only once that lease is renewed.
 */
export async function mendLapse(driver: Driver): Promise<void> {
  await driver.query(`
    WITH mended AS (
      UPDATE viewtide.state SET mended_lapse = pg_sequence_last_value('viewtide.lapse')
      WHERE CASE WHEN mended_lapse = pg_sequence_last_value('viewtide.lapse') THEN false
        WHEN pg_try_advisory_xact_lock(${locks.lapse})
        THEN pg_sequence_last_value('viewtide.lapse') <> pg_sequence_last_value('viewtide.lease') END
      RETURNING 1
    )
    INSERT INTO viewtide.resets (relation) SELECT 0 FROM mended`);
}
