import { OWN_SCHEMA, type Subscription } from '../relation.js';
import type { StoredObject } from './inventory.js';
import { readTableDefinition } from './table-definition.js';

export function isOwnSubscription({ type, schema }: StoredObject): boolean {
  return type === 'subscription' && schema === OWN_SCHEMA;
}

/** No catalog column has the retention before 3.0, so it is read from the text that `push` wrote. */
export function toSubscription({ id, name, definition }: StoredObject): Subscription {
  const seconds = /retention = '(\d+) seconds'/.exec(definition)?.[1] ?? 0;
  return { id, name, retentionMs: Number(seconds) * 1000 };
}

export function subscriptionOf(
  inventory: readonly StoredObject[],
  relation: StoredObject,
): Subscription | null {
  const stored = inventory.find((each) => isOwnSubscription(each) && each.uses.includes(relation.id));
  const subscription = stored && toSubscription(stored);
  return subscription?.retentionMs ? subscription : null;
}

/** Why no subscription can tell its changes; null where one can. */
export function whyNoLog({ type, definition }: StoredObject): string | null {
  if (type === 'materialized view') return null;
  if (type !== 'table') return 'only a table or a materialized view has a change log';
  return readTableDefinition(definition).expiresRows ? 'a table with a TTL writes no change log' : null;
}
