import { GraphQLError } from 'graphql';
import { RequestError } from '../support/errors.js';
import type { Telemetry } from '../support/telemetry.js';

/** Gives what a client may be told of anything thrown, and logs and counts it. */
export type Mask = (error: unknown, requestId?: string) => GraphQLError;

export function createMask(telemetry: Telemetry, showsCauses: boolean): Mask {
  return (error, requestId) => {
    const located = error instanceof GraphQLError ? error : undefined;
    const cause = causeOf(error);
    let { message, extensions }: Pick<GraphQLError, 'message' | 'extensions'> = located ?? {
      message: '',
      extensions: {},
    };
    if (cause instanceof RequestError) {
      extensions = cause.extensions;
      message ||= cause.message;
    } else if (cause instanceof GraphQLError) {
      extensions = { code: located?.path ? 'INTERNAL_SERVER_ERROR' : 'BAD_USER_INPUT', ...extensions };
    } else {
      telemetry.log.error({ err: cause, requestId }, 'An operation failed');
      extensions = { code: 'INTERNAL_SERVER_ERROR', ...(requestId && { requestId }) };
      message =
        showsCauses && cause instanceof Error
          ? cause.message
          : "Unexpected error. The server's log has the cause.";
    }
    telemetry.errorSent(String(extensions['code']));
    return new GraphQLError(message, {
      source: located?.source,
      positions: located?.positions,
      path: located?.path,
      extensions,
    });
  };
}

/** What was thrown, without the wrappers that give it a place in the document. */
export function causeOf(error: unknown): unknown {
  return error instanceof GraphQLError && error.originalError ? causeOf(error.originalError) : error;
}
