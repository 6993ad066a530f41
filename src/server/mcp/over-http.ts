import cluster from 'node:cluster';
import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { TransportContext } from '../context.js';
import { clientAddress } from '../guards/addresses.js';
import { checkJsonSize } from '../guards/json.js';
import type { OriginGuard } from '../guards/origins.js';
import { admitCaller } from '../http/admit-caller.js';
import { readBody } from '../http/body.js';
import { HttpError, shuttingDown } from '../http/http-error.js';
import type { Route } from '../http/route.js';
import { Agent } from './agent.js';
import { HttpSession } from './http-session.js';

/** Past this, newcomers get no session, and can still call every tool. */
const maxSessions = 1000;

/**
 * Streamable HTTP. A session lives in one process, and only resource subscriptions need one. So any other
 * request is answered whether or not its session is known here: after a restart, or behind a load balancer.
 */
export function createMcpRoute(context: TransportContext, guard: OriginGuard, closing: AbortSignal): Route {
  const { limits, server, mcp } = context.settings;
  const sessions = new Map<string, HttpSession>();
  // Workers share a port, so nothing could bring a client back to the same one.
  const keepsSessions = !cluster.isWorker;
  let openRequests = 0;
  closing.addEventListener('abort', () => sessions.forEach((session) => session.endStream()));

  async function readMessage(request: IncomingMessage): Promise<{ method?: unknown } | null> {
    const body = await readBody(request, limits.bodyBytes);
    checkJsonSize(body, limits);
    try {
      return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(body)) as object | null;
    } catch {
      throw new HttpError(
        400,
        'BAD_REQUEST',
        'The body is not valid JSON. Send a JSON-RPC message in UTF-8.',
      );
    }
  }

  function sessionFor(agent: Agent, request: IncomingMessage, method: unknown): HttpSession {
    if (method === 'initialize' && keepsSessions && sessions.size < maxSessions) {
      const id = randomUUID();
      sessions.set(id, new HttpSession(context, agent, closing, id, () => sessions.delete(id)));
      return sessions.get(id)!;
    }
    const id = request.headers['mcp-session-id'];
    const known = sessions.get(String(id));
    if (known?.belongsTo(agent.caller)) return known;
    if (id !== undefined && (request.method !== 'POST' || method === 'resources/subscribe'))
      throw new HttpError(404, 'BAD_REQUEST', 'This server does not know the session. Start a new one.');
    if (request.method !== 'POST')
      throw new HttpError(405, 'BAD_REQUEST', 'Without a session, MCP takes only POST.', { allow: 'POST' });
    return new HttpSession(context, agent, closing);
  }

  return async (request, response, requestId) => {
    response.setHeader('cache-control', 'no-store');
    if (!guard.open(request, response)) return;
    if (request.headers.origin) response.appendHeader('access-control-expose-headers', 'mcp-session-id');
    const agent = new Agent(context, await admitCaller(context, request), mcp, requestId);
    const message = request.method === 'POST' ? await readMessage(request) : undefined;
    // Each message of a batch is a request, and the first has been counted.
    for (let left = Array.isArray(message) ? message.length - 1 : 0; left > 0; left--)
      context.admit(agent.caller, clientAddress(request, server));
    if (closing.aborted) throw shuttingDown();
    if (response.closed) return;
    if (openRequests >= limits.sockets) {
      const advice = 'Try again later, or raise limits.sockets.';
      throw new HttpError(
        503,
        'LIMIT_EXCEEDED',
        `This server has ${limits.sockets} open MCP requests. ${advice}`,
      );
    }
    const session = sessionFor(agent, request, message?.method);
    openRequests++;
    response.once('close', () => openRequests--);
    await session.serve(agent, request, response, message);
  };
}
