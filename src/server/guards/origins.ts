import type { IncomingMessage, ServerResponse } from 'node:http';
import { isIP } from 'node:net';
import type { Settings } from '../../config/settings.js';
import { HttpError } from '../http/http-error.js';
import { isLoopback } from './addresses.js';

/** Keeps other sites' pages, and strangers where there is no `jwt`, away from the server. */
export interface OriginGuard {
  /** Throws a 403 for a request or an upgrade that may not be served. */
  check(request: IncomingMessage): void;
  /** Checks, and sets the CORS headers. False where the request was a preflight, now answered. */
  open(request: IncomingMessage, response: ServerResponse): boolean;
}

export const openServerCure = 'Set jwt in the config, or set server.allowAnonymous to true to let anyone in.';

export function createOriginGuard({ jwt, server }: Settings, mode: 'dev' | 'serve'): OriginGuard {
  const origins = new Set(server.corsOrigins?.map(normalizeOrigin));
  const hosts = new Set([server.host, ...(server.allowedHosts ?? [])].map((host) => host.toLowerCase()));

  /** A page can point its own name at 127.0.0.1, and is then of the same origin. It cannot do so with an address. */
  function checkHost({ headers, socket }: IncomingMessage): void {
    if (!server.allowAnonymous && !isLoopback(socket.localAddress ?? 'localhost')) {
      throw forbidden(`This server has no jwt, so it answers only on loopback. ${openServerCure}`);
    }
    const host = (headers.host ?? 'localhost').replace(/:\d*$/, '').toLowerCase();
    if (hosts.has(host) || hosts.has('*') || isIP(host.replace(/^\[(.*)\]$/, '$1')) || isLoopback(host))
      return;
    throw forbidden(`The host ${JSON.stringify(host)} is not allowed. Add it to server.allowedHosts.`);
  }

  function isAllowed(origin: string, { headers }: IncomingMessage): boolean {
    if (origins.has('*') || origins.has(origin) || headers['sec-fetch-site'] === 'same-origin') return true;
    if (!URL.canParse(origin)) return false;
    const { host, hostname } = new URL(origin);
    if (host === headers.host?.toLowerCase()) return true;
    if (server.trustProxy && host === headers['x-forwarded-host']) return true;
    return mode === 'dev' && isLoopback(hostname);
  }

  function check(request: IncomingMessage): void {
    if (!jwt) checkHost(request);
    const { origin } = request.headers;
    if (origin === undefined || isAllowed(origin, request)) return;
    throw forbidden(`The origin ${JSON.stringify(origin)} is not allowed. Add it to server.corsOrigins.`);
  }

  function open(request: IncomingMessage, response: ServerResponse): boolean {
    response.setHeader('vary', 'Origin, Accept, Authorization');
    check(request);
    const { origin } = request.headers;
    if (origin === undefined) return true;
    response.setHeader('access-control-allow-origin', origin);
    response.setHeader('access-control-expose-headers', 'x-request-id, retry-after');
    if (!origins.has('*')) response.setHeader('access-control-allow-credentials', 'true');
    if (request.method !== 'OPTIONS') return true;
    response.writeHead(204, {
      // DELETE ends an MCP session.
      'access-control-allow-methods': 'GET, POST, DELETE',
      'access-control-allow-headers': request.headers['access-control-request-headers'] ?? '',
      'access-control-max-age': '600',
    });
    response.end();
    return false;
  }

  return { check, open };
}

/** As a browser spells it: lower case, with no default port and no slash. */
function normalizeOrigin(origin: string): string {
  if (!URL.canParse(origin)) return origin;
  const { protocol, host } = new URL(origin);
  return `${protocol}//${host.toLowerCase()}`;
}

function forbidden(message: string): HttpError {
  return new HttpError(403, 'FORBIDDEN', message);
}
