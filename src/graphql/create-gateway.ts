import type { Limits } from '../config/limits.js';
import type { Services } from '../live/services.js';
import { emptyStats, type LiveStats } from '../live/stats.js';
import type { Telemetry } from '../support/telemetry.js';
import { getOperationAST } from 'graphql';
import type { Api } from './api.js';
import { createPreparer } from './documents/preparer.js';
import type { Gateway } from './gateway.js';
import { createMask } from './masking.js';
import { Generation } from './subscriptions/generation.js';
import { Subscription, type Registry } from './subscriptions/subscription.js';

/** One catalog's API, and what its subscriptions run on. */
export interface Edition {
  readonly api: Api;
  readonly services: Services;
}

export interface OwnedGateway extends Gateway {
  /** Moves every subscription that is still valid, and ends the others with SCHEMA_CHANGED. */
  replace(edition: Edition): void;
  stats(): LiveStats;
  /** Completes every subscription that is still open. */
  close(): void;
}

export function createGateway(
  first: Edition,
  limits: Limits,
  telemetry: Telemetry,
  showsCauses: boolean,
): OwnedGateway {
  const mask = createMask(telemetry, showsCauses);
  const registry: Registry = { open: new Set(), stats: emptyStats(), mask };
  let generation = new Generation(first.api, first.services, mask);
  let prepare = createPreparer(first.api.schema, limits);

  return {
    get api() {
      return generation.api;
    },
    prepare: (request, caller) => prepare(request, caller),
    async execute(operation, requestId) {
      const startedMs = performance.now();
      const result = await generation.api.execute(operation);
      const kind = getOperationAST(operation.document, operation.operationName)?.operation;
      telemetry.requestDone(kind === 'mutation' ? 'mutation' : 'query', performance.now() - startedMs);
      return result.errors
        ? { ...result, errors: result.errors.map((error) => mask(error, requestId)) }
        : result;
    },
    subscribe(operation, subscriber) {
      const subscription = new Subscription(registry, operation, subscriber);
      subscription.start(generation);
      return subscription.stop.bind(subscription);
    },
    replace({ api, services }) {
      generation = new Generation(api, services, mask);
      prepare = createPreparer(api.schema, limits);
      for (const subscription of registry.open) subscription.moveTo(generation);
    },
    stats: () => ({ ...registry.stats, subscribers: registry.open.size, cohorts: generation.cohorts }),
    close() {
      for (const subscription of registry.open) subscription.end();
    },
  };
}
