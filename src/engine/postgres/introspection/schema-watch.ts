import type { Stop } from '../../../support/stop.js';
import type { Queryable } from '../../driver.js';
import { coalesce } from '../views/scheduling.js';
import { type Fingerprint, readFingerprint } from './fingerprint.js';

export interface SchemaWatch {
  /** Every change after this resolves is told. */
  start(): Promise<void>;
  /** Looks now, rather than within a second. */
  check(): void;
  stop: Stop;
}

const intervalMs = 1000;
/** On a very large catalog the interval grows, to keep this share of one connection's time. */
const maxShare = 0.05;
const longestIntervalMs = 5000;

/** Event triggers need a superuser, so this compares a fingerprint of the system catalogs. */
export function watchSchema(database: Queryable, onChange: () => void): SchemaWatch {
  let last: Fingerprint | undefined;
  let timer: NodeJS.Timeout | undefined;
  let running = false;

  const look = coalesce(async (): Promise<void> => {
    clearTimeout(timer);
    if (!running) return;
    const startedAt = performance.now();
    const before = last;
    // An outage is the feed's and the readiness check's to report.
    last = await readFingerprint(database, before).catch(() => before);
    if (!running) return;
    const restMs = Math.min((performance.now() - startedAt) / maxShare, longestIntervalMs);
    timer = setTimeout(look, Math.max(intervalMs, restMs)).unref();
    if (last?.value !== before?.value) onChange();
  });

  return {
    async start() {
      last = await readFingerprint(database);
      running = true;
      timer = setTimeout(look, intervalMs).unref();
    },
    check: () => void look(),
    stop() {
      running = false;
      clearTimeout(timer);
    },
  };
}
