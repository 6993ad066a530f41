import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { Backend } from './backend.js';
import { Objects, type CatalogObject, type Change } from './objects.js';
import { publishCatalog } from './publish-catalog.js';
import { afterPending, queryOf, replaceRows } from './storage.js';
import { Types } from './types.js';

const BARRIER_MS = 200;

/** What a test can make go wrong, and what it can see. */
export class Controls {
  version = '3.0.3';
  /** Added to the clock. */
  clockOffsetMs = 0;
  /** So many of the next FETCHes that find rows fail, and lose those rows. */
  failingFetches = 0;
  /** So many of the next read-only transactions get the snapshot of `Cluster.holdSnapshot`. */
  laggingReads = 0;
  /** A backfill waits for this. */
  backfill: Promise<unknown> | undefined;
  /** Runs before each statement. */
  intercept: ((sql: string) => unknown) | undefined;
  readonly statements: string[] = [];
  readonly refusals: string[] = [];
  /** The subscription cursors that are open. */
  readonly cursors = new Set<object>();
}

/** The state that all connections share. Writes wait in memory, and a barrier commits them as one epoch. */
export class Cluster {
  readonly objects = new Objects();
  readonly controls = new Controls();
  readonly events = new EventEmitter().setMaxListeners(0);
  readonly types: Types;
  /** The newest committed epoch. An epoch is stamped with its start. */
  committed = 0;
  heldSnapshot: string | undefined;
  #openedAt = this.now();
  #hasNeighbour = false;
  #queue: Promise<unknown> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;

  private constructor(
    readonly url: string,
    /** Only for work within `alone`. */
    readonly writer: Backend,
    private readonly helper: Backend,
    private readonly holder: Backend,
  ) {
    this.types = new Types(helper);
  }

  static async start(url: string) {
    const cluster = new Cluster(
      url,
      await Backend.open(url),
      await Backend.open(url),
      await Backend.open(url),
    );
    await cluster.writer.run(readFileSync(new URL('setup.sql', import.meta.url), 'utf8'));
    await cluster.publish();
    await cluster.flush();
    cluster.#timer = setTimeout(() => void cluster.flush().then(() => cluster.#timer?.refresh()), BARRIER_MS);
    return cluster;
  }

  now() {
    return Date.now() + this.controls.clockOffsetMs;
  }

  /** Writes, DDL and barriers take turns. */
  alone<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => {});
    return result;
  }

  flush() {
    return this.alone(() => this.barrier());
  }

  publish() {
    return publishCatalog(this.writer, this.objects, this.#hasNeighbour);
  }

  async barrier() {
    const epoch = Math.max(this.#openedAt, this.committed + 1);
    this.#openedAt = this.now();
    const changed = new Map<CatalogObject, Change[]>();
    const isAffected = ({ uses }: CatalogObject): boolean =>
      uses.some((used) => changed.has(used) || (used.type === 'view' && isAffected(used)));
    await this.writer.transaction('COMMIT', async () => {
      for (const object of this.objects.all) {
        const isStale = object.type === 'materialized view' && isAffected(object);
        if (!isStale && object.pending.length === 0) continue;
        const rows = isStale
          ? await this.writer.rows(`SELECT * FROM ${queryOf(object)}`)
          : afterPending(object);
        const changes = await replaceRows(this.writer, object, rows);
        if (changes.length > 0) changed.set(object, changes);
      }
      await this.writer.run(`UPDATE stand_in.epoch SET ms = ${epoch}`);
      // A reader may see the commit before this process hears of it, and must then find the log as far along.
      this.committing = new Promise((resolve) => this.events.once('commit', resolve));
    });
    for (const [object, changes] of changed) {
      if (this.objects.dependantsOf(object).some(({ retentionMs }) => retentionMs))
        object.log.push({ epoch, changes });
    }
    this.committed = epoch;
    this.events.emit('commit');
  }

  committing: Promise<unknown> = Promise.resolve();

  /** Keeps the present state, for a frontend that has heard of nothing since. */
  async holdSnapshot() {
    const rows = await this.holder.rows(
      'ROLLBACK; BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT pg_export_snapshot()',
    );
    this.heldSnapshot = rows[0]![0]!;
  }

  /** Another database of the cluster gets a table. */
  addNeighbour() {
    this.#hasNeighbour = true;
    return this.alone(() => this.publish());
  }

  async stop() {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    await this.alone(() =>
      Promise.all([this.writer, this.helper, this.holder].map((backend) => backend.close())),
    );
  }
}
