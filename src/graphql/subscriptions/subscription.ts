import { QueryFollower } from '../../live/queries/query-follower.js';
import type { LiveStats } from '../../live/stats.js';
import { StreamFollower } from '../../live/streams/stream-follower.js';
import { RequestError } from '../../support/errors.js';
import type { Stop } from '../../support/stop.js';
import type { Operation } from '../api.js';
import type { Subscriber } from '../gateway.js';
import type { Mask } from '../masking.js';
import type { Generation } from './generation.js';
import { followOwnField } from './own-field.js';

export interface Registry {
  readonly open: Set<Subscription>;
  readonly stats: LiveStats;
  readonly mask: Mask;
}

/** One subscriber's subscription, through every change of schema that leaves it valid. */
export class Subscription {
  #follower: QueryFollower | StreamFollower | undefined;
  #leave: Stop | undefined;

  constructor(
    private readonly registry: Registry,
    private readonly operation: Operation,
    private readonly subscriber: Subscriber,
  ) {
    registry.open.add(this);
  }

  start(generation: Generation): void {
    try {
      this.#enter(generation);
    } catch (error) {
      this.end(error);
    }
  }

  moveTo(generation: Generation): void {
    try {
      const [objection] = generation.objectionsTo(this.operation.document);
      if (objection) throw objection;
      this.#enter(generation);
    } catch (error) {
      const cause: unknown = error instanceof AggregateError ? error.errors[0] : error;
      const reason = cause instanceof Error ? ` ${cause.message}` : '';
      this.end(schemaChanged(reason));
    }
  }

  stop(): void {
    this.registry.open.delete(this);
    this.#leave?.();
    this.#follower?.stop();
  }

  /** With no error it completes. */
  end(error?: unknown): void {
    if (!this.registry.open.has(this)) return;
    this.stop();
    const errors: unknown[] = error instanceof AggregateError ? error.errors : [error];
    this.subscriber.end(
      error === undefined ? undefined : errors.map((each) => this.registry.mask(each).toJSON()),
    );
  }

  #enter(generation: Generation): void {
    const { operation, subscriber, registry } = this;
    const entrance = generation.entranceFor(operation);
    if (entrance.kind === 'own field') {
      this.#leave ??= followOwnField(
        generation.api,
        operation,
        subscriber,
        registry.mask,
        this.end.bind(this),
      );
    } else if (entrance.kind === 'query') {
      this.#follower ??= new QueryFollower(subscriber, registry.stats, this.end.bind(this));
      if (!(this.#follower instanceof QueryFollower))
        throw new Error('The field is no longer a change stream.');
      this.#leave?.();
      this.#leave = entrance.join(this.#follower);
    } else {
      this.#follower ??= new StreamFollower(subscriber, registry.stats, entrance.after, this.end.bind(this));
      if (!(this.#follower instanceof StreamFollower)) throw new Error('The field is now a change stream.');
      this.#follower.follow(entrance.join);
    }
  }
}

function schemaChanged(reason: string): RequestError {
  return new RequestError(
    'SCHEMA_CHANGED',
    `The database's schema changed, and this subscription is no longer valid.${reason} Mend it and subscribe again.`,
  );
}
