import type { Reader } from '../../engine/session.js';
import type { Stop } from '../../support/stop.js';
import { observed, type Interest } from '../routing/interests.js';
import type { Listener } from '../routing/router.js';
import { isPassing, Retries } from '../scheduling/retries.js';
import type { Job, Outcome } from '../scheduling/scheduler.js';
import type { Services } from '../services.js';

export interface Computation<T> {
  readonly shape: string;
  compute(reader: Reader): Promise<T>;
  onValue(value: T): void;
  /** The read is still followed, and gives a value again once it can. */
  onError(error: unknown): void;
}

const clockMs = 500;

/**
 * Computes a value, and again whenever what it read may have changed. It learns what that is from
 * the reads themselves. Runs never overlap, so no value is older than the one before.
 */
export class WatchedRead<T> implements Job, Listener {
  readonly shape: string;
  /** From being scheduled until the end of any pause after the run. */
  #busy = false;
  #stale = false;
  #stopped = false;
  #beganAt = 0;
  #value: T | undefined;
  #readsClock = false;
  #timer: NodeJS.Timeout | undefined;
  #listening = new Map<string, Stop>();
  #used = new Set<string>();
  #afterNextRun: (() => void)[] = [];
  #afterThisRun: (() => void)[] | undefined;
  #retries: Retries | undefined;

  constructor(
    private readonly services: Services,
    private readonly computation: Computation<T>,
  ) {
    this.shape = computation.shape;
    this.onChanges();
  }

  onChanges(): void {
    this.#stale = true;
    if (this.#busy || this.#stopped) return;
    this.#busy = true;
    clearTimeout(this.#timer);
    this.services.scheduler.schedule(this);
  }

  /** Calls back once every change reported so far shows in the value. */
  whenCurrent(callback: () => void): void {
    if (this.#stale) this.#afterNextRun.push(callback);
    else if (this.#afterThisRun) this.#afterThisRun.push(callback);
    else callback();
  }

  stop(): void {
    this.#stopped = true;
    clearTimeout(this.#timer);
    for (const stop of this.#listening.values()) stop();
  }

  begin(): void {
    this.#stale = this.#readsClock = false;
    this.#beganAt = this.services.router.tick;
    this.#used = new Set();
    this.#afterThisRun = this.#afterNextRun;
    this.#afterNextRun = [];
  }

  async run(reader: Reader): Promise<void> {
    if (this.#stopped) return;
    this.#value = await this.computation.compute(observed(reader, (interest) => this.#follow(interest)));
  }

  finish(outcome: Outcome): void {
    const value = this.#value as T;
    this.#value = undefined;
    if (this.#stopped) return;
    if (outcome.kind === 'inconclusive') return this.#tryAgain(0);
    const { error, restMs } = outcome;
    if (isPassing(error)) return void this.#recover(error);

    this.#retries = undefined;
    if (error === undefined) {
      this.#dropUnused();
      this.computation.onValue(value);
    } else this.computation.onError(error);
    this.#settle();
    this.#rest(restMs);
  }

  #follow(interest: Interest): void {
    if (interest.kind === 'clock') return void (this.#readsClock = true);
    const key = interest.relation.id + JSON.stringify(interest.routes);
    this.#used.add(key);
    if (this.#stopped || this.#listening.has(key)) return;
    const { channel, stop } = this.services.router.listen(interest.relation, interest.routes, this);
    this.#listening.set(key, stop);
    // A change may have gone by between this run's snapshot and now, with nobody listening.
    if (channel.changedAt > this.#beganAt) void channel.ready.then(() => this.onChanges());
  }

  #dropUnused(): void {
    for (const [key, stop] of this.#listening) {
      if (this.#used.has(key)) continue;
      this.#listening.delete(key);
      stop();
    }
  }

  async #recover(error: unknown): Promise<void> {
    this.#retries ??= new Retries(this.services.recovery);
    const { pauseMs, lasting } = await this.#retries.failed(error);
    if (lasting && !this.#stopped) {
      this.computation.onError(error);
      this.#settle();
    }
    this.#tryAgain(pauseMs);
  }

  #settle(): void {
    const callbacks = this.#afterThisRun ?? [];
    this.#afterThisRun = undefined;
    for (const callback of callbacks) callback();
  }

  #tryAgain(pauseMs: number): void {
    this.#stale = true;
    this.#afterNextRun = [...(this.#afterThisRun ?? []), ...this.#afterNextRun];
    this.#afterThisRun = undefined;
    this.#rest(pauseMs);
  }

  #rest(pauseMs: number): void {
    if (this.#stopped) return;
    if (pauseMs > 0) return void (this.#timer = setTimeout(() => this.#rest(0), pauseMs));
    this.#busy = false;
    if (this.#stale) this.onChanges();
    else if (this.#readsClock) {
      // On a shared beat, so that those who watch the clock wake together and share statements.
      this.#timer = setTimeout(() => this.onChanges(), clockMs - (Date.now() % clockMs));
    }
  }
}
