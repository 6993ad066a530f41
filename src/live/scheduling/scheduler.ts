import type { Reader } from '../../engine/session.js';
import { quickMs, type Reads } from './reads.js';

export interface Job {
  /** Jobs of one shape send the same SQL with other values, so the engine can merge their reads. */
  readonly shape: string;
  /** Called just before the snapshot is taken. */
  begin(): void;
  run(reader: Reader): Promise<void>;
  /** Called once for each `begin`, after the snapshot is released. */
  finish(outcome: Outcome): void;
}

export type Outcome =
  | { readonly kind: 'done'; readonly restMs: number; readonly error: unknown }
  /** It failed for a reason that may not be its own, and should be scheduled again. */
  | { readonly kind: 'inconclusive' };

const maxGroupSize = 200;
/** Two, so that a group which turns out slow does not stop its shape. */
const runsPerShape = 2;
const longestRestMs = 1000;

/** Runs the jobs that woke together in shared snapshots, and keeps slow ones out of the others' way. */
export class Scheduler {
  readonly #lanes = new Map<string, { readonly waiting: Set<Job>; running: number }>();
  /** Jobs that share no snapshot until they have had one quick run without an error. */
  readonly #suspects = new WeakMap<Job, 'alone' | 'slow'>();

  constructor(private readonly reads: Reads) {}

  schedule(job: Job): void {
    const suspicion = this.#suspects.get(job);
    if (suspicion === 'slow') return void this.#run([job], true);
    const key = suspicion ? `alone ${job.shape}` : job.shape;
    const lane = this.#lanes.get(key) ?? { waiting: new Set<Job>(), running: 0 };
    this.#lanes.set(key, lane);
    lane.waiting.add(job);
    if (lane.running === runsPerShape) return;
    lane.running++;
    queueMicrotask(async () => {
      while (lane.waiting.size > 0) await this.#run(take(lane.waiting, suspicion ? 1 : maxGroupSize), false);
      if (--lane.running === 0) this.#lanes.delete(key);
    });
  }

  async #run(jobs: readonly Job[], slow: boolean): Promise<void> {
    const errors = new Map<Job, unknown>();
    let startedMs: number | undefined;
    const work = (reader: Reader): Promise<unknown> => {
      startedMs = performance.now();
      return Promise.all(
        jobs.map((job) => job.run(reader).catch((error: unknown) => errors.set(job, error))),
      );
    };
    for (const job of jobs) job.begin();
    try {
      await (slow ? this.reads.slow(work) : this.reads.quick(work));
    } catch (error) {
      for (const job of jobs) errors.set(job, error);
    }
    const durationMs = startedMs === undefined ? 0 : performance.now() - startedMs;
    const shared = jobs.length > 1;
    const wasSlow = !shared && durationMs >= quickMs;
    for (const job of jobs) {
      const error = errors.get(job);
      if (wasSlow) this.#suspects.set(job, 'slow');
      else if (error === undefined) this.#suspects.delete(job);
      else this.#suspects.set(job, 'alone');

      if (error !== undefined && (shared || (wasSlow && !slow))) job.finish({ kind: 'inconclusive' });
      // A slow read under steady writes rests as long as it ran, so that it cannot own a connection.
      else job.finish({ kind: 'done', error, restMs: wasSlow ? Math.min(durationMs, longestRestMs) : 0 });
    }
  }
}

function take<T>(set: Set<T>, count: number): T[] {
  const taken: T[] = [];
  for (const item of set) {
    set.delete(item);
    if (taken.push(item) === count) break;
  }
  return taken;
}
