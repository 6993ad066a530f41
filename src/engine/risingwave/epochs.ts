import { setTimeout as sleep } from 'node:timers/promises';
import { RequestError } from '../../support/errors.js';
import type { Driver, Queryable } from '../driver.js';
import { explained } from './errors.js';

/** A commit of the cluster, in Unix milliseconds, as `rw_timestamp` names it. */
export type Epoch = number;

const PAUSE_MS = 20;
const PATIENCE_MS = 5000;

/** The newest commit that `database` sees. In a batch query `now()` is that, and not the clock. */
export async function committedEpoch(database: Queryable): Promise<Epoch> {
  const { rows } = await database.query('SELECT (extract(epoch FROM now()) * 1000)::bigint');
  return Number(rows[0]![0]);
}

export function laggingFrontend(): RequestError {
  return new RequestError('UNAVAILABLE', 'The database node is behind its cluster. Try again shortly.');
}

/** Repeats `attempt` until it gives a result. Null means that its frontend has yet to learn of a commit. */
export async function onceCaughtUp<T>(attempt: () => Promise<{ readonly value: T } | null>): Promise<T> {
  for (let waitedMs = 0; waitedMs < PATIENCE_MS; waitedMs += PAUSE_MS) {
    const result = await attempt();
    if (result) return result.value;
    await sleep(PAUSE_MS);
  }
  throw laggingFrontend();
}

/**
 * Keeps reads from going back in time. One address may lead to several frontends, and each learns of a
 * commit in its own time, so a snapshot counts only if it has all that this server has written or seen.
 */
export class Timeline {
  #seen: Epoch = 0;

  constructor(private readonly driver: Driver) {}

  note(epoch: Epoch): void {
    this.#seen = Math.max(this.#seen, epoch);
  }

  inSnapshot<T>(work: (transaction: Queryable, epoch: Epoch) => Promise<T>): Promise<T> {
    const least = this.#seen;
    return onceCaughtUp(() =>
      this.driver.transaction({ mode: 'snapshot' }, async (raw) => {
        const transaction = explained(raw);
        const epoch = await committedEpoch(transaction);
        if (epoch < least) return null;
        this.note(epoch);
        return { value: await work(transaction, epoch) };
      }),
    );
  }

  present(): Promise<Epoch> {
    return this.inSnapshot(async (_, epoch) => epoch);
  }
}
