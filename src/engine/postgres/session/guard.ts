import type { Queryable } from '../../driver.js';
import { DatabaseError } from '../../driver.js';
import { toRequestError } from './errors.js';

const TRANSACTION_ABORTED = '25P02';

/** Throws what a client may be told. */
export function explained(database: Queryable): Queryable {
  return {
    query: (text, values, options) =>
      database.query(text, values, options).catch((error: unknown) => {
        throw toRequestError(error, values);
      }),
  };
}

export interface GuardedTransaction extends Queryable {
  /** Fails the transaction, so that it cannot commit even if the caller goes on. */
  abort(cause: Error): Promise<never>;
}

/** As `explained`, and statements that fail only because an earlier one did report that one's cause. */
export function guarded(transaction: Queryable): GuardedTransaction {
  let firstCause: unknown;
  const query: Queryable['query'] = (text, values, options) =>
    transaction.query(text, values, options).catch((error: unknown) => {
      const cause = toRequestError(error, values);
      firstCause ??= cause;
      throw error instanceof DatabaseError && error.sqlState === TRANSACTION_ABORTED ? firstCause : cause;
    });
  return {
    query,
    async abort(cause) {
      firstCause ??= cause;
      await query(`DO $$ BEGIN RAISE 'Viewtide undid a write that an access rule forbids'; END $$`).catch(
        () => {},
      );
      throw cause;
    },
  };
}
