import type { ExecutionResult } from 'graphql';
import { createYoga, type Plugin } from 'graphql-yoga';
import type { Answer, Exchange } from './exchange.js';
import { HttpError } from './http-error.js';
import { send } from './route.js';

interface Call {
  readonly exchange: Exchange;
  /** Kept from Yoga, so that it is answered as on every other path. */
  failure?: { readonly error: unknown };
  streaming?: true;
}

export type YogaHandler = (exchange: Exchange, body?: { type: string; text: string }) => Promise<void>;

/** Yoga reads the parameters and writes the result. The operation itself goes through the gateway. */
export function createYogaHandler(answer: Answer): YogaHandler {
  const throughGateway: Plugin<object, { call: Call }> = {
    onRequestParse({ request, requestParser, setRequestParser, serverContext: { call } }) {
      if (request.method !== 'GET' || !requestParser) return;
      setRequestParser(async () => {
        try {
          return await requestParser(request);
        } catch {
          call.failure = {
            error: new HttpError(400, 'BAD_REQUEST', 'variables and extensions must be JSON.'),
          };
          return {};
        }
      });
    },
    onParams({ params, context, setParamsHandler }) {
      // Yoga calls the handler only once it has checked the parameters.
      setParamsHandler(() =>
        run({ ...params, query: params.query! }, (context as unknown as { call: Call }).call),
      );
    },
  };

  async function run(params: Parameters<Answer>[0], call: Call): Promise<ExecutionResult> {
    try {
      if (typeof (params.operationName ?? '') !== 'string') {
        throw new HttpError(400, 'BAD_REQUEST', 'operationName must be a string.');
      }
      const outcome = await answer(params, call.exchange);
      if (outcome !== 'streaming') {
        const { result, status } = outcome;
        return { ...result, extensions: { ...result.extensions, http: { status } } };
      }
      call.streaming = true;
    } catch (error) {
      call.failure = { error };
    }
    return {};
  }

  const yoga = createYoga<{ call: Call }>({
    plugins: [throughGateway],
    cors: false,
    graphiql: false,
    landingPage: false,
    logging: false,
    multipart: false,
    parserAndValidationCache: false,
  });

  return async (exchange, body) => {
    const { request, response, jsonType } = exchange;
    const call: Call = { exchange };
    const search = /\?.*/s.exec(request.url ?? '')?.[0] ?? '';
    const headers = { accept: jsonType ?? 'text/event-stream', ...(body && { 'content-type': body.type }) };
    const init = { method: request.method, headers, body: body?.text };
    const answered = await yoga.fetch(`http://localhost/graphql${search}`, init, { call });
    const text = await answered.text();
    if (call.failure) throw call.failure.error;
    if (call.streaming) return;
    const contentType = answered.headers.get('content-type') ?? 'text/plain';
    send(response, answered.status, contentType, text);
  };
}
