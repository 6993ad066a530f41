import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Telemetry } from '../../support/telemetry.js';
import { HttpError, toHttpError } from './http-error.js';
import { pathOf, send, type Route } from './route.js';

/** Runs routes, answers what they throw, and knows which requests are in flight. */
export interface Dispatcher {
  run(route: Route, request: IncomingMessage, response: ServerResponse): void;
  /** Resolves when every response has been sent. Those that take longer than `graceMs` are cut. */
  drain(graceMs: number): Promise<void>;
}

export function createDispatcher(telemetry: Telemetry, logsRequests: boolean): Dispatcher {
  const inFlight = new Set<ServerResponse>();
  let onIdle: (() => void) | undefined;

  function forget(this: ServerResponse): void {
    inFlight.delete(this);
    if (inFlight.size === 0) onIdle?.();
  }

  async function run(route: Route, request: IncomingMessage, response: ServerResponse): Promise<void> {
    const requestId = idOf(request);
    inFlight.add(response.on('close', forget));
    response.setHeader('x-request-id', requestId);
    try {
      await route(request, response, requestId);
    } catch (error) {
      const { status, code, body, headers } = toHttpError(error);
      if (status >= 500 && !(error instanceof HttpError))
        telemetry.log.error({ err: error, requestId }, 'Request failed');
      telemetry.errorSent(code);
      if (response.headersSent) response.destroy();
      else send(response, status, 'application/json; charset=utf-8', body, headers);
    }
    if (logsRequests) {
      // The query string may hold variables.
      const fields = {
        requestId,
        method: request.method,
        path: pathOf(request.url),
        status: response.statusCode,
      };
      telemetry.log.debug(fields, 'Request answered');
    }
  }

  async function drain(graceMs: number): Promise<void> {
    if (inFlight.size === 0) return;
    for (const response of inFlight) if (!response.headersSent) response.setHeader('connection', 'close');
    await new Promise<void>((resolve) => {
      const deadline = setTimeout(resolve, graceMs);
      onIdle = () => {
        clearTimeout(deadline);
        resolve();
      };
    });
    for (const response of inFlight) response.destroy();
  }

  return { run: (route, request, response) => void run(route, request, response), drain };
}

function idOf({ headers }: IncomingMessage): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && /^[\w.-]{1,64}$/.test(given) ? given : randomUUID();
}
