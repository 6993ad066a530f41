import { RequestError } from '../../support/errors.js';
import type { Telemetry } from '../../support/telemetry.js';
import type { SqlText } from '../../values/text-row.js';
import type { Queryable, QueryOptions, Result, TransactionOptions } from '../driver.js';
import type { Connection } from './connection.js';
import { connectionLost, StalePlanError, unavailable } from './failures.js';
import type { Pool } from './pool.js';

export interface TransactionRules {
  /** The statements that open a transaction. */
  readonly begin: (options: TransactionOptions, connection: Connection) => readonly string[];
  /** A transaction that sends nothing for this long is rolled back, so that others get their turn. */
  readonly abandonedAfterMs?: number;
}

export async function runTransaction<T>(
  pool: Pool,
  rules: TransactionRules,
  telemetry: Telemetry,
  options: TransactionOptions,
  work: (transaction: Queryable) => Promise<T>,
): Promise<T> {
  const connection = await pool.acquire();
  const transaction = new Transaction(connection, rules.begin(options, connection), options, telemetry);
  const release = (): void => pool.release(connection);
  let result: T;
  try {
    const limitMs = options.unlimited ? undefined : rules.abandonedAfterMs;
    result = await (limitMs ? transaction.unlessAbandoned(limitMs, work) : work(transaction));
  } catch (error) {
    await transaction.rollBack().then(release);
    throw error;
  }
  // Nothing depends on how a read ends, so its caller does not wait for that.
  if (options.mode === 'snapshot') void transaction.rollBack().then(release);
  else await transaction.commit().finally(release);
  return result;
}

class Transaction implements Queryable {
  #hasBegun = false;
  #hasAnswered = false;
  #hasEnded = false;
  #restarts = 0;
  #lastError: unknown;
  #idleTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly begin: readonly string[],
    private readonly options: TransactionOptions,
    private readonly telemetry: Telemetry,
  ) {}

  readonly query = async (
    text: string,
    values?: readonly SqlText[],
    options?: QueryOptions,
  ): Promise<Result> => {
    // The connection may be in someone else's transaction by now.
    if (this.#hasEnded) throw unavailable('The transaction has already ended. Send the request again.');
    const { connection } = this;
    const after = this.#hasBegun ? undefined : this.begin;
    this.#hasBegun = true;
    const restarts = this.#restarts;
    const startedAt = performance.now();
    try {
      const unlimited = this.options.unlimited || options?.unlimited;
      const reply = await connection.send({ ...options, text, values, after, unlimited });
      this.#hasAnswered = true;
      return reply;
    } catch (error) {
      if (error instanceof StalePlanError && !this.#hasAnswered && !this.#hasEnded) this.#restart();
      if (restarts !== this.#restarts) return this.query(text, values, options);
      this.#hasAnswered = true;
      if ((error as { sqlState?: string }).sqlState !== '25P02') this.#lastError = error;
      throw error;
    } finally {
      this.#idleTimer?.refresh();
      this.telemetry.statementDone(performance.now() - startedAt);
    }
  };

  async commit(): Promise<void> {
    this.#hasEnded = true;
    if (!this.#hasBegun) return;
    const wasOpen = this.connection.isOpen;
    const { tag } = await this.connection
      .send({ text: 'COMMIT', recurring: true, unlimited: this.options.unlimited })
      .catch((error: unknown) => {
        throw wasOpen && !this.connection.isOpen ? outcomeUnknown(error) : error;
      });
    // The work caught an error and went on, but the database had given the transaction up.
    if (tag === 'ROLLBACK') throw this.#lastError;
  }

  /** Never rejects: a connection that cannot roll back is dropped, which does the same. */
  async rollBack(): Promise<void> {
    this.#hasEnded = true;
    if (this.#hasBegun) await this.#sendRollback();
  }

  async unlessAbandoned<T>(limitMs: number, work: (transaction: Queryable) => Promise<T>): Promise<T> {
    const abandoned = new Promise<never>((_resolve, reject) => {
      this.#idleTimer = setTimeout(() => {
        if (this.connection.running) return;
        const message = `The request held the database for ${limitMs} ms without using it, and was rolled back. Do slow work outside it, or raise limits.statementTimeoutMs.`;
        reject(new RequestError('LIMIT_EXCEEDED', message));
      }, limitMs);
    });
    try {
      return await Promise.race([work(this), abandoned]);
    } finally {
      clearTimeout(this.#idleTimer);
      this.#idleTimer = undefined;
    }
  }

  /** While the work has seen nothing, the transaction can start over behind its back. */
  #restart(): void {
    void this.#sendRollback();
    this.#hasBegun = false;
    this.#restarts++;
  }

  async #sendRollback(): Promise<void> {
    await this.connection
      .send({ text: 'ROLLBACK' })
      .catch((error: unknown) => this.connection.destroy(connectionLost(error)));
  }
}

function outcomeUnknown(cause: unknown): RequestError {
  return unavailable(
    'The connection to the database was lost during the commit, so it is unknown whether the changes were saved. Check before you try again.',
    cause,
  );
}
