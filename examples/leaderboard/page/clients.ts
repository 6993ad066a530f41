import { ApolloClient, InMemoryCache } from '@apollo/client';
import { GraphQLWsLink } from '@apollo/client/link/subscriptions';
import { createClient } from 'graphql-ws';
import { typePolicies } from '../../../schema/cache';

export const socket = createClient({
  url: `${location.origin.replace(/^http/, 'ws')}/graphql`,
  // The defaults give up when the server is down, which it is during every restart.
  shouldRetry: () => true,
  retryAttempts: Infinity,
  retryWait: () => new Promise((resolve) => setTimeout(resolve, 500 + Math.random() * 1000)),
});

export const apollo = new ApolloClient({
  link: new GraphQLWsLink(socket),
  cache: new InMemoryCache({ typePolicies }),
});
