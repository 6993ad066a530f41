import type { Engine } from '../engine/engine.js';
import type { SyncReport } from '../engine/sync-target.js';

/** Removes every object that Viewtide added for itself, declared views included. Tables and rows stay. */
export function uninstall(engine: Engine): Promise<SyncReport> {
  return engine.sync.uninstall();
}
