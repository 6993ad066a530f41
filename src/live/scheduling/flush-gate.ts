import { setTimeout as sleep } from 'node:timers/promises';
import type { Feed } from '../../engine/changes.js';

const firstPauseMs = 4;
const longestPauseMs = 250;

/**
 * Waits until the feed has reported every earlier commit, so that a newcomer's first message holds
 * its own writes. Pauses grow while callers keep coming: a crowd costs a few statements.
 */
export class FlushGate {
  #waiting: (() => void)[] = [];
  #running = false;

  constructor(private readonly feed: Feed) {}

  afterFlush(callback: () => void): void {
    this.#waiting.push(callback);
    if (!this.#running) void this.#run();
  }

  async #run(): Promise<void> {
    this.#running = true;
    for (let pauseMs = firstPauseMs; this.#waiting.length > 0;) {
      const callbacks = this.#waiting;
      this.#waiting = [];
      await this.feed.flush();
      for (const callback of callbacks) callback();
      await sleep(pauseMs, undefined, { ref: false });
      pauseMs = this.#waiting.length > 1 ? Math.min(pauseMs * 3, longestPauseMs) : pauseMs;
    }
    this.#running = false;
  }
}
