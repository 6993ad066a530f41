import type { IncomingMessage } from 'node:http';
import type { Gateway } from '../../graphql/gateway.js';
import { send, type Route } from '../http/route.js';
import { exampleOperations } from './examples.js';

/** The page carries all that it needs. This holds it to that, and keeps other sites from framing it. */
const contentSecurityPolicy = [
  "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'",
  "frame-ancestors 'self'",
].join('; ');

export function asksForPage({ method, headers }: IncomingMessage): boolean {
  return method === 'GET' && headers.accept?.includes('text/html') === true;
}

export function createGraphiqlRoute(gateway: Gateway): Route {
  return async (_, response) => {
    const { renderGraphiQL } = await import('@graphql-yoga/render-graphiql');
    // The options land in a script unescaped. Examples hold only GraphQL names, which cannot end one.
    const page = renderGraphiQL({
      title: 'Viewtide',
      logo: 'Viewtide',
      subscriptionsProtocol: 'WS',
      defaultTabs: exampleOperations(gateway.api.schema).map((query) => ({ query })),
    });
    send(response, 200, 'text/html; charset=utf-8', page, {
      'content-security-policy': contentSecurityPolicy,
      'cache-control': 'no-store',
    });
  };
}
