import type { Snapshot } from '../../engine/changes.js';
import type { Engine } from '../../engine/engine.js';
import { Slots } from './slots.js';

/** A statement that takes longer is ended, and its read starts over among the slow ones. */
export const quickMs = 500;

type Work<T> = (snapshot: Snapshot) => Promise<T>;

/** Shares the pool out, so that no number of slow subscriptions keeps requests or quick ones waiting. */
export class Reads {
  readonly #slow: Slots;
  readonly #bulk: Slots;

  constructor(
    private readonly engine: Engine,
    poolSize: number,
  ) {
    const share = Math.max(1, Math.floor(poolSize / 3));
    this.#slow = new Slots(share);
    this.#bulk = new Slots(share);
  }

  quick<T>(work: Work<T>): Promise<T> {
    return this.engine.read(work, { limitMs: quickMs });
  }

  slow<T>(work: Work<T>): Promise<T> {
    return this.#slow.run(() => this.engine.read(work));
  }

  /** For snapshots and replays, whose statements are quick but may be many. */
  inBulk<T>(task: () => Promise<T>): Promise<T> {
    return this.#bulk.run(task);
  }
}
