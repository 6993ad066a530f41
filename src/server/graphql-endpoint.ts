import type { TransportContext } from './context.js';
import { asksForPage, createGraphiqlRoute } from './graphiql/graphiql-route.js';
import { withMemoryBudget } from './guards/memory.js';
import type { OriginGuard } from './guards/origins.js';
import type { Dispatcher } from './http/dispatcher.js';
import { createAnswer } from './http/exchange.js';
import { createGraphqlRoute } from './http/graphql-route.js';
import { shuttingDown, toHttpError } from './http/http-error.js';
import { refuseUpgrade, type Endpoint } from './http/mount.js';
import type { Route } from './http/route.js';
import { createSockets } from './sockets/sockets.js';
import { createEventStreams } from './sse.js';

export interface GraphqlEndpoint extends Endpoint {
  /** Open WebSockets and event streams. */
  readonly connections: number;
  /** Refuses new work and ends subscriptions. Requests in flight go on. */
  close(): Promise<void>;
}

/** Everything at the GraphQL address: HTTP, event streams, WebSockets and GraphiQL, behind one guard. */
export function createGraphqlEndpoint(
  shared: TransportContext,
  guard: OriginGuard,
  dispatcher: Dispatcher,
  servesGraphiql: boolean,
): GraphqlEndpoint {
  const context = { ...shared, gateway: withMemoryBudget(shared.gateway, shared.telemetry) };
  const openConnections = (): number => sockets.count + streams.count;
  const sockets = createSockets(context, openConnections);
  const streams = createEventStreams(context, openConnections);
  let closing = false;

  const answer = createAnswer(context, (operation, response) => {
    if (closing) throw shuttingDown();
    if (!response.destroyed) streams.serve(operation, response);
  });
  const graphql = createGraphqlRoute(context, answer);
  const graphiql = createGraphiqlRoute(context);

  const route: Route = (request, response, requestId) => {
    if (!guard.open(request, response)) return;
    if (closing) throw shuttingDown();
    return (servesGraphiql && asksForPage(request) ? graphiql : graphql)(request, response, requestId);
  };

  return {
    request: (request, response) => dispatcher.run(route, request, response),
    webSocket(request, socket, head) {
      try {
        guard.check(request);
        if (closing) throw shuttingDown();
      } catch (error) {
        const refusal = toHttpError(error);
        context.telemetry.errorSent(refusal.code);
        return refuseUpgrade(socket, refusal);
      }
      sockets.upgrade(request, socket, head);
    },
    get connections() {
      return openConnections();
    },
    close() {
      closing = true;
      streams.close();
      return sockets.close();
    },
  };
}
