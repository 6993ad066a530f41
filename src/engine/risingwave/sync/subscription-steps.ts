import { relationSettings, type Settings } from '../../../config/settings.js';
import { qualify } from '../../../sql/identifiers.js';
import { rootCause, says } from '../errors.js';
import { sqlNameOf, type StoredObject } from '../introspection/inventory.js';
import { isOwnSubscription, toSubscription, whyNoLog } from '../introspection/subscriptions.js';
import { OWN_SCHEMA } from '../relation.js';
import { command } from '../sessions.js';
import { hashOf } from './declared/wanted.js';
import { labelOf, type Step } from './step.js';

type Named = Pick<StoredObject, 'schema' | 'name'>;

/** An epoch is a barrier or two old by the time it is committed, and a cursor must be able to start there. */
const LEAST_RETENTION_SECONDS = 10;

function retentionSeconds({ retentionMs }: Settings): number {
  return Math.max(LEAST_RETENTION_SECONDS, Math.ceil(retentionMs / 1000));
}

function subscriptionName({ schema, name }: Named): string {
  return `${name}_${hashOf(schema, name).slice(0, 8)}`;
}

export function isLive(settings: Settings, relation: Named): boolean {
  const config = relationSettings(settings, relation);
  const isListed = settings.schemas.includes(relation.schema) && relation.schema !== OWN_SCHEMA;
  return isListed && config !== false && config.live !== false;
}

export function wantsSubscription(settings: Settings, object: StoredObject): boolean {
  return isLive(settings, object) && !object.isBuilding && whyNoLog(object) === null;
}

/** A subscription stays with its relation through RENAME and SWAP, and before 3.0 its retention is fixed. */
export function outdatedSubscriptions(
  settings: Settings,
  inventory: readonly StoredObject[],
): StoredObject[] {
  return inventory.filter(isOwnSubscription).filter((subscription) => {
    const relation = inventory.find(({ id }) => subscription.uses.includes(id));
    return (
      !relation ||
      !wantsSubscription(settings, relation) ||
      subscription.name !== subscriptionName(relation) ||
      toSubscription(subscription).retentionMs !== retentionSeconds(settings) * 1000
    );
  });
}

export function subscribeStep(settings: Settings, relation: Named): Step {
  const sql =
    `CREATE SUBSCRIPTION ${qualify(OWN_SCHEMA, subscriptionName(relation))} FROM ${sqlNameOf(relation)}` +
    ` WITH (retention = '${retentionSeconds(settings)} seconds')`;
  return {
    description: `Subscribe to the changes of ${labelOf(relation)}`,
    losesData: false,
    sql: [sql],
    async run(session) {
      try {
        await command(session, sql);
        // No snapshot from before the log's first epoch may be taken for a place in it.
        return void (await command(session, 'FLUSH'));
      } catch (error) {
        if (!says(error, /permission denied/i)) throw error;
        return {
          name: labelOf(relation),
          reason: `It is polled, because RisingWave refused a subscription: ${rootCause(error)}`,
        };
      }
    },
  };
}
