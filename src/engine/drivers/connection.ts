import type pg from 'pg';
import { resultTooLarge, type RequestError } from '../../support/errors.js';
import type { SqlText } from '../../values/text-row.js';
import { Exchange, type Reply, type Request } from './exchange.js';
import { connectionLost, fromRefusal, isRefusal, isStalePlan, StalePlanError } from './failures.js';
import { PreparedStatements, unnamedStep } from './prepared-statements.js';

export interface Statement {
  readonly text: string;
  readonly values?: readonly SqlText[] | undefined;
  readonly recurring?: boolean | undefined;
  readonly bounded?: boolean | undefined;
  /** Statements that travel ahead of this one. It does not run if one of them fails. */
  readonly after?: readonly string[] | undefined;
  /** No time limit applies. */
  readonly unlimited?: boolean | undefined;
}

const closeWaitMs = 1000;

/** A pipelined pg client. Statements are answered in order, and one loss fails them all. */
export class Connection {
  /** A pooler lends a session for one transaction at a time, so nothing may be left in it. */
  isPooled = false;
  /** What a statement outside a transaction is sent after, where the session cannot keep settings. */
  localSetUp: readonly string[] = [];
  /** The statement time limit, for messages. */
  limitMs = 0;
  /** The most text that a `bounded` statement may give. */
  limitBytes = Infinity;
  /** Resolves when the socket has closed. */
  readonly closed: Promise<void>;
  readonly prepared = new PreparedStatements();
  readonly #waiting: Statement[] = [];
  #lastProgressAt = performance.now();
  #failure: RequestError | undefined;

  constructor(readonly client: pg.Client) {
    this.closed = new Promise((resolve) => client.once('end', resolve));
    client.on('error', (error) => this.destroy(connectionLost(error)));
  }

  get isOpen(): boolean {
    return this.#failure === undefined;
  }

  /** The statement that the database is working on, and for how long it has been. */
  get running(): { statement: Statement; elapsedMs: number } | undefined {
    const statement = this.#waiting[0];
    return statement && { statement, elapsedMs: performance.now() - this.#lastProgressAt };
  }

  send(statement: Statement): Promise<Reply> {
    const { text, values = [], recurring = false, after = [] } = statement;
    if (isScript(statement)) {
      for (const earlier of after) {
        this.send({ text: earlier }).catch((error: unknown) => this.destroy(connectionLost(error)));
      }
      return this.#exchange(statement, { script: text });
    }
    const keeps = !this.isPooled;
    const steps = after.map((earlier) =>
      keeps ? this.prepared.step(earlier, []) : unnamedStep(earlier, []),
    );
    steps.push(keeps && recurring ? this.prepared.step(text, values) : unnamedStep(text, values));
    return this.#exchange(statement, { steps, namesToClose: this.prepared.takeNamesToClose() });
  }

  /** Drops the connection at once. Whatever is waiting on it fails with `failure`. */
  destroy(failure: RequestError): void {
    this.#failure ??= failure;
    this.client.connection.stream.destroy();
  }

  /** Says goodbye after the statements under way, and does not wait long for an answer. */
  async close(waitMs = closeWaitMs): Promise<void> {
    this.#failure ??= connectionLost();
    const timer = setTimeout(() => this.destroy(connectionLost()), waitMs);
    void this.client.end();
    await this.closed;
    clearTimeout(timer);
  }

  #exchange(statement: Statement, request: Request): Promise<Reply> {
    if (this.#failure) return Promise.reject(this.#failure);
    if (this.#waiting.push(statement) === 1) this.#lastProgressAt = performance.now();
    this.#holdWritesForThisTick();
    const steps = 'steps' in request ? request.steps : [];
    const maxBytes = statement.bounded ? this.limitBytes : Infinity;
    return new Promise((resolve, reject) => {
      const exchange = new Exchange(request, maxBytes, (error, reply) => {
        this.#waiting.shift();
        this.#lastProgressAt = performance.now();
        if (!error) {
          for (const step of steps) this.prepared.succeeded(step);
          if (exchange.hasOverflowed) reject(resultTooLarge(maxBytes));
          else resolve(reply!);
        } else if (isRefusal(error)) {
          for (const step of steps) this.prepared.failed(step);
          const isStale = isStalePlan(error) && steps.some((step) => step.isPrepared);
          if (isStale) this.prepared.clear();
          reject(isStale ? new StalePlanError() : fromRefusal(error, this.limitMs));
        } else {
          this.destroy(connectionLost(error));
          reject(this.#failure);
        }
      });
      this.client.query(exchange);
    });
  }

  /** Statements that are sent together leave in one packet. */
  #holdWritesForThisTick(): void {
    const { stream } = this.client.connection;
    if (stream.writableCorked > 0) return;
    stream.cork();
    process.nextTick(() => stream.uncork());
  }
}

/** Text that may hold several statements needs the simple protocol, which takes no values. */
export function isScript({ text, values, recurring }: Statement): boolean {
  return !recurring && !values?.length && text.includes(';');
}
