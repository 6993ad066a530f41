import type { Settings } from '../../config/settings.js';
import { RequestError } from '../../support/errors.js';
import type { OriginGuard } from '../guards/origins.js';
import { send, type Route } from '../http/route.js';
import { bearerOf, isSameSecret } from '../secrets.js';
import type { Metrics } from './metrics.js';

const plainText = 'text/plain; charset=utf-8';
const uncached = { 'cache-control': 'no-store' };

export const healthRoute: Route = (_, response) => send(response, 200, plainText, 'ok\n', uncached);

export function createReadyRoute(isReady: () => Promise<boolean>): Route {
  return async (_, response) => {
    const ready = await isReady();
    send(response, ready ? 200 : 503, plainText, ready ? 'ready\n' : 'not ready\n', uncached);
  };
}

export function createMetricsRoute(metrics: Metrics, { jwt, server }: Settings, guard: OriginGuard): Route {
  const { metricsToken, publicMetrics = !jwt && !metricsToken } = server;

  return async (request, response) => {
    guard.check(request);
    if (!publicMetrics) {
      if (!metricsToken) {
        throw new RequestError(
          'FORBIDDEN',
          'Metrics are private. Set server.metricsToken or server.publicMetrics.',
        );
      }
      if (!isSameSecret(bearerOf(request.headers), metricsToken)) {
        throw new RequestError('UNAUTHENTICATED', 'Send server.metricsToken as "Authorization: Bearer …".');
      }
    }
    send(response, 200, metrics.registry.contentType, await metrics.render(), uncached);
  };
}
