import { hasCode } from '../../../support/errors.js';
import type { Logger } from '../../../support/telemetry.js';
import { DatabaseError, type Driver } from '../../driver.js';
import { coalesce } from '../views/scheduling.js';
import { readInstallation } from './installation.js';
import { mendLapse, renewLeaseSql, upkeepIntervalMs } from './lease.js';
import { pruneLog } from './pruning.js';

/** A running server's duties to the log. Any number of servers may do them. */
export interface LogKeeper {
  start(): Promise<void>;
  /** Renews the lease, and records what the triggers could not: a lapse, a restore, a partition. Never rejects. */
  settle(): Promise<void>;
  stop(): void;
}

/** Transaction ids and oids from another database mean nothing here. */
const adoptSql = `
  WITH adopted AS (UPDATE viewtide.state SET home = $1 WHERE home IS DISTINCT FROM $1 RETURNING 1),
    ${['log', 'resets', 'marks', 'horizons', 'members']
      .map((table) => `old_${table} AS (DELETE FROM viewtide.${table} WHERE EXISTS (TABLE adopted))`)
      .join(', ')}
  INSERT INTO viewtide.resets (relation) SELECT 0 FROM adopted`;

export function createLogKeeper(driver: Driver, retentionMs: number, log: Logger): LogKeeper {
  let timer: NodeJS.Timeout | undefined;
  let running = false;
  let usable = false;
  let lastTrouble: unknown;

  function report(error: unknown): void {
    // The database's message may quote rows.
    const code = error instanceof DatabaseError ? error.sqlState : undefined;
    const trouble = code ?? String(error);
    if (!running || hasCode(error, 'UNAVAILABLE') || trouble === lastTrouble) return;
    lastTrouble = trouble;
    log.warn(code ? { code } : { err: error }, 'Could not keep up the change log; trying again');
  }

  async function settleOnce(): Promise<void> {
    if (!running) return;
    const installation = await readInstallation(driver);
    usable = installation.usable;
    if (!usable) return;
    await driver.query(renewLeaseSql(retentionMs));
    if (installation.moved) {
      await driver.transaction({ mode: 'write', unlimited: true }, (database) =>
        database.query(adoptSql, [installation.home]),
      );
    }
    await mendLapse(driver);
    await driver.query('SELECT viewtide.record_members()');
  }

  const settle = coalesce(() => settleOnce().catch(report));
  // Apart from `settle`, so that a long pruning cannot let the lease run out.
  const prune = coalesce(async () => {
    if (running && usable) await pruneLog(driver, retentionMs).catch(report);
  });

  return {
    async start() {
      running = true;
      await settleOnce();
      timer = setInterval(() => void settle().then(prune), upkeepIntervalMs(retentionMs)).unref();
    },
    settle,
    stop() {
      running = false;
      clearInterval(timer);
    },
  };
}
