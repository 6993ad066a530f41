import { isUtf8 } from 'node:buffer';
import type { OperationRequest } from '../../graphql/gateway.js';
import type { TransportContext } from '../context.js';
import { checkJsonSize } from '../guards/json.js';
import { admitCaller } from './admit-caller.js';
import { readBody } from './body.js';
import type { Answer } from './exchange.js';
import { HttpError } from './http-error.js';
import { acceptedJsonType, postedType } from './media-types.js';
import { send, type Route } from './route.js';
import { createYogaHandler } from './yoga.js';

export function createGraphqlRoute(context: TransportContext, answer: Answer): Route {
  const { limits } = context.settings;
  const throughYoga = createYogaHandler(answer);

  return async (request, response, requestId) => {
    if (request.method !== 'GET' && request.method !== 'POST') {
      throw new HttpError(405, 'BAD_REQUEST', 'GraphQL takes only GET and POST.', { allow: 'GET, POST' });
    }
    const caller = await admitCaller(context, request);
    const jsonType = acceptedJsonType(request.headers.accept);
    const exchange = { request, response, requestId, caller, jsonType };
    if (request.method === 'GET') return throughYoga(exchange);

    const type = postedType(request);
    const body = await readBody(request, limits.bodyBytes);
    if (type === 'application/json') checkJsonSize(body, limits);
    const text = decodeBody(body);

    // Nearly all traffic is well-formed JSON that asks for JSON, and needs no Request or Response built for it.
    const params = jsonType && type === 'application/json' ? plainParams(text) : undefined;
    if (!params) return throughYoga(exchange, { type, text });
    const outcome = await answer(params, exchange);
    if (outcome === 'streaming') return;
    send(response, outcome.status, `${jsonType}; charset=utf-8`, JSON.stringify(outcome.result));
  };
}

function decodeBody(body: Buffer): string {
  if (!isUtf8(body))
    throw new HttpError(400, 'BAD_REQUEST', 'The body is not valid UTF-8. Encode it as UTF-8.');
  const text = body.toString();
  return text.startsWith('\uFEFF') ? text.slice(1) : text;
}

/** Undefined for whatever Yoga would object to, so that Yoga words the objection. */
function plainParams(text: string): OperationRequest | undefined {
  try {
    const { query, operationName, variables, extensions, ...others } = JSON.parse(text) as Record<
      string,
      unknown
    >;
    const plain =
      typeof query === 'string' &&
      (operationName == null || typeof operationName === 'string') &&
      isOptionalObject(variables) &&
      isOptionalObject(extensions) &&
      Object.keys(others).length === 0;
    return plain ? { query, operationName, variables } : undefined;
  } catch {
    return undefined;
  }
}

function isOptionalObject(value: unknown): value is Record<string, unknown> | null | undefined {
  return value === undefined || (typeof value === 'object' && !Array.isArray(value));
}
