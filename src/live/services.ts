import type { Engine } from '../engine/engine.js';
import { Router } from './routing/router.js';
import { FlushGate } from './scheduling/flush-gate.js';
import type { Recovery } from './scheduling/retries.js';
import { Scheduler } from './scheduling/scheduler.js';
import { Slots } from './scheduling/slots.js';
import { Cursors } from './streams/cursors.js';
import { Replays } from './streams/replays.js';

export interface LiveOptions {
  readonly engine: Engine;
  /** `Catalog.identity`. */
  readonly identity: string;
  readonly recovery: Recovery;
  readonly retentionMs: number;
  readonly maxRows: number;
  readonly poolSize: number;
}

/** What the cohorts of one catalog share. */
export interface Services extends LiveOptions {
  readonly router: Router;
  readonly scheduler: Scheduler;
  readonly gate: FlushGate;
  readonly cursors: Cursors;
  readonly replays: Replays;
  /** For snapshots and replays, which may be long. */
  readonly streamSlots: Slots;
}

export function createServices(options: LiveOptions): Services {
  const { engine } = options;
  // Slow live queries and stream reads each get a third of the pool at most, so requests still run.
  const share = Math.max(1, Math.floor(options.poolSize / 3));
  const streamSlots = new Slots(share);
  return {
    ...options,
    router: new Router(engine.feed),
    scheduler: new Scheduler(engine, new Slots(share)),
    gate: new FlushGate(engine.feed),
    cursors: new Cursors(options.identity),
    replays: new Replays(engine, streamSlots),
    streamSlots,
  };
}
