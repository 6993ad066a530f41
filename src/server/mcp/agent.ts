import type { GraphQLFormattedError } from 'graphql';
import type { Caller } from '../../access/caller.js';
import { permitsOf } from '../../access/grants.js';
import type { Entity } from '../../catalog/model.js';
import type { Settings } from '../../config/settings.js';
import type { Gateway, OperationRequest, Prepared } from '../../graphql/gateway.js';
import { isConstant } from '../../plan/filter.js';
import { RequestError } from '../../support/errors.js';
import type { Stop } from '../../support/stop.js';
import { didYouMean } from '../../support/suggest.js';
import type { TransportContext } from '../context.js';
import { atExpiry } from '../expiry.js';

export type Data = Record<string, unknown>;

/** An operation's own errors, already masked and counted. */
export class OperationFailure extends Error {
  constructor(readonly errors: readonly GraphQLFormattedError[]) {
    super(errors.map(({ message }) => message).join('\n'));
  }
}

/** One caller's way to the API. It offers only GraphQL operations, so that no tool can miss a rule or a limit. */
export class Agent {
  readonly settings: Settings['mcp'];

  constructor(
    private readonly context: TransportContext,
    readonly caller: Caller,
    settings: Settings['mcp'],
    private readonly requestId?: string,
  ) {
    // A read asks for one row beyond its page, and that must fit limits.rows too.
    const maxRows = Math.max(1, Math.min(settings.maxRows, context.settings.limits.rows - 1));
    this.settings = { ...settings, maxRows };
  }

  get api(): Gateway['api'] {
    return this.context.gateway.api;
  }

  entity(name: string): Entity {
    const entity = this.api.model.entities.find((candidate) => candidate.name === name);
    if (entity) return entity;
    const names = this.entities().map((candidate) => candidate.name);
    const cure = didYouMean(name.slice(0, 100), names) || ' Call list_relations for their names.';
    throw new RequestError(
      'BAD_USER_INPUT',
      `There is no relation ${JSON.stringify(name.slice(0, 100))}.${cure}`,
    );
  }

  /** Those that are of any use to this caller. */
  entities(): Entity[] {
    return this.api.model.entities.filter(
      (entity) =>
        this.mayRead(entity) ||
        (this.settings.writes && permitsOf(entity, 'insert', this.caller.claims).length > 0),
    );
  }

  mayRead({ relation }: Entity): boolean {
    return !isConstant(this.api.selectRule(relation, this.caller), false);
  }

  /** Runs a query or a mutation, whose result may hold both data and errors. */
  async execute(request: OperationRequest): Promise<{ data: Data; errors?: GraphQLFormattedError[] }> {
    const { kind, operation } = this.#prepare(request);
    if (kind === 'subscription')
      throw new RequestError('UNSUPPORTED', 'A tool call cannot hold a subscription. Call wait_for_changes.');
    if (kind === 'mutation' && !this.settings.writes)
      throw new RequestError('FORBIDDEN', 'Writes are off for agents. Set mcp.writes to true in the config.');
    const result = await this.context.gateway.execute(operation, this.requestId);
    const errors = result.errors?.map((error) => error.toJSON());
    if (!result.data) throw new OperationFailure(errors ?? []);
    return { data: result.data, ...(errors && { errors }) };
  }

  /** The value of the field aliased `result`. */
  async run<T>(request: OperationRequest): Promise<T> {
    const { data, errors } = await this.execute(request);
    if (errors) throw new OperationFailure(errors);
    return data['result'] as T;
  }

  /** Hands on each value of the field aliased `result`. Neither listener is called before this returns, or after the stop. */
  subscribe<T>(request: OperationRequest, onValue: (value: T) => void, onEnd: (error: Error) => void): Stop {
    const { operation } = this.#prepare(request);
    let open = true;
    const later = (call: () => void): void => queueMicrotask(() => open && call());
    const end = (error: Error): void =>
      later(() => {
        stop();
        onEnd(error);
      });
    const leave = this.context.gateway.subscribe(operation, {
      congested: false,
      onDrain: () => () => {},
      send(payload) {
        const { data, errors } = JSON.parse(payload.toString()) as {
          data: Data;
          errors?: GraphQLFormattedError[];
        };
        if (errors) end(new OperationFailure(errors));
        else later(() => onValue(data['result'] as T));
      },
      end: (errors) =>
        end(
          errors
            ? new OperationFailure(errors)
            : new RequestError('UNAVAILABLE', 'The server is shutting down. Try again.'),
        ),
    });
    const expiry = atExpiry(this.caller, () =>
      end(new RequestError('UNAUTHENTICATED', 'The token has expired. Get a new one.')),
    );
    function stop(): void {
      open = false;
      clearTimeout(expiry);
      leave();
    }
    return stop;
  }

  #prepare(request: OperationRequest): Exclude<Prepared, { kind: 'invalid' }> {
    const prepared = this.context.gateway.prepare(request, this.caller);
    if (prepared.kind !== 'invalid') return prepared;
    for (const { extensions } of prepared.errors)
      this.context.telemetry.errorSent(String(extensions['code']));
    throw new OperationFailure(prepared.errors.map((error) => error.toJSON()));
  }
}
