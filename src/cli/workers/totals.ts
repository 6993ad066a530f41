import type { Worker } from 'node:cluster';
import { AggregatorRegistry, Gauge } from 'prom-client';
import type { Readings } from '../../server/observability/metrics.js';

/** A worker waits 2 s for its database. One that takes longer than this counts with its last readings. */
const answerTimeoutMs = 4000;

/** The metrics of all workers as one. */
export class Totals {
  readonly #latest = new Map<Worker, Readings>();
  readonly #listeners = new Set<(worker: Worker) => void>();
  /** What workers that have ended had counted. Prometheus would read a total that falls as a restart from zero. */
  readonly #retired: Readings[] = [];

  record(worker: Worker, readings: Readings): void {
    this.#latest.set(worker, readings);
    for (const listener of this.#listeners) listener(worker);
  }

  retire(worker: Worker): void {
    const counted = this.#latest.get(worker)?.filter(({ type }) => String(type) !== 'gauge');
    if (counted) this.#retired.push(counted);
    this.#latest.delete(worker);
    for (const listener of this.#listeners) listener(worker);
  }

  /** Waits for the next readings of these workers. */
  async render(workers: readonly Worker[]): Promise<string> {
    const silent = new Set(workers);
    await new Promise<void>((resolve) => {
      const finish = (): void => {
        clearTimeout(timer);
        this.#listeners.delete(listener);
        resolve();
      };
      const listener = (worker: Worker): void =>
        void (silent.delete(worker) && silent.size === 0 && finish());
      const timer = setTimeout(finish, answerTimeoutMs);
      this.#listeners.add(listener);
    });
    const registry = AggregatorRegistry.aggregate([...this.#latest.values(), ...this.#retired]);
    const answering = workers.filter((worker) => !silent.has(worker) && this.#latest.has(worker));
    new Gauge({
      name: 'viewtide_workers',
      help: 'Workers that answered this scrape.',
      registers: [registry],
    }).set(answering.length);
    return registry.metrics();
  }
}
