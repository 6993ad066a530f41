import { once, setMaxListeners } from 'node:events';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import { createAuthenticator } from '../access/tokens.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Settings } from '../config/settings.js';
import type { Engine } from '../engine/engine.js';
import type { Gateway } from '../graphql/gateway.js';
import { ConfigError } from '../support/errors.js';
import type { Stop } from '../support/stop.js';
import type { Telemetry } from '../support/telemetry.js';
import type { TransportContext } from './context.js';
import { createGraphqlEndpoint } from './graphql-endpoint.js';
import { createOriginGuard } from './guards/origins.js';
import { createRateLimit } from './guards/rate.js';
import { createDispatcher } from './http/dispatcher.js';
import { HttpError, shuttingDown } from './http/http-error.js';
import { checkHostIsSafe, listenOn } from './http/listen.js';
import { mount } from './http/mount.js';
import { pathOf, type Route } from './http/route.js';
import type { AgentLink } from './mcp/over-stream.js';
import type { Metrics } from './observability/metrics.js';
import { createMetricsRoute, createReadyRoute, healthRoute } from './observability/routes.js';
import { createWebhookRoutes } from './webhooks/routes.js';

export interface TransportOptions {
  readonly gateway: Gateway;
  readonly settings: Settings;
  readonly telemetry: Telemetry;
  readonly mode: 'dev' | 'serve';
  readonly metrics: Metrics;
  /** For webhooks, which write to tables that the API may not expose. */
  readonly engine: Engine;
  catalog(): Catalog;
  isReady(): Promise<boolean>;
}

export interface Transports {
  readonly metrics: Metrics;
  /** Serves GraphQL under `path` on someone else's server, and leaves the rest of it alone. */
  attach(httpServer: Server, options?: { path?: string }): Stop;
  /** Starts a server with every route. `url` is the GraphQL address. */
  listen(options?: { port?: number; host?: string }): Promise<{ url: string; port: number }>;
  /** Speaks MCP with an agent on this machine, until its input closes. */
  serveAgent(link: AgentLink): Promise<void>;
  /** Ends subscriptions, lets requests in flight finish, and stops listening. */
  close(): Promise<void>;
}

const graphqlPath = '/graphql';
/** Under the 30 s after which most process managers kill. */
const drainMs = 20_000;
/** Above the 60 s of most load balancers, so that it is they who close an idle connection. */
const keepAliveTimeout = 65_000;

export function createTransports({
  gateway,
  settings,
  telemetry,
  mode,
  metrics,
  engine,
  catalog,
  isReady,
}: TransportOptions): Transports {
  const context: TransportContext = {
    gateway,
    settings,
    telemetry,
    authenticate: createAuthenticator(settings.jwt),
    admit: createRateLimit(settings.limits.requestsPerSecond),
  };
  const webhooks = createWebhookRoutes(context, engine, catalog);
  const guard = createOriginGuard(settings, mode);
  const dispatcher = createDispatcher(telemetry, settings.server.logLevel === 'debug');
  const endpoint = createGraphqlEndpoint(
    context,
    guard,
    dispatcher,
    settings.server.graphiql ?? mode === 'dev',
  );
  metrics.observeSockets(() => endpoint.connections);

  const unmounts: Stop[] = [];
  const ownServers: Server[] = [];
  let closed: Promise<void> | undefined;
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);

  // The MCP SDK is large, so it is loaded when the first agent comes.
  let mcpRoute: Promise<Route> | undefined;
  const mcp: Route = async (...exchange) => {
    mcpRoute ??= import('./mcp/over-http.js').then((http) =>
      http.createMcpRoute(context, guard, closing.signal),
    );
    return (await mcpRoute)(...exchange);
  };
  const serveAgent: Transports['serveAgent'] = async (link) =>
    (await import('./mcp/over-stream.js')).serveOverStream(context, link, closing.signal);

  const untilClosing =
    (route: Route): Route =>
    (...exchange) => {
      if (closing.signal.aborted) throw shuttingDown();
      return route(...exchange);
    };

  /** What `listen` serves besides GraphQL. */
  const routes = new Map<string, Route>([
    ['/', (_, response) => void response.writeHead(302, { location: graphqlPath }).end()],
    ['/healthz', healthRoute],
    ['/readyz', createReadyRoute(async () => !closed && (await isReady()) && !closed)],
    ['/metrics', createMetricsRoute(metrics, settings, guard)],
    ['/mcp', settings.mcp.http ? untilClosing(mcp) : mcpIsOff],
    ...webhooks.map(([path, route]): [string, Route] => [path, untilClosing(route)]),
  ]);

  const attach: Transports['attach'] = (httpServer, options = {}) => {
    if (typeof options !== 'object' || options === null)
      throw new ConfigError('attach takes its options as an object, such as { path: "/api/graphql" }.');
    const { path = graphqlPath } = options;
    if (closed) throw new ConfigError('This Viewtide is closed. Create another.');
    if (typeof httpServer?.closeAllConnections !== 'function') {
      throw new ConfigError(
        'attach takes a Node HTTP server: what Express returns from listen(), or fastify.server.',
      );
    }
    if (!/^\/[^?#\s]*$/.test(path))
      throw new ConfigError('The path to attach at must be like "/api/graphql".');
    const unmount = mount(httpServer, pathOf(path), endpoint);
    unmounts.push(unmount);
    return unmount;
  };

  const listen: Transports['listen'] = async ({
    port = settings.server.port,
    host = settings.server.host,
  } = {}) => {
    checkHostIsSafe(host, settings);
    const server = createServer({ keepAliveTimeout }, (request, response) =>
      dispatcher.run(routes.get(pathOf(request.url)) ?? notFound, request, response),
    );
    attach(server);
    const bound = await listenOn(server, port, host);
    server.on('error', (error) => telemetry.log.error({ err: error }, 'Cannot accept a connection'));
    ownServers.push(server);
    return { url: bound.origin + graphqlPath, port: bound.port };
  };

  async function close(): Promise<void> {
    closing.abort();
    await Promise.all([endpoint.close(), dispatcher.drain(drainMs)]);
    const stopped = ownServers.map((server) => once(server.close(), 'close'));
    for (const server of ownServers) server.closeAllConnections();
    for (const unmount of unmounts.toReversed()) unmount();
    await Promise.all(stopped);
  }

  return { metrics, attach, listen, serveAgent, close: () => (closed ??= close()) };
}

function mcpIsOff(): never {
  throw new HttpError(404, 'BAD_REQUEST', 'MCP over HTTP is off. Set mcp.http to true in the config.');
}

function notFound({ url }: IncomingMessage): never {
  if (url?.startsWith('/webhooks/'))
    throw new HttpError(404, 'BAD_REQUEST', 'There is no such webhook. Add it to "webhooks" in the config.');
  throw new HttpError(404, 'BAD_REQUEST', `Nothing is served at this path. GraphQL is at ${graphqlPath}.`);
}
