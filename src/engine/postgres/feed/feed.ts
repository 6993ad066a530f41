import type { Relation } from '../../../catalog/catalog.js';
import { hasCode } from '../../../support/errors.js';
import type { Stop } from '../../../support/stop.js';
import type { Logger } from '../../../support/telemetry.js';
import type { ChangeBatch, Feed, Position } from '../../changes.js';
import { DatabaseError, type Driver } from '../../driver.js';
import { notifyChannel } from '../capture/log-sql.js';
import { covers, seenBy } from '../capture/positions.js';
import type { TableFeed } from '../views/upkeep.js';
import { Pace } from './pace.js';
import { type Poll, poll, type Question } from './poll.js';
import { type Circumstances, signalWatch, type Watch, watchOf } from './watch.js';

type Listener = (batch: ChangeBatch) => void;
type Handle = ReturnType<Feed['watch']>;

export interface FeedEvents {
  /** The log holds a lapse, or a change of partitions, that is yet to be recorded. */
  onUnsettled(): void;
  /** What was polled does not fit the catalog. */
  onMismatch(): void;
}

/** The server's one cursor: a position, which a poll of all watched tables moves on. */
export class PostgresFeed implements Feed, TableFeed {
  readonly seenBy = seenBy;
  readonly covers = covers;
  readonly #watches = new Map<Watch, Listener>();
  readonly #pace: Pace;
  /** Null while nothing is watched. */
  #position: Position | null = null;
  #flushes: (() => void)[] = [];
  #timer: NodeJS.Timeout | undefined;
  #stopListening: Stop | undefined;
  #polling = false;
  #hasNews = false;
  #urgent = false;
  #closed = false;
  #trouble: 'outage' | 'refusal' | null = null;
  /** When the oldest poll began that has had no answer. */
  #waitingSince: number | undefined;
  #lastPollMs = 0;

  constructor(
    private readonly driver: Driver,
    private readonly log: Logger,
    private readonly events: FeedEvents,
  ) {
    // The embedded database has no writer but this server, and each poll holds up its requests.
    this.#pace = new Pace(driver.connections === 'single' ? 20 : 2);
  }

  get isOpen(): boolean {
    return this.#watches.size > 0;
  }

  get isCutOff(): boolean {
    return this.isOpen && this.#trouble === 'outage';
  }

  get lagMs(): number {
    if (!this.isOpen) return 0;
    return Math.max(this.#lastPollMs, performance.now() - (this.#waitingSince ?? Infinity));
  }

  watch(relation: Relation, listener: Listener): Handle {
    return this.#add(watchOf(relation), listener);
  }

  watchTables(oids: readonly string[], listener: () => void): Handle {
    return this.#add(signalWatch(oids, [], false), listener);
  }

  flush(): Promise<void> {
    this.#urgent = true;
    return this.#nextPoll();
  }

  /** This server has committed a request's writes. */
  noteWrite(): void {
    this.#urgent = true;
    this.poke();
  }

  poke(): void {
    this.#hasNews = true;
    this.#schedule();
  }

  close(): void {
    this.#closed = true;
    this.#stopListening?.();
    this.#watches.clear();
    this.#schedule();
  }

  #add(watch: Watch, listener: Listener): Handle {
    if (this.#closed) return { ready: Promise.resolve(), stop() {} };
    this.#stopListening ??= this.driver.listen(notifyChannel, () => {
      this.#pace.noteActivity();
      this.poke();
    });
    this.#watches.set(watch, listener);
    return { ready: this.#nextPoll(), stop: () => void this.#watches.delete(watch) };
  }

  #nextPoll(): Promise<void> {
    return new Promise((resolve) => {
      this.#flushes.push(resolve);
      this.poke();
    });
  }

  #schedule(): void {
    if (this.#polling) return;
    clearTimeout(this.#timer);
    if (!this.isOpen) {
      [this.#position, this.#waitingSince, this.#trouble] = [null, undefined, null];
      for (const resolve of this.#flushes.splice(0)) resolve();
      return;
    }
    const delayMs = this.#pace.delayMs(this.#hasNews);
    if (delayMs > 0) return void (this.#timer = setTimeout(() => void this.#advance(), delayMs));
    this.#polling = true;
    // Calls of this tick share the poll.
    queueMicrotask(() => void this.#advance());
  }

  async #advance(): Promise<void> {
    this.#polling = true;
    const startedAt = performance.now();
    this.#waitingSince ??= startedAt;
    const watches = [...this.#watches.keys()];
    const flushes = this.#flushes.splice(0);
    const circumstances = { urgent: this.#urgent, afterOutage: this.#trouble === 'outage' };
    this.#hasNews = this.#urgent = false;
    try {
      const { found, whole } = await this.#ask(questionFor(watches));
      this.#position = found.position;
      this.#waitingSince = undefined;
      this.#lastPollMs = performance.now() - startedAt;
      if (circumstances.afterOutage) this.log.info({}, 'The change feed has reached the database again');
      this.#handOut(watches, found, whole, circumstances);
      if (this.#trouble === 'refusal') this.#pace.noteFailure();
      else this.#pace.noteSuccess(found.position, startedAt);
      for (const resolve of flushes) resolve();
    } catch (error) {
      this.#note('outage', error, 'The change feed cannot reach the database; trying again');
      this.#pace.noteFailure();
      this.#flushes.push(...flushes);
    }
    this.#polling = false;
    this.#schedule();
  }

  /** Not `whole` where the log cannot say what happened since the last position. */
  async #ask(question: Question): Promise<{ found: Poll; whole: boolean }> {
    const since = this.#position;
    try {
      const found = await poll(this.driver.control, since, question);
      this.#trouble = null;
      // A position goes back where the database was replaced by an older copy.
      return { found, whole: since === null || covers(found.position, since) };
    } catch (error) {
      if (hasCode(error, 'UNAVAILABLE')) throw error;
      // The log is gone or locked. Saying that anything may have changed is always right.
      const found = await poll(this.driver.control, null, question);
      this.#note('refusal', error, 'The change log cannot be read, so subscriptions are polled');
      return { found, whole: false };
    }
  }

  #handOut(watches: readonly Watch[], found: Poll, whole: boolean, circumstances: Circumstances): void {
    const reports = [...found.reports.values()];
    if (reports.length > 0) this.#pace.noteActivity();
    if (reports.some(({ needsMending }) => needsMending)) this.events.onUnsettled();
    if (!whole || circumstances.afterOutage) this.events.onMismatch();
    for (const watch of watches) {
      try {
        const changes = watch.changesIn(found, circumstances);
        if (whole && changes === undefined) continue;
        this.#watches.get(watch)?.({ position: found.position, changes: (whole && changes) || null });
      } catch (error) {
        this.log.error({ err: error }, 'A listener to the change feed failed');
      }
    }
  }

  #note(trouble: 'outage' | 'refusal', error: unknown, message: string): void {
    // The database's message may quote rows.
    const code = error instanceof DatabaseError ? error.sqlState : (error as { code?: string }).code;
    if (this.#trouble !== trouble && !this.#closed) this.log.warn(code ? { code } : { err: error }, message);
    this.#trouble = trouble;
  }
}

function questionFor(watches: readonly Watch[]): Question {
  return {
    tables: new Set(watches.flatMap(({ tables }) => tables)),
    withRows: new Set(watches.flatMap(({ tables, wantsRows }) => (wantsRows ? tables : []))),
    refreshed: new Set(watches.flatMap(({ refreshed }) => refreshed)),
  };
}
