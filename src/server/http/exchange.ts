import type { IncomingMessage, ServerResponse } from 'node:http';
import type { ExecutionResult } from 'graphql';
import type { Caller } from '../../access/caller.js';
import type { Operation } from '../../graphql/api.js';
import type { OperationRequest } from '../../graphql/gateway.js';
import type { TransportContext } from '../context.js';
import { HttpError } from './http-error.js';
import type { JsonType } from './media-types.js';

/** One admitted GraphQL request over HTTP. */
export interface Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly requestId: string;
  readonly caller: Caller;
  /** Undefined where the client takes no JSON. */
  readonly jsonType: JsonType | undefined;
}

export type Answer = (
  params: OperationRequest,
  exchange: Exchange,
) => Promise<{ readonly status: number; readonly result: ExecutionResult } | 'streaming'>;

/** All that happens to an operation between reading it and writing its result, whoever does those. */
export function createAnswer(
  { gateway, telemetry }: TransportContext,
  stream: (operation: Operation, response: ServerResponse) => void,
): Answer {
  return async (params, { request, response, requestId, caller, jsonType }) => {
    const acceptsEvents = request.headers.accept?.includes('text/event-stream');
    if (!jsonType && !acceptsEvents) {
      throw new HttpError(
        406,
        'BAD_REQUEST',
        'Accept application/json or application/graphql-response+json.',
      );
    }
    const prepared = gateway.prepare(params, caller);
    if (prepared.kind === 'invalid') {
      for (const { extensions } of prepared.errors) telemetry.errorSent(String(extensions['code']));
      const result = { errors: prepared.errors };
      return { status: statusOf(result, jsonType), result };
    }
    if (prepared.kind === 'subscription') {
      if (!acceptsEvents) {
        throw new HttpError(
          406,
          'BAD_REQUEST',
          'A subscription needs a WebSocket, or "Accept: text/event-stream".',
        );
      }
      stream(prepared.operation, response);
      return 'streaming';
    }
    if (prepared.kind === 'mutation' && request.method !== 'POST') {
      throw new HttpError(405, 'BAD_REQUEST', 'Send a mutation with POST.', { allow: 'POST' });
    }
    const result = await gateway.execute(prepared.operation, requestId);
    return { status: statusOf(result, jsonType), result };
  };
}

/** GraphQL over HTTP: only the newer media type tells by its status that nothing was executed. */
function statusOf(result: ExecutionResult, jsonType: JsonType | undefined): number {
  if (result.data !== undefined || jsonType !== 'application/graphql-response+json') return 200;
  const code = result.errors?.[0]?.extensions?.['code'];
  if (code === 'UNAVAILABLE') return 503;
  return code === 'INTERNAL_SERVER_ERROR' ? 500 : 400;
}
