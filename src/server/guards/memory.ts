import { getHeapStatistics } from 'node:v8';
import { GraphQLError, type DocumentNode } from 'graphql';
import type { Operation } from '../../graphql/api.js';
import { documentBytes, valueBytes } from '../../graphql/documents/footprint.js';
import type { Gateway } from '../../graphql/gateway.js';
import type { Stop } from '../../support/stop.js';
import type { Telemetry } from '../../support/telemetry.js';

/** Smaller documents and variables are not counted, so ordinary operations are never refused. */
const largeBytes = 128 * 1024;

/**
 * Each limit bounds one operation. This bounds what all the large ones hold together, as a few hundred
 * that stay open or wait for the database would otherwise fill the heap.
 */
export function withMemoryBudget(gateway: Gateway, telemetry: Telemetry): Gateway {
  const budgetBytes = getHeapStatistics().heap_size_limit / 8;
  const holders = new Map<DocumentNode, number>();
  let heldBytes = 0;

  /** Gives the way to release, which may be called twice. */
  function hold({ document, variables }: Operation): Stop | 'small' | 'refused' {
    const [ofDocument, ofVariables] = [ifLarge(documentBytes(document)), ifLarge(valueBytes(variables))];
    if (ofDocument + ofVariables === 0) return 'small';
    // A document counts once, however many operations share it.
    const addedBytes = ofVariables + (holders.has(document) ? 0 : ofDocument);
    if (addedBytes > 0 && heldBytes >= budgetBytes) return 'refused';
    heldBytes += addedBytes;
    holders.set(document, (holders.get(document) ?? 0) + 1);
    let isHeld = true;
    return () => {
      if (!isHeld) return;
      isHeld = false;
      const others = holders.get(document)! - 1;
      heldBytes -= ofVariables + (others === 0 ? ofDocument : 0);
      if (others === 0) holders.delete(document);
      else holders.set(document, others);
    };
  }

  function refusal(): GraphQLError {
    telemetry.errorSent('LIMIT_EXCEEDED');
    return new GraphQLError(
      'The server has no room for another operation of this size. Send a smaller one, try again later, or give Node a larger heap.',
      { extensions: { code: 'LIMIT_EXCEEDED' } },
    );
  }

  return {
    get api() {
      return gateway.api;
    },
    prepare: (request, caller) => gateway.prepare(request, caller),
    execute(operation, requestId) {
      const release = hold(operation);
      if (release === 'refused') return Promise.resolve({ errors: [refusal()] });
      const result = gateway.execute(operation, requestId);
      return release === 'small' ? result : result.finally(release);
    },
    subscribe(operation, subscriber) {
      const release = hold(operation);
      if (release === 'small') return gateway.subscribe(operation, subscriber);
      if (release === 'refused') {
        subscriber.end([refusal().toJSON()]);
        return () => {};
      }
      const stop = gateway.subscribe(operation, {
        send: (payload) => subscriber.send(payload),
        get congested() {
          return subscriber.congested;
        },
        onDrain: (listener) => subscriber.onDrain(listener),
        end(errors) {
          release();
          subscriber.end(errors);
        },
      });
      return () => {
        release();
        stop();
      };
    },
  };
}

function ifLarge(bytes: number): number {
  return bytes >= largeBytes ? bytes : 0;
}
