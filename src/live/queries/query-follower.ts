import type { Stop } from '../../support/stop.js';
import type { Member } from '../cohort.js';
import type { Sink } from '../sink.js';
import type { LiveStats } from '../stats.js';

/** One subscriber of a live query. A slow one holds only the newest result. It outlives its cohort. */
export class QueryFollower implements Member<Buffer> {
  #sent: Buffer | undefined;
  #newest: Buffer | undefined;
  #stopWaiting: Stop | undefined;

  constructor(
    private readonly sink: Sink,
    private readonly stats: LiveStats,
    readonly fail: (error: unknown) => void,
  ) {}

  deliver(result: Buffer): void {
    this.#newest = result;
    if (this.#stopWaiting || this.#sent?.equals(result)) return;
    if (this.sink.congested) {
      this.stats.slowReaders++;
      this.#stopWaiting = this.sink.onDrain(() => {
        this.#stopWaiting = undefined;
        this.deliver(this.#newest!);
      });
      return;
    }
    this.#sent = result;
    this.stats.messages++;
    this.sink.send(result);
  }

  stop(): void {
    this.#stopWaiting?.();
  }
}
