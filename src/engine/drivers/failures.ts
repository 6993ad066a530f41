import pg from 'pg';
import { RequestError } from '../../support/errors.js';
import { DatabaseError } from '../driver.js';

export function unavailable(message: string, cause?: unknown): RequestError {
  return new RequestError('UNAVAILABLE', message, cause === undefined ? {} : { cause });
}

export function connectionLost(cause?: unknown): RequestError {
  if (cause instanceof RequestError) return cause;
  return unavailable('The connection to the database was lost. Try again shortly.', cause);
}

export function driverClosed(): RequestError {
  return unavailable('The server is shutting down. Try again shortly.');
}

export function statementTimedOut(limitMs: number): RequestError {
  return new RequestError(
    'LIMIT_EXCEEDED',
    `A database statement ran for more than ${limitMs} ms. Ask for less, or raise limits.statementTimeoutMs.`,
  );
}

/** Did the database refuse one statement, and keep the connection open? */
export function isRefusal(error: Error): error is pg.DatabaseError {
  if (!(error instanceof pg.DatabaseError)) return false;
  return error.severity !== 'FATAL' && error.severity !== 'PANIC' && !error.code?.startsWith('57P');
}

export function fromRefusal(error: pg.DatabaseError, limitMs: number): Error {
  const { message, code = 'XX000', detail, hint, constraint, table, column, position } = error;
  if (code !== '57014') {
    return new DatabaseError(message, code, { detail, hint, constraint, table, column, position });
  }
  return message.includes('user request')
    ? unavailable('The statement was cancelled in the database. Try again.')
    : statementTimedOut(limitMs);
}

/** A column that a prepared statement returns has changed its type, or the statement is gone. */
export function isStalePlan(error: pg.DatabaseError): boolean {
  return error.routine === 'RevalidateCachedQuery' || error.code === '26000';
}

/** The statement did not run, and will work when it is sent again. */
export class StalePlanError extends RequestError {
  constructor() {
    super('UNAVAILABLE', 'The database schema changed during the request. Try again.');
  }
}
