import type { Stop } from '../../../support/stop.js';
import type { Logger } from '../../../support/telemetry.js';
import type { TextRow } from '../../../values/text-row.js';
import type { Pool } from '../pool.js';

const intervalMs = 5000;
/** Also bounds the log that is replayed after a kill. */
const checkpointBytes = 16 * 1024 * 1024;

// The thresholds are autovacuum's defaults. A TOAST table is vacuumed but cannot be analyzed.
const dueChores = `
  SELECT pg_catalog.format('%s %I.%I', chore, s.schemaname, s.relname)
  FROM pg_catalog.pg_stat_all_tables s
  JOIN pg_catalog.pg_class c ON c.oid = s.relid,
  LATERAL (VALUES
    ('VACUUM', s.n_dead_tup > 50 + 0.2 * c.reltuples OR pg_catalog.age(c.relfrozenxid) > 200000000),
    ('ANALYZE', s.n_mod_since_analyze > 50 + 0.1 * c.reltuples AND c.relkind <> 't' AND c.relname <> 'pg_statistic')
  ) AS chores (chore, is_due)
  WHERE is_due AND c.relkind <> 'p'`;

const logState = `
  SELECT pg_catalog.pg_current_wal_insert_lsn(), pg_catalog.pg_current_wal_insert_lsn() - redo_lsn,
    pg_catalog.pg_stat_force_next_flush()
  FROM pg_catalog.pg_control_checkpoint()`;

/** Does the work of autovacuum and the checkpointer, which PGlite lacks. Each chore queues on its own. */
export function startHousekeeping(queue: Pool, log: Logger): Stop {
  let lastPosition: unknown;
  let isStopped = false;

  async function run(text: string): Promise<TextRow[]> {
    const connection = await queue.acquire();
    const { rows } = await connection
      .send({ text, unlimited: true })
      .finally(() => queue.release(connection));
    return rows;
  }

  async function tidy(): Promise<void> {
    const [position, bytesSinceCheckpoint] = (await run(logState))[0]!;
    if (position === lastPosition) return;
    lastPosition = position;
    for (const [chore] of await run(dueChores)) await run(chore!).catch(report);
    if (Number(bytesSinceCheckpoint) > checkpointBytes) await run('CHECKPOINT');
  }

  function report(error: unknown): void {
    const { sqlState, code } = error as { sqlState?: string; code?: string };
    if (!isStopped) log.warn({ code: sqlState ?? code }, 'Could not tidy the embedded database');
  }

  const timer = setTimeout(async () => {
    await tidy().catch(report);
    if (!isStopped) timer.refresh();
  }, intervalMs).unref();

  return () => {
    isStopped = true;
    clearTimeout(timer);
  };
}
