import type { Engine } from '../../engine/engine.js';
import type { Reader } from '../../engine/session.js';
import type { Slots } from './slots.js';

export interface Job {
  /** Jobs of one shape send the same SQL with other values, so the engine can merge their reads. */
  readonly shape: string;
  /** It was slow or it failed, so it shares a snapshot with nobody. */
  readonly solitary: boolean;
  /** Called just before the snapshot is taken. */
  begin(): void;
  run(reader: Reader): Promise<void>;
  /** Called once for each `begin`, after the snapshot is released. */
  finish(run: { shared: boolean; durationMs: number; error?: unknown }): void;
}

const maxGroupSize = 200;
/** Two, so that a group which turns out slow does not stop its shape. */
const runsPerShape = 2;

/** Runs the jobs that woke together in shared snapshots, and keeps slow ones out of the others' way. */
export class Scheduler {
  readonly #lanes = new Map<string, { readonly waiting: Set<Job>; running: number }>();

  constructor(
    private readonly engine: Engine,
    private readonly slowSlots: Slots,
  ) {}

  schedule(job: Job): void {
    if (job.solitary) return void this.slowSlots.run(() => this.#run([job]));
    const lane = this.#lanes.get(job.shape) ?? { waiting: new Set<Job>(), running: 0 };
    this.#lanes.set(job.shape, lane);
    lane.waiting.add(job);
    if (lane.running === runsPerShape) return;
    lane.running++;
    queueMicrotask(async () => {
      while (lane.waiting.size > 0) await this.#run(take(lane.waiting, maxGroupSize));
      if (--lane.running === 0) this.#lanes.delete(job.shape);
    });
  }

  async #run(jobs: readonly Job[]): Promise<void> {
    const errors = new Map<Job, unknown>();
    let startedMs = performance.now();
    for (const job of jobs) job.begin();
    try {
      await this.engine.read((snapshot) => {
        startedMs = performance.now();
        return Promise.all(
          jobs.map((job) => job.run(snapshot).catch((error: unknown) => errors.set(job, error))),
        );
      });
    } catch (error) {
      for (const job of jobs) errors.set(job, error);
    }
    const durationMs = performance.now() - startedMs;
    for (const job of jobs) job.finish({ shared: jobs.length > 1, durationMs, error: errors.get(job) });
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
