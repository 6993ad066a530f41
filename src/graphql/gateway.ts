import type { ExecutionResult, GraphQLError, GraphQLFormattedError } from 'graphql';
import type { Caller } from '../access/caller.js';
import type { Sink } from '../live/sink.js';
import type { Stop } from '../support/stop.js';
import type { Api, Operation } from './api.js';

/** An operation as it arrives. */
export interface OperationRequest {
  readonly query: string;
  readonly operationName?: string | null | undefined;
  readonly variables?: Readonly<Record<string, unknown>> | null | undefined;
}

export interface Subscriber extends Sink {
  /** Ends the subscription, with errors that are safe to send or with none. Nothing follows it. */
  end(errors?: readonly GraphQLFormattedError[]): void;
}

export type Prepared =
  | { readonly kind: 'query' | 'mutation' | 'subscription'; readonly operation: Operation }
  | { readonly kind: 'invalid'; readonly errors: readonly GraphQLError[] };

/** The one door for every transport, so that none can miss a rule or a limit. */
export interface Gateway {
  /** Replaced when the database's schema changes. */
  readonly api: Api;
  /** Parses, validates and checks the limits. Cached by the query's text. */
  prepare(request: OperationRequest, caller: Caller): Prepared;
  /** Runs a prepared query or mutation. Errors are masked, logged and counted. Never rejects. */
  execute(operation: Operation, requestId?: string): Promise<ExecutionResult>;
  /** Starts a prepared subscription. It may call `subscriber` before it returns. */
  subscribe(operation: Operation, subscriber: Subscriber): Stop;
}
