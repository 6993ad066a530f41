import type { Driver } from '../../driver.js';
import { locks } from './log-sql.js';

const rowsAtOnce = 50_000;

/** Log rows carry no time. A mark says what had committed by then, and is taken only while there is any. */
const markSql = `
  INSERT INTO viewtide.marks SELECT clock_timestamp(), pg_current_snapshot()
  WHERE NOT EXISTS (SELECT FROM viewtide.marks WHERE taken_at > now() - $1::float8 / 100 * interval '1 ms')
    AND ((SELECT min(relation) FROM viewtide.log) IS NOT NULL OR EXISTS (SELECT FROM viewtide.resets))
  ON CONFLICT DO NOTHING`;

const expiredSql = `
  SELECT taken_at, mark FROM viewtide.marks
  WHERE taken_at <= now() - $1::float8 * interval '1 ms' ORDER BY taken_at DESC LIMIT 1`;

const isExpired = `xid < pg_snapshot_xmax($1::pg_snapshot) AND pg_visible_in_snapshot(xid, $1::pg_snapshot)`;

/** The rows go, and their relation's horizon moves past them, in one commit. */
const pruneSql = `
  WITH RECURSIVE logged (id) AS (
    SELECT min(relation) FROM viewtide.log
    UNION ALL
    SELECT (SELECT min(relation) FROM viewtide.log WHERE relation > id) FROM logged WHERE id IS NOT NULL
  ), entries AS (
    DELETE FROM viewtide.log WHERE ctid = ANY (ARRAY(
      SELECT old.ctid FROM logged, LATERAL (
        SELECT ctid FROM viewtide.log WHERE relation = id AND ${isExpired} ORDER BY xid LIMIT ${rowsAtOnce}) old
      LIMIT ${rowsAtOnce}))
    RETURNING relation, xid
  ), resets AS (
    DELETE FROM viewtide.resets WHERE ${isExpired} RETURNING relation, xid
  ), moved AS (
    INSERT INTO viewtide.horizons AS h
    SELECT relation, max(xid::text::numeric)::text::xid8, $1::pg_snapshot
    FROM (TABLE entries UNION ALL TABLE resets) gone GROUP BY relation
    ON CONFLICT (relation) DO UPDATE SET newest = greatest(h.newest, excluded.newest), mark = excluded.mark
  )
  SELECT count(*) FROM entries`;

const tidySql = `
  WITH horizons AS (
    DELETE FROM viewtide.horizons WHERE relation <> 0 AND NOT EXISTS (SELECT FROM pg_class WHERE oid = relation)
  ), members AS (
    DELETE FROM viewtide.members WHERE NOT EXISTS (SELECT FROM pg_class WHERE oid = relation)
  )
  DELETE FROM viewtide.marks WHERE taken_at <= $1`;

/** Deletes what was committed longer ago than the retention, in short transactions, on one server at a time. */
export async function pruneLog(driver: Driver, retentionMs: number): Promise<void> {
  const retention = [String(retentionMs)];
  await driver.query(markSql, retention);
  for (let more = true; more;) {
    more = await driver.transaction({ mode: 'write', unlimited: true }, async (database) => {
      const lock = await database.query(`SELECT pg_try_advisory_xact_lock(${locks.pruning})`);
      const [expired] = lock.rows[0]![0] === 't' ? (await database.query(expiredSql, retention)).rows : [];
      if (!expired) return false;
      const { rows } = await database.query(pruneSql, [expired[1]!]);
      if (Number(rows[0]![0]) === rowsAtOnce) return true;
      await database.query(tidySql, [expired[0]!]);
      return false;
    });
  }
}
