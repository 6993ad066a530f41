import { setTimeout as sleep } from 'node:timers/promises';
import type { Relation } from '../../../catalog/catalog.js';
import { hasCode } from '../../../support/errors.js';
import type { ChangeBatch } from '../../changes.js';
import type { Queryable } from '../../driver.js';
import { committedEpoch, type Epoch } from '../epochs.js';
import { schemaChanged, toRequestError } from '../errors.js';
import { storageOf } from '../relation.js';
import { Assembler } from './assembler.js';
import {
  FETCH_ROWS,
  isPastRetention,
  withLogCursor,
  type LogCursor,
  type LoggedChange,
} from './log-cursor.js';
import type { FeedContext, Listener, Watch } from './watch.js';

/** A cursor that meets no change dies after the retention, so it is replaced many times within that. */
const RENEWALS_IN_RETENTION = 8;
const FAILURES_BEFORE_SKIPPING = 4;
const LONGEST_PAUSE_MS = 1000;

/** The one cursor on a relation's subscription. It reports whole epochs, in order, each once. */
export class Tail implements Watch {
  readonly ready: Promise<void>;
  /** Everything up to here is reported. Null until there is a place to start from. */
  #through: Epoch | null = null;
  #failures = 0;
  #behindSince: number | null = null;
  #stopped = false;
  #waiting: (() => void)[] = [];

  constructor(
    private readonly context: FeedContext,
    private readonly relation: Relation,
    private readonly listener: Listener,
  ) {
    this.ready = this.#nextProgress();
    void this.#run();
  }

  /** For how long it has had rows to read, or been failing. */
  get lagMs(): number {
    return this.#behindSince === null ? 0 : performance.now() - this.#behindSince;
  }

  stop(): void {
    this.#stopped = true;
    this.#wake();
  }

  async reach(epoch: Epoch): Promise<void> {
    await this.ready;
    while (!this.#stopped && this.#through! < epoch) {
      const progress = this.#nextProgress();
      await this.#passIfQuiet().catch(() => {});
      await progress;
    }
  }

  /** A waiting FETCH cannot be woken, so a second cursor looks whether there is anything to wait for. */
  #passIfQuiet(): Promise<void> {
    return this.context.withSession(async (session) => {
      const committed = await committedEpoch(session);
      const pending = await withLogCursor(session, this.relation, this.#through!, (cursor) =>
        cursor.fetch(1),
      );
      if (pending.length === 0) this.#advance(committed);
    });
  }

  async #run(): Promise<void> {
    while (!this.#stopped) {
      try {
        if (this.#through === null) this.#advance(await this.context.timeline.present());
        await this.context.withSession((session) =>
          withLogCursor(session, this.relation, this.#through!, (cursor) => this.#follow(session, cursor)),
        );
      } catch (error) {
        if (!this.#stopped) await this.#recover(error);
      }
    }
  }

  /** Returns when the cursor is due to be replaced. */
  async #follow(session: Queryable, cursor: LogCursor): Promise<void> {
    const { retentionMs } = storageOf(this.relation).subscription!;
    const renewAt = this.#through! + retentionMs / RENEWALS_IN_RETENTION;
    const assembler = new Assembler();
    const take = (rows: readonly LoggedChange[], isEnd: boolean): void => {
      if (rows.length > 0) this.#behindSince ??= performance.now();
      // Only a change of columns that kept their names can make an empty answer hide rows.
      if (rows.length > 0 && rows[0]!.epoch <= this.#through!) throw schemaChanged();
      const whole = assembler.add(rows, isEnd);
      if (whole) this.#report(whole.through, whole.changes);
    };

    while (!this.#stopped) {
      // Read first: the fetches that follow then hold all up to it.
      const committed = await committedEpoch(session);
      for (let isEnd = false; !isEnd;) {
        if (this.#stopped) return;
        const rows = await cursor.fetch();
        take(rows, (isEnd = rows.length < FETCH_ROWS));
      }
      [this.#failures, this.#behindSince] = [0, null];
      this.#advance(committed);
      // The empty batch keeps the positions of subscribers within the retention too.
      if (committed >= renewAt) return this.#report(this.#through!, []);
      take(await cursor.wait(), false);
    }
  }

  /** The next cursor starts after the last whole epoch. Where it cannot, listeners hear that rows are unknown. */
  async #recover(raw: unknown): Promise<void> {
    const { timeline, log, onSchemaChange } = this.context;
    const error = toRequestError(raw);
    const isOutdated = hasCode(error, 'SCHEMA_CHANGED');
    this.#behindSince ??= performance.now();
    if (isOutdated) onSchemaChange();
    else if (this.#failures === 0)
      log.warn(
        { err: error, relation: this.relation.id },
        'A subscription cursor failed, and is declared again',
      );
    const pauseMs = Math.min(25 * 2 ** this.#failures++, LONGEST_PAUSE_MS);
    if (isOutdated || isPastRetention(raw) || this.#failures > FAILURES_BEFORE_SKIPPING) {
      await timeline.present().then(
        (epoch) => this.#report(epoch, null),
        () => {},
      );
    }
    await sleep(pauseMs, undefined, { ref: false });
  }

  #report(epoch: Epoch, changes: ChangeBatch['changes']): void {
    this.#advance(epoch);
    if (!this.#stopped) this.listener({ position: String(epoch), changes });
  }

  #advance(epoch: Epoch): void {
    // A read that this batch sets off must not be older than it.
    this.context.timeline.note(epoch);
    if (this.#through !== null && epoch <= this.#through) return;
    this.#through = epoch;
    this.#wake();
  }

  #nextProgress(): Promise<void> {
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  #wake(): void {
    for (const resolve of this.#waiting.splice(0)) resolve();
  }
}
