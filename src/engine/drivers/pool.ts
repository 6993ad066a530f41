import type { Connection } from './connection.js';
import { driverClosed, unavailable } from './failures.js';

interface PoolOptions {
  readonly max: number;
  /** Rejects with an error that is fit for a client. */
  readonly open: () => Promise<Connection>;
  /** How long a caller waits for a connection. Default: until there is one. */
  readonly waitMs?: number;
  /** When an unused connection is closed. Default: never. */
  readonly idleMs?: number;
}

interface Waiter {
  readonly resolve: (connection: Connection) => void;
  readonly reject: (error: unknown) => void;
  readonly timer: NodeJS.Timeout | undefined;
}

/** Lends connections, first come first served. With `max: 1` it is a queue. */
export class Pool {
  /** A connection counts until its socket has closed, so two never overlap in a pool of one. */
  readonly connections = new Set<Connection>();
  readonly #opening = new Set<Promise<void>>();
  readonly #waiters = new Set<Waiter>();
  readonly #sweeper: NodeJS.Timeout | undefined;
  #idle: { connection: Connection; since: number }[] = [];
  #isClosed = false;

  constructor(private readonly options: PoolOptions) {
    const { idleMs } = options;
    this.#sweeper = idleMs ? setInterval(() => this.closeIdle(idleMs), idleMs / 2).unref() : undefined;
  }

  acquire(): Promise<Connection> {
    if (this.#isClosed) return Promise.reject(driverClosed());
    for (let idle = this.#idle.pop(); idle; idle = this.#idle.pop()) {
      if (idle.connection.isOpen) return Promise.resolve(idle.connection);
    }
    return new Promise((resolve, reject) => {
      const { waitMs } = this.options;
      const giveUp = (): void => {
        this.#waiters.delete(waiter);
        reject(unavailable(`No database connection came free within ${waitMs} ms. Try again shortly.`));
      };
      const waiter = { resolve, reject, timer: waitMs ? setTimeout(giveUp, waitMs) : undefined };
      this.#waiters.add(waiter);
      this.#grow();
    });
  }

  release(connection: Connection): void {
    if (!connection.isOpen) return;
    const waiter = this.#nextWaiter();
    if (waiter) waiter.resolve(connection);
    else this.#idle.push({ connection, since: performance.now() });
  }

  /** Takes in a connection that was opened elsewhere. */
  add(connection: Connection): void {
    this.connections.add(connection);
    void connection.closed.then(() => {
      this.connections.delete(connection);
      this.#grow();
    });
    this.release(connection);
  }

  closeIdle(idleMs = 0): void {
    const cutoff = performance.now() - idleMs;
    for (const { connection, since } of this.#idle) if (since <= cutoff) void connection.close();
    this.#idle = this.#idle.filter(({ connection }) => connection.isOpen);
  }

  async close(waitMs?: number): Promise<void> {
    this.#isClosed = true;
    clearInterval(this.#sweeper);
    while (this.#waiters.size > 0) this.#nextWaiter()?.reject(driverClosed());
    await Promise.all(this.#opening);
    await Promise.all([...this.connections].map((connection) => connection.close(waitMs)));
  }

  #nextWaiter(): Waiter | undefined {
    const [waiter] = this.#waiters;
    if (!waiter) return undefined;
    this.#waiters.delete(waiter);
    clearTimeout(waiter.timer);
    return waiter;
  }

  #grow(): void {
    const { max, open } = this.options;
    while (this.#opening.size < this.#waiters.size && this.#opening.size + this.connections.size < max) {
      const opening: Promise<void> = open().then(
        (connection) => {
          this.#opening.delete(opening);
          this.add(connection);
        },
        (error: unknown) => {
          this.#opening.delete(opening);
          // The database may be full. A connection that is out on loan will serve, so the caller waits for it.
          if ([...this.connections].some((connection) => connection.isOpen)) return;
          this.#nextWaiter()?.reject(error);
          this.#grow();
        },
      );
      this.#opening.add(opening);
    }
  }
}
