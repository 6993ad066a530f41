import { RequestError, type ErrorCode } from '../../support/errors.js';

/** A request that is refused before it reaches GraphQL. */
export class HttpError extends Error {
  override readonly name = 'HttpError';

  constructor(
    readonly status: number,
    /** `BAD_REQUEST` is Yoga's code for a malformed HTTP request. */
    readonly code: ErrorCode | 'BAD_REQUEST',
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
    readonly extensions: Readonly<Record<string, unknown>> = {},
  ) {
    super(message);
  }

  get body(): string {
    return JSON.stringify({
      errors: [{ message: this.message, extensions: { code: this.code, ...this.extensions } }],
    });
  }
}

const retrySoon = { 'retry-after': '1' };

export function shuttingDown(): HttpError {
  const headers = { ...retrySoon, connection: 'close' };
  return new HttpError(503, 'UNAVAILABLE', 'The server is shutting down. Try again.', headers);
}

/** Hides whatever was not written for clients. */
export function toHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  if (!(error instanceof RequestError))
    return new HttpError(500, 'INTERNAL_SERVER_ERROR', 'Unexpected error.');
  const answer = (status: number, headers = {}): HttpError =>
    new HttpError(status, error.code, error.message, headers, error.extensions);
  switch (error.code) {
    case 'UNAUTHENTICATED':
      return answer(401, { 'www-authenticate': 'Bearer' });
    case 'FORBIDDEN':
      return answer(403);
    case 'LIMIT_EXCEEDED':
      return error.extensions['limit'] === 'requestsPerSecond' ? answer(429, retrySoon) : answer(413);
    case 'UNAVAILABLE':
      return answer(503, retrySoon);
    case 'INTERNAL_SERVER_ERROR':
      return answer(500);
    default:
      return answer(400);
  }
}
