import type { Engine } from '../engine/engine.js';
import { Router } from './routing/router.js';
import { FlushGate } from './scheduling/flush-gate.js';
import { Reads } from './scheduling/reads.js';
import type { Recovery } from './scheduling/retries.js';
import { Scheduler } from './scheduling/scheduler.js';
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
  readonly reads: Reads;
}

export function createServices(options: LiveOptions): Services {
  const { engine } = options;
  const reads = new Reads(engine, options.poolSize);
  return {
    ...options,
    router: new Router(engine.feed),
    scheduler: new Scheduler(reads),
    gate: new FlushGate(engine.feed),
    cursors: new Cursors(options.identity),
    replays: new Replays(engine, reads),
    reads,
  };
}
