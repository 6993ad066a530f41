import type { Stop } from '../../support/stop.js';
import type { Queryable } from '../driver.js';
import { readFingerprint } from './introspection/inventory.js';

const INTERVAL_MS = 2000;

/** RisingWave announces no DDL, so its catalog is compared every few seconds. */
export async function watchSchema(database: Queryable, onChange: () => void): Promise<Stop> {
  let known = await readFingerprint(database);
  let isStopped = false;

  async function check(): Promise<void> {
    // Whoever runs statements reports an outage.
    const fingerprint = await readFingerprint(database).catch(() => known);
    if (isStopped) return;
    timer.refresh();
    if (fingerprint === known) return;
    known = fingerprint;
    onChange();
  }

  const timer = setTimeout(() => void check(), INTERVAL_MS).unref();
  return () => {
    isStopped = true;
    clearTimeout(timer);
  };
}
