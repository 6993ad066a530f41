import type { GraphQLFormattedError } from 'graphql';

/** `code` is the server's `extensions.code`, or the socket's close code. */
export interface LiveError extends Error {
  readonly code?: string | number | undefined;
}

export interface CloseEvent {
  readonly code?: number;
  readonly reason?: string;
}

export const tokenRefused = 4403;
/** Close codes that blame the client, which would only do the same again. */
const hopeless = [1009, 4004, 4400, 4401, 4406, 4409, 4429];

export function isHopeless({ code }: CloseEvent): boolean {
  return hopeless.includes(code!);
}

export function isPassing({ extensions }: GraphQLFormattedError): boolean {
  return extensions?.['code'] === 'UNAVAILABLE' || extensions?.['limit'] === 'requestsPerSecond';
}

export function errorOfResult(errors: readonly GraphQLFormattedError[]): LiveError {
  const error = new Error(errors.map(({ message }) => message).join('\n'), { cause: errors });
  return Object.assign(error, { code: errors[0]?.extensions?.['code'] as string | undefined });
}

export function errorOfClose({ code, reason }: CloseEvent): LiveError {
  return Object.assign(new Error(`The socket closed with ${code}: ${reason}`), { code });
}

export function toError(thrown: unknown): LiveError {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}

/** Doubles up to 10 s, and is spread so that a server's clients do not all return at once. */
export function retryDelayMs(failures: number): number {
  return Math.min(250 * 2 ** failures, 10_000) * (0.5 + Math.random() / 2);
}
