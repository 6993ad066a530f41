export type ErrorCode =
  | 'BAD_USER_INPUT'
  | 'UNAUTHENTICATED'
  | 'FORBIDDEN'
  | 'CONSTRAINT_VIOLATION'
  | 'LIMIT_EXCEEDED'
  | 'CURSOR_EXPIRED'
  | 'INDEX_UNAVAILABLE'
  | 'SCHEMA_CHANGED'
  | 'UNSUPPORTED'
  | 'UNAVAILABLE'
  | 'INTERNAL_SERVER_ERROR';

/** A request that cannot be answered. The message reaches the client, so it holds no SQL or secret. */
export class RequestError extends Error {
  override readonly name = 'RequestError';
  /** graphql-js copies this onto the error that it reports. */
  readonly extensions: { readonly code: ErrorCode } & Readonly<Record<string, unknown>>;

  constructor(
    readonly code: ErrorCode,
    message: string,
    options: { cause?: unknown; extensions?: Readonly<Record<string, unknown>> } = {},
  ) {
    super(message, 'cause' in options ? { cause: options.cause } : undefined);
    this.extensions = { ...options.extensions, code };
  }
}

/** Wrong usage or config. The command line prints the message alone and exits with 2. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError';
}

/** The surroundings are at fault: a port in use, no database. Printed alone, with exit code 1. */
export class SetupError extends Error {
  override readonly name = 'SetupError';
}

export function resultTooLarge(limitBytes: number): RequestError {
  const message = `The result has more than ${limitBytes} bytes. Ask for fewer rows, fields or aliases, or raise limits.resultBytes in the config.`;
  return new RequestError('LIMIT_EXCEEDED', message, { extensions: { limit: 'resultBytes' } });
}

export function hasCode(error: unknown, code: ErrorCode): error is RequestError {
  return error instanceof RequestError && error.code === code;
}

/** For what only a bug in Viewtide can make false. */
export function invariant(condition: unknown, message: string): asserts condition {
  if (!condition) throw new Error(`Broken invariant: ${message}`);
}
