import { RequestError, type ErrorCode } from '../../support/errors.js';
import { DatabaseError, type Queryable } from '../driver.js';

const OUTDATED =
  'A table, column or type that this request needs has changed in the database. Reload the schema and try again.';

/** Nearly every error has one SQLSTATE, so its text must tell. The first match counts: inner causes come first. */
const EXPLANATIONS: readonly (readonly [RegExp, ErrorCode, string])[] = [
  [
    /Query cancelled: timeout/,
    'LIMIT_EXCEEDED',
    'The database stopped the statement for taking too long. Ask for less, or raise limits.statementTimeoutMs.',
  ],
  [
    /violates not-null constraint/,
    'CONSTRAINT_VIOLATION',
    'A column with a not-null constraint would be null. Give it a value.',
  ],
  [
    /permission denied/i,
    'FORBIDDEN',
    "The database refused for lack of a privilege. Check those of the server's user.",
  ],
  [
    /Parse error|Parsing error|Failed to parse|exceeds (the )?maximum|Can't cast string to|out of range|overflow|Division by zero|Invalid (interval|unit|parameter)/i,
    'BAD_USER_INPUT',
    'The database refused a value or a pattern: it is malformed, or out of range. Correct it and try again.',
  ],
  [/Item not found|Invalid column|has been dropped|dependent table deleted/, 'SCHEMA_CHANGED', OUTDATED],
  [/(table or source|table|subscription)( \S+)? not found/, 'SCHEMA_CHANGED', OUTDATED],
  [
    /function \w+\([^)]*\bserial\b/,
    'UNSUPPORTED',
    'RisingWave compares no value with a column of type serial. Cast it to bigint in the view.',
  ],
  [
    /not yet implemented|Not supported|can ?not be unnested|cannot cast type/i,
    'UNSUPPORTED',
    'RisingWave cannot run this request. Simplify its filter or order.',
  ],
  [
    /recover|Service unavailable|gRPC request|Scheduler error|transport error|Query cancelled/i,
    'UNAVAILABLE',
    'The database cannot take requests at the moment. Try again shortly.',
  ],
];

export function schemaChanged(): RequestError {
  return new RequestError('SCHEMA_CHANGED', OUTDATED);
}

export function unsupported(message: string): RequestError {
  return new RequestError('UNSUPPORTED', message);
}

/** What a client may be told. RisingWave's own text may quote stored values, so none of it is passed on. */
export function toRequestError(error: unknown): unknown {
  if (!(error instanceof DatabaseError)) return error;
  if (error.sqlState === '42704') return new RequestError('SCHEMA_CHANGED', OUTDATED, { cause: error });
  const found = EXPLANATIONS.find(([pattern]) => pattern.test(error.message));
  return found ? new RequestError(found[1], found[2], { cause: error }) : error;
}

/** Throws what a client may be told. It never prepares: RisingWave binds a prepared statement's names only once. */
export function explained(database: Queryable): Queryable {
  return {
    query: (text, values) =>
      database.query(text, values).catch((error: unknown) => {
        throw toRequestError(error);
      }),
  };
}

export function says(error: unknown, pattern: RegExp): error is DatabaseError {
  return error instanceof DatabaseError && pattern.test(error.message);
}

/** The innermost of a chain of causes, for the person who runs `push`. */
export function rootCause({ message }: DatabaseError): string {
  const causes = message.split(/\nCaused by.*\n/)[1] ?? message;
  return causes
    .split(/^ *\d+: /m)
    .at(-1)!
    .trim();
}
