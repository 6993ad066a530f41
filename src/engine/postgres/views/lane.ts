import { setTimeout as sleep } from 'node:timers/promises';
import type { RoundResult } from './round.js';
import { coalesce } from './scheduling.js';

/** How long a mutation waits for a view that others keep locked. */
const PATIENCE_MS = 30_000;
/**
 * After a round that is long, or that more writes overtook, background work rests for twice as
 * long. That leaves the database to the writers, and a larger batch costs less for each row.
 */
const LONG_ROUND_MS = 100;
const MAX_REST_MS = 1000;

/** One view's rounds on this server. Each view has its own, so a slow one holds no other up. */
export interface Lane {
  /** Asks for a round soon, unless another server is at it. */
  nudge(): void;
  /** Resolves after a round that began after the call. */
  catchUp(): Promise<void>;
  /** Some server has done all there was to do. */
  markCurrent(): void;
  /** A view lags for as long as it fails, however many rounds it has. */
  noteFailing(isFailing: boolean): void;
  lagMs(): number;
}

/** `round` never rejects: it gives null where it could not run. */
export function createLane(round: (wait: boolean) => Promise<RoundResult | null>): Lane {
  let mustWait = false;
  let restUntil = 0;
  let behindSince: number | undefined;
  let failingSince: number | undefined;
  let firstUnservedAt: number | undefined;

  const run = coalesce(async () => {
    const wait = mustWait;
    const startedAt = performance.now();
    [mustWait, firstUnservedAt] = [false, undefined];
    let result = await round(wait);
    while (wait && result?.kind === 'contended' && performance.now() - startedAt < PATIENCE_MS) {
      result = await round(wait);
    }
    if (result?.kind === 'done') behindSince = firstUnservedAt;
    const durationMs = performance.now() - startedAt;
    const isBusy = durationMs > LONG_ROUND_MS || firstUnservedAt !== undefined;
    restUntil = isBusy ? performance.now() + Math.min(2 * durationMs, MAX_REST_MS) : 0;
  });

  const runAfterRest = coalesce(async () => {
    if (restUntil > performance.now()) await sleep(restUntil - performance.now(), undefined, { ref: false });
    // A mutation's round may have done the work meanwhile.
    if (firstUnservedAt !== undefined) await run();
  });

  const markBehind = (): void => {
    behindSince ??= performance.now();
    firstUnservedAt ??= performance.now();
  };

  return {
    nudge() {
      markBehind();
      void runAfterRest();
    },
    catchUp() {
      markBehind();
      mustWait = true;
      return run();
    },
    markCurrent() {
      behindSince = firstUnservedAt;
    },
    noteFailing(isFailing) {
      failingSince = isFailing ? (failingSince ?? performance.now()) : undefined;
    },
    lagMs: () => Math.max(0, performance.now() - Math.min(behindSince ?? Infinity, failingSince ?? Infinity)),
  };
}
