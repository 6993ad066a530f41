import type { Position } from '../../changes.js';
import { notifyWindowMs } from '../capture/log-sql.js';
import { transactionsBetween } from '../capture/positions.js';

/** The longest that a commit goes unnoticed where no notification comes. */
const idleGapMs = 200;
/** Writers keep quiet for a while after one has notified, so only polls find their commits. */
const quietWindowMs = notifyWindowMs + 5;
/** From this many transactions a millisecond, small batches would cost the writers more than they gain. */
const busyRate = 1;
/** A poll that was slow shows a database short of time, so the gap grows with it. */
const busyGap = { leastMs: 10, mostMs: 50, polls: 5 };
const longestRetryMs = 1000;

/** When the feed polls next. */
export class Pace {
  #activeAt = -Infinity;
  #previous: { readonly position: Position; readonly at: number } | undefined;
  /** The rest that is due after the last poll, even with news waiting. */
  #restMs = 0;
  #endedAt = 0;
  #pollMs = 0;
  #failures = 0;

  constructor(private readonly shortestGapMs: number) {}

  /** A writer notified, or a poll found changes. */
  noteActivity(): void {
    this.#activeAt = performance.now();
  }

  noteSuccess(position: Position, startedAt: number): void {
    const previous = this.#previous;
    const count = previous ? transactionsBetween(previous.position, position) : 0;
    const busy = count >= 4 && count / (startedAt - previous!.at) >= busyRate;
    this.#previous = { position, at: startedAt };
    this.#endedAt = performance.now();
    this.#pollMs = this.#endedAt - startedAt;
    this.#restMs = busy
      ? Math.min(Math.max(busyGap.polls * this.#pollMs, busyGap.leastMs), busyGap.mostMs)
      : 0;
    this.#failures = 0;
  }

  noteFailure(): void {
    this.#endedAt = performance.now();
    this.#restMs = Math.min(25 * 2 ** this.#failures++, longestRetryMs);
  }

  /** From now. `hasNews`: something is known to have been committed. */
  delayMs(hasNews: boolean): number {
    const now = performance.now();
    const restMs = Math.max(0, this.#endedAt + this.#restMs - now);
    if (hasNews || this.#failures > 0) return restMs;
    const quietMs = now - this.#activeAt;
    const gapMs = quietMs < quietWindowMs ? this.shortestGapMs : quietMs / 2;
    // Polls on the off chance take at most half of the connection's time.
    return Math.max(restMs, Math.min(Math.max(gapMs, this.#pollMs), idleGapMs));
  }
}
