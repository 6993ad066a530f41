import pg from 'pg';
import type { Stop } from '../../support/stop.js';
import type { Connection } from './connection.js';
import type { Pool } from './pool.js';

const checkIntervalMs = 1000;
const checksPerPing = 10;

/** Keeps LISTEN in force on a pool of one connection, whenever that connection is replaced. */
export class Notifications {
  readonly #listeners = new Set<{ channel: string; listener: () => void }>();
  readonly #timer = setInterval(() => this.#check(), checkIntervalMs).unref();
  #connection: Connection | undefined;
  #channels = new Set<string>();
  #checks = 0;
  #pending = 0;

  constructor(private readonly pool: Pool) {}

  listen(channel: string, listener: () => void): Stop {
    const entry = { channel, listener };
    this.#listeners.add(entry);
    void this.#renew();
    return () => void this.#listeners.delete(entry);
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#listeners.clear();
  }

  #check(): void {
    if (this.#listeners.size === 0 || this.#pending > 0 || this.#connection?.isPooled) return;
    if (!this.#connection?.isOpen || ++this.#checks % checksPerPing === 0) void this.#renew();
  }

  async #renew(): Promise<void> {
    this.#pending++;
    try {
      const connection = await this.pool.acquire();
      await this.#listenOn(connection).finally(() => this.pool.release(connection));
    } catch {
      // The next check tries again, and whoever runs statements reports the outage.
    } finally {
      this.#pending--;
    }
  }

  async #listenOn(connection: Connection): Promise<void> {
    const isReplacement = this.#connection !== undefined && this.#connection !== connection;
    if (this.#connection !== connection) {
      this.#connection = connection;
      this.#channels = new Set();
      connection.client.on('notification', ({ channel }) => this.#wake(channel));
    }
    if (connection.isPooled) return;
    const channels = [...this.#listeners].map(({ channel }) => channel);
    const missing = new Set(channels.filter((channel) => !this.#channels.has(channel)));
    // Only a statement shows that a silent connection is dead.
    if (missing.size === 0) await connection.send({ text: 'SELECT 1' });
    for (const channel of missing) {
      await connection.send({ text: `LISTEN ${pg.escapeIdentifier(channel)}` });
      this.#channels.add(channel);
      // Something may have been announced while nobody listened.
      if (isReplacement) this.#wake(channel);
    }
  }

  #wake(channel: string): void {
    for (const entry of this.#listeners) if (entry.channel === channel) entry.listener();
  }
}
