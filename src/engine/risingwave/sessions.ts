import type { Driver, Queryable, Result } from '../driver.js';

/** Lends a connection with no transaction on it. */
export type WithSession = <T>(work: (session: Queryable) => Promise<T>) => Promise<T>;

/** `unlimited` is for statements that may rightly be silent for long, such as a backfill. */
export function sessionsOf(driver: Driver, unlimited = false): WithSession {
  return (work) => driver.transaction({ mode: 'write', unlimited }, work);
}

/** By the simple protocol, which the semicolon selects. Otherwise a FETCH keeps the columns that it began with. */
export function command(session: Queryable, text: string): Promise<Result> {
  return session.query(`${text};`);
}
