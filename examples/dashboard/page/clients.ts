import { Client, subscriptionExchange } from '@urql/core';
import { cacheExchange } from '@urql/exchange-graphcache';
import { createClient } from 'graphql-ws';
import { keys } from '../../../schema/dashboard/cache';
import type { Tenant } from '../tenants';

/** A socket and a cache for one tenant, so that a switch carries nothing over. Both start when first used. */
export function clientsFor(tenant: Tenant) {
  const socket = createClient({
    url: `${location.origin.replace(/^http/, 'ws')}/graphql`,
    // Called for each connection, so one that was closed for an expired token returns with a new one.
    async connectionParams() {
      const token = await fetch(`/token/${tenant}`).then((response) => response.text());
      return { authorization: `Bearer ${token}` };
    },
    shouldRetry: () => true,
    retryAttempts: Infinity,
    retryWait: () => new Promise((resolve) => setTimeout(resolve, 200 + Math.random() * 800)),
  });

  const urql = new Client({
    url: '/graphql',
    exchanges: [
      cacheExchange({ keys }),
      subscriptionExchange({
        enableAllOperations: true,
        forwardSubscription: (request) => ({
          subscribe: (sink) => ({
            unsubscribe: socket.subscribe({ ...request, query: request.query! }, sink),
          }),
        }),
      }),
    ],
  });
  return { urql, socket };
}
