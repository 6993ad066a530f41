import { GraphQLError } from 'graphql';
import { DatabaseError } from '../../engine/driver.js';
import { ConfigError, RequestError, SetupError } from '../../support/errors.js';
import { hideSecrets } from '../../support/hide-secrets.js';

interface LoggedError {
  readonly type: string;
  readonly message?: string;
  readonly stack?: string;
  readonly cause?: LoggedError;
  readonly [detail: string]: unknown;
}

const maxCauses = 8;
const codesWithoutValues = new Set(['UNAVAILABLE', 'LIMIT_EXCEEDED', 'UNAUTHENTICATED', 'SCHEMA_CHANGED']);

/** An error and its causes for the log, without the parts that may quote a row, a token or a password. */
export function describeError(error: unknown, depth = 0): LoggedError {
  if (!(error instanceof Error)) return { type: typeof error };
  if (error instanceof GraphQLError && error.originalError) return describeError(error.originalError, depth);
  const cause = error instanceof AggregateError ? (error.cause ?? error.errors[0]) : error.cause;
  const frames = error.stack
    ?.slice(error.stack.indexOf(error.message) + error.message.length)
    .match(/^ +at .+$/gm);
  return {
    type: error.name,
    ...detailsOf(error),
    ...(frames && !isExpected(error) && { stack: frames.join('\n') }),
    ...(cause !== undefined && depth < maxCauses && { cause: describeError(cause, depth + 1) }),
  };
}

function detailsOf(error: Error): Record<string, unknown> {
  if (error instanceof DatabaseError) {
    const { constraint, table, column } = error.fields;
    return { sqlState: error.sqlState, constraint, table, column };
  }
  const { code } = error as { code?: unknown };
  const fromPostgres = 'severity' in error;
  if (fromPostgres || (error instanceof RequestError && !codesWithoutValues.has(error.code))) return { code };
  let { message } = error;
  if (error.cause instanceof DatabaseError) message = message.replace(error.cause.message, '…');
  // JSON.parse, BigInt and GraphQL's scalars all quote what they refuse.
  if (error instanceof SyntaxError) message = 'Text could not be parsed.';
  if (error instanceof GraphQLError) message = message.replace(/(:|returned|found) .*/s, '$1 …');
  return { message: hideSecrets(message), ...(typeof code === 'string' && { code }) };
}

/** Its message says it all. */
function isExpected(error: Error): boolean {
  return error instanceof ConfigError || error instanceof SetupError;
}
