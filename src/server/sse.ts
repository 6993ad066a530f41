import type { ServerResponse } from 'node:http';
import type { Operation } from '../graphql/api.js';
import type { TransportContext } from './context.js';
import { atExpiry } from './expiry.js';
import { HttpError } from './http/http-error.js';
import { Outlet } from './outlet.js';

export interface EventStreams {
  serve(operation: Operation, response: ServerResponse): void;
  readonly count: number;
  close(): void;
}

const nextStart = Buffer.from('event: next\ndata: ');
const eventEnd = Buffer.from('\n\n');

/**
 * Subscriptions as server-sent events, one to a request. A stream that stops without a `complete`
 * event is one that clients retry, so that is how shutdown and an expired token end it.
 */
export function createEventStreams(
  { gateway, settings: { limits } }: TransportContext,
  openConnections: () => number,
): EventStreams {
  const open = new Set<() => void>();

  function serve(operation: Operation, response: ServerResponse): void {
    if (openConnections() >= limits.sockets) {
      throw new HttpError(
        503,
        'LIMIT_EXCEEDED',
        `This server has ${limits.sockets} open connections. Try again later, or raise limits.sockets.`,
      );
    }
    response.writeHead(200, {
      'content-type': 'text/event-stream; charset=utf-8',
      'cache-control': 'no-cache, no-transform',
      'x-accel-buffering': 'no',
    });
    response.write(':\n\n');

    const outlet = new Outlet(response, limits.socketBufferBytes);
    let wasStuck = false;
    const heartbeat = setInterval(() => {
      const isStuck = outlet.congested && !outlet.hasDrained;
      if (isStuck && wasStuck) response.destroy();
      else if (!outlet.congested) response.write(':\n\n');
      wasStuck = isStuck;
      outlet.hasDrained = false;
    }, limits.pingIntervalMs);
    const expiry = atExpiry(operation.caller, () => finish());
    let stop: (() => void) | undefined = undefined;
    const finish = (): void => {
      if (!open.delete(finish)) return;
      clearInterval(heartbeat);
      clearTimeout(expiry);
      stop?.();
      if (outlet.congested) response.destroy();
      else response.end();
    };
    open.add(finish);
    response.on('close', finish);

    const send = (payload: Buffer): void =>
      void response.write(Buffer.concat([nextStart, payload, eventEnd]));
    stop = gateway.subscribe(operation, {
      send,
      get congested() {
        return outlet.congested;
      },
      onDrain: (listener) => outlet.onDrain(listener),
      end(errors) {
        if (errors) send(Buffer.from(JSON.stringify({ errors })));
        response.end('event: complete\ndata:\n\n');
        finish();
      },
    });
  }

  return {
    serve,
    get count() {
      return open.size;
    },
    close: () => open.forEach((finish) => finish()),
  };
}
