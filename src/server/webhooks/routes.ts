import { anonymous } from '../../access/caller.js';
import type { Catalog } from '../../catalog/catalog.js';
import { DatabaseError } from '../../engine/driver.js';
import type { Engine } from '../../engine/engine.js';
import { hasCode, RequestError } from '../../support/errors.js';
import type { TransportContext } from '../context.js';
import { clientAddress } from '../guards/addresses.js';
import { readBody } from '../http/body.js';
import { HttpError } from '../http/http-error.js';
import { send, type Route } from '../http/route.js';
import { payloadOf } from './payload.js';
import { storeDelivery } from './store.js';
import { findTarget, type Target } from './target.js';
import { readVerified } from './verify.js';

/**
 * A route for each webhook, by path. The sender's secret stands in for the access rules and the origin guard.
 * Throws a ConfigError for a webhook that does not fit the present catalog.
 */
export function createWebhookRoutes(
  { settings, telemetry, admit }: TransportContext,
  engine: Engine,
  catalog: () => Catalog,
): [path: string, route: Route][] {
  const { limits, server } = settings;

  return Object.entries(settings.webhooks).map(([name, { verify }]) => {
    let known = { catalog: catalog(), target: findTarget(name, catalog(), settings) };

    function presentTarget(): Target {
      try {
        if (known.catalog !== catalog())
          known = { catalog: catalog(), target: findTarget(name, catalog(), settings) };
        return known.target;
      } catch (cause) {
        throw tableNotReady(cause);
      }
    }

    const route: Route = async (request, response) => {
      if (request.method !== 'POST')
        throw new HttpError(405, 'BAD_REQUEST', 'Send a delivery with POST.', { allow: 'POST' });
      admit(anonymous, clientAddress(request, server));
      const { headers } = request;
      const body = await readVerified(verify, headers, () => readBody(request, limits.bodyBytes));
      const json = payloadOf(body, headers, limits);
      const startedMs = performance.now();
      const stored = await storeDelivery(engine, presentTarget(), json, headers).catch((error: unknown) => {
        throw isPassing(error) ? tableNotReady(error) : error;
      });
      telemetry.requestDone('mutation', performance.now() - startedMs);
      send(response, 200, 'application/json; charset=utf-8', JSON.stringify({ stored }));
    };
    return [`/webhooks/${encodeURIComponent(name)}`, route];
  });
}

/** Class 54 is a value too large for the database, such as a key for its index, and no retry helps. */
function isPassing(error: unknown): boolean {
  if (!hasCode(error, 'LIMIT_EXCEEDED')) return hasCode(error, 'SCHEMA_CHANGED');
  return !(error.cause instanceof DatabaseError && error.cause.sqlState.startsWith('54'));
}

/** The delivery is not at fault, so its sender must hear a status that it retries. */
function tableNotReady(cause: unknown): RequestError {
  const message =
    "This webhook's table has changed or is busy, and nothing was stored. Try again; the server's log has the cause.";
  return new RequestError('UNAVAILABLE', message, { cause });
}
