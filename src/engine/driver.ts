import type { Stop } from '../support/stop.js';
import type { SqlText, TextRow } from '../values/text-row.js';

export interface Result {
  /** Every value as the database's text, unparsed. */
  readonly rows: TextRow[];
  readonly rowCount: number;
  readonly columns: readonly string[];
}

export interface Queryable {
  /**
   * Runs one statement; overlapping calls run in order. Dates come in ISO style, intervals in
   * ISO 8601, floats in full and bytea in hex. Throws a `DatabaseError` for what the database
   * refuses, and a `RequestError` of UNAVAILABLE or LIMIT_EXCEEDED for a lost connection or a timeout.
   */
  query(text: string, values?: readonly SqlText[], options?: QueryOptions): Promise<Result>;
}

export interface QueryOptions {
  /** The text recurs and its plan does not depend on the values, so the driver may prepare it. */
  readonly recurring?: boolean;
  /** Past `limits.resultBytes` its rows are thrown away as they come, and it fails with LIMIT_EXCEEDED. */
  readonly bounded?: boolean;
  /** In a transaction: the caller has lifted `statement_timeout`, so the driver must wait as well. */
  readonly unlimited?: boolean;
}

export interface TransactionOptions {
  /** `snapshot` is repeatable read and read only; `write` is read committed. */
  readonly mode: 'snapshot' | 'write' | 'repeatable write';
  /** Lifts the statement time limit, for backfills and upkeep. */
  readonly unlimited?: boolean;
  /** Shortens it instead. The embedded database cannot stop a statement, and keeps its own limit. */
  readonly limitMs?: number | undefined;
}

/** Connections to one database. Nothing that a transaction sets outlives it. */
export interface Driver extends Queryable {
  /** `single`: one connection, so whatever waits on the driver inside a transaction waits for ever. */
  readonly connections: 'single' | 'pool';
  /**
   * A connection kept for the change feed and the readiness check, so that they never queue behind
   * requests. A statement has a few seconds, so bulk reads go elsewhere. With a `single` connection
   * it is the same queue as everything else.
   */
  readonly control: Queryable;
  /** Commits if `work` resolves, and rolls back otherwise. */
  transaction<T>(options: TransactionOptions, work: (transaction: Queryable) => Promise<T>): Promise<T>;
  /** A hint only: notifications are lost while the connection is down, and behind a pooler. */
  listen(channel: string, listener: () => void): Stop;
  /** Call after a schema change: a statement prepared before it may no longer fit its tables. */
  forgetPrepared(): void;
  close(): Promise<void>;
}

/** What the database refused. The message may quote row values, so it is never logged. */
export class DatabaseError extends Error {
  override readonly name = 'DatabaseError';

  constructor(
    message: string,
    readonly sqlState: string,
    readonly fields: {
      readonly detail?: string | undefined;
      readonly hint?: string | undefined;
      readonly constraint?: string | undefined;
      readonly table?: string | undefined;
      readonly column?: string | undefined;
      readonly position?: string | undefined;
    } = {},
  ) {
    super(message);
  }
}
