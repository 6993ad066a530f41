import type { Writable } from 'node:stream';
import type { Stop } from '../support/stop.js';

/** A connection's outgoing side, shared by all its subscriptions. */
export class Outlet {
  /** Set whenever a backlog has cleared, which shows that the other end is reading. */
  hasDrained = false;
  #waiting: Set<() => void> | undefined;

  constructor(
    readonly stream: Writable,
    private readonly bufferBytes: number,
  ) {}

  get congested(): boolean {
    return this.stream.writableLength > this.bufferBytes && this.stream.writableNeedDrain;
  }

  onDrain(listener: () => void): Stop {
    if (!this.#waiting) {
      this.#waiting = new Set();
      this.stream.on('drain', () => this.#drained());
    }
    this.#waiting.add(listener);
    return () => void this.#waiting?.delete(listener);
  }

  /** One who fills the buffer again goes to the back, so that a long stream cannot starve the others. */
  #drained(): void {
    this.hasDrained = true;
    for (const listener of this.#waiting!) {
      if (this.congested) return;
      this.#waiting!.delete(listener);
      listener();
    }
  }
}
