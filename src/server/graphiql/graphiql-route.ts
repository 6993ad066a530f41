import type { IncomingMessage } from 'node:http';
import type { TransportContext } from '../context.js';
import { send, type Route } from '../http/route.js';
import { exampleOperations } from './examples.js';
import { renewTabsScript } from './renew-tabs.js';

/** The page carries all that it needs. This holds it to that, and keeps other sites from framing it. */
const contentSecurityPolicy = [
  "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'",
  "frame-ancestors 'self'",
].join('; ');

export function asksForPage({ method, headers }: IncomingMessage): boolean {
  return method === 'GET' && headers.accept?.includes('text/html') === true;
}

const logo =
  '<svg width="32" height="24" fill="none" stroke="#0e9aa7" stroke-width="3" stroke-linecap="round">' +
  '<path d="M2 8q7-8 14 0t14 0M2 17q7-8 14 0t14 0"/></svg>';

/** GraphiQL's drag animation can move a tab from under the pointer as it is pressed, which loses the click. */
const steadyTabs = '<style>.graphiql-tab { transform: none !important }</style>';

export function createGraphiqlRoute({ gateway, settings }: TransportContext): Route {
  return async (request, response) => {
    const { renderGraphiQL } = await import('@graphql-yoga/render-graphiql');
    const examples = exampleOperations(gateway.api.schema);
    // Examples land in scripts unescaped. They hold only GraphQL names, which cannot end one.
    const options = {
      title: 'Viewtide',
      logo,
      // An event stream carries what is typed under Headers, and so the token.
      subscriptionsProtocol: settings.jwt ? ('SSE' as const) : ('WS' as const),
      defaultTabs: examples.map((query) => ({ query })),
      // Without this the first tab holds a welcome text. With it, the page ignores a query in its address.
      ...(!/[?&]query=[^&]/.test(request.url ?? '') && { query: examples[0]! }),
    };
    const page = renderGraphiQL(options).replace(
      '</title>',
      (end) => end + steadyTabs + renewTabsScript(examples),
    );
    send(response, 200, 'text/html; charset=utf-8', page, {
      'content-security-policy': contentSecurityPolicy,
      'cache-control': 'no-store',
    });
  };
}
