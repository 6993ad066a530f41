import { ApolloClient, InMemoryCache } from '@apollo/client';
import { GraphQLWsLink } from '@apollo/client/link/subscriptions';
import { Client, subscriptionExchange } from '@urql/core';
import { cacheExchange } from '@urql/exchange-graphcache';
import { parse } from 'graphql';
import { onTestFinished } from 'vitest';
import WebSocket from 'ws';
import { Queue, socketClient } from '../support/clients.js';

// Apollo's link reads this global, which Node has only from version 22.
globalThis.WebSocket ??= WebSocket;

export const tasksSql = `CREATE TABLE task (id int PRIMARY KEY, list text NOT NULL, title text)`;

export const Tasks = parse(`subscription Tasks($list: String!, $after: String, $snapshot: Boolean = true) {
  task_changes(where: { list: { _eq: $list } }, after: $after, snapshot: $snapshot) {
    reset cursor inserted { id title } updated { id title } deleted { id }
  }
}`);

/** A graphql-ws client that retries at once, and notes what it is sent. */
export function openSocket(url, options = {}) {
  const received = [];
  const socket = socketClient(url, undefined, {
    retryAttempts: Infinity,
    shouldRetry: () => true,
    retryWait: () => new Promise((resolve) => setTimeout(resolve, 20)),
    ...options,
  });
  socket.on('message', (message) => message.type === 'next' && received.push(message.payload));
  onTestFinished(() => Promise.resolve(socket.dispose()).catch(() => {}));
  return Object.assign(socket, { received });
}

export function urqlOver(socket, ...exchanges) {
  const forwardSubscription = (request) => ({
    subscribe: (sink) => ({ unsubscribe: socket.subscribe(request, sink) }),
  });
  return new Client({
    url: 'unused',
    exchanges: [...exchanges, subscriptionExchange({ enableAllOperations: true, forwardSubscription })],
  });
}

export const clientKinds = {
  'graphql-ws': (socket) => socket,
  Apollo: (socket) => ({
    socket,
    apollo: new ApolloClient({ link: new GraphQLWsLink(socket), cache: new InMemoryCache() }),
  }),
  urql: (socket) => ({ socket, urql: urqlOver(socket) }),
  'urql with Graphcache': (socket) => ({
    socket,
    urql: urqlOver(socket, cacheExchange({ keys: { task_changes_batch: () => null } })),
  }),
};

/** Every state of a list, until the test ends. */
export function statesOf(list) {
  const states = new Queue<ReturnType<typeof JSON.parse>>();
  const leave = list.subscribe((state) => states.push(state));
  onTestFinished(leave);
  return Object.assign(states, { leave });
}

export const titlesOf = ({ rows }) => rows.map(({ title }) => title).sort();

/** A value of `task.list` that no other test uses. */
export const newList = () => crypto.randomUUID();

let lastId = 0;
export async function addTasks(app, list, ...titles) {
  const ids = titles.map(() => ++lastId);
  await app.sql('INSERT INTO task SELECT id, $1, title FROM unnest($2::int[], $3::text[]) AS t (id, title)', [
    list,
    ids,
    titles,
  ]);
  return ids;
}
