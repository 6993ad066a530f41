import type { GraphQLFormattedError } from 'graphql';
import { isParsed, textOf, type AnyDocument } from './documents.js';

/** What is used of a graphql-ws client. */
export interface SocketClient {
  on(event: 'connecting' | 'closed' | 'error', listener: (event: unknown) => void): () => void;
  subscribe(payload: { query: string; variables: Record<string, unknown> }, sink: Sink): () => void;
}

/**
 * A graphql-ws client, alone or with the Apollo or urql client that subscribes through it. Those two
 * hide reconnections, at which the socket would repeat a stale cursor, so it must be named as well.
 */
export type LiveClient =
  | SocketClient
  | { readonly socket: SocketClient; readonly apollo: { subscribe(options: never): unknown } }
  | { readonly socket: SocketClient; readonly urql: { executeSubscription(request: never): unknown } };

export interface Result {
  readonly data?: Record<string, unknown> | null | undefined;
  readonly errors?: readonly GraphQLFormattedError[] | undefined;
}

export interface Sink {
  next(result: Result): void;
  error(error: unknown): void;
  complete(): void;
}

/** Apollo and urql each wrap GraphQL errors and network errors in one. */
interface WrappedResult extends Result {
  readonly error?: { errors?: Result['errors']; graphQLErrors?: Result['errors'] };
}

interface Observable {
  subscribe(observer: object): { unsubscribe(): void };
}

/** urql's own keys are hashes, and never a fraction. */
let lastUrqlKey = 0.5;

export function socketOf(client: LiveClient): SocketClient {
  const socket = 'socket' in client ? client.socket : client;
  if (typeof (socket as Partial<SocketClient> | undefined)?.on === 'function') return socket;
  throw new TypeError('Give a graphql-ws client, { apollo, socket } or { urql, socket }.');
}

/** What stays the same when `{ apollo, socket }` is written out on every render. */
export function identityOf(client: LiveClient): object {
  return 'apollo' in client ? client.apollo : 'urql' in client ? client.urql : client;
}

/** Starts a subscription that is shared with no other: one who joined midway would miss its start. */
export function subscribe(
  client: LiveClient,
  query: AnyDocument,
  variables: Record<string, unknown>,
  sink: Sink,
): () => void {
  if (!('socket' in client)) return client.subscribe({ query: textOf(query), variables }, sink);
  if (!isParsed(query)) throw new TypeError('Apollo and urql need a parsed document. Use gql or codegen.');

  const next = ({ data, errors, error }: WrappedResult): void => {
    const found = errors ?? error?.errors ?? error?.graphQLErrors;
    if (error && !found?.length) sink.error(error);
    else sink.next({ data, errors: found });
  };
  let subscription: { unsubscribe(): void };
  if ('apollo' in client) {
    const options = { fetchPolicy: 'no-cache', errorPolicy: 'all', context: { queryDeduplication: false } };
    const results = client.apollo.subscribe({ query, variables, ...options } as never) as Observable;
    subscription = results.subscribe({ ...sink, next, error: (error: object) => next({ error }) });
  } else {
    // A wonka source: it is called with [talkback] at the start, [result] for each one, and 0 at the end.
    const source = client.urql.executeSubscription({ key: ++lastUrqlKey, query, variables } as never);
    let talkback: ((close: 1) => void) | undefined;
    (source as (onSignal: (signal: 0 | { tag: 0 | 1; 0: never }) => void) => void)((signal) => {
      if (signal === 0) sink.complete();
      else if (signal.tag === 0) talkback = signal[0];
      else next(signal[0]);
    });
    subscription = { unsubscribe: () => talkback?.(1) };
  }
  return () => subscription.unsubscribe();
}
