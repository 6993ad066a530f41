import { ConfigError } from '../../../support/errors.js';
import { sqlNameOf, type StoredObject } from '../introspection/inventory.js';
import { isOwnSubscription } from '../introspection/subscriptions.js';
import { command } from '../sessions.js';
import { layoutIn } from './declared/wanted.js';
import { entryOf, removeEntry, type Entry } from './registry.js';
import { labelOf, type Step } from './step.js';

export interface Stored {
  readonly inventory: readonly StoredObject[];
  readonly entries: readonly Entry[];
}

export function dependantsOf({ inventory }: Stored, object: StoredObject): StoredObject[] {
  return inventory.filter(({ uses }) => uses.includes(object.id));
}

/** `roots` and all that reads them, readers first. CASCADE is never used: it would take what others made. */
export function withDependants(stored: Stored, roots: readonly StoredObject[]): Set<StoredObject> {
  const ordered = new Set<StoredObject>();
  const visit = (object: StoredObject): void => {
    if (ordered.has(object)) return;
    for (const dependant of dependantsOf(stored, object)) {
      if (!isOwnSubscription(dependant) && !entryOf(stored.entries, dependant)) {
        throw new ConfigError(
          `Viewtide must drop the ${object.type} ${labelOf(object)}, but the ${dependant.type} ${labelOf(dependant)} depends on it, ` +
            'and Viewtide did not create that. Drop it yourself first. Nothing was changed.',
        );
      }
      visit(dependant);
    }
    ordered.add(object);
  };
  roots.forEach(visit);
  return ordered;
}

export function nounOf(type: StoredObject['type']): string {
  return type === 'materialized view' ? 'view' : type;
}

export function dropStep({ entries }: Stored, object: StoredObject): Step {
  const entry = entryOf(entries, object);
  const sql = `DROP ${object.type.toUpperCase()} ${sqlNameOf(object)}`;
  return {
    description: `Drop ${nounOf(object.type)} ${labelOf(object)}`,
    // Views and the tables of a source are filled again from what they copy.
    losesData: entry !== undefined && layoutIn(entry.definition) !== null,
    sql: [sql],
    async run(session) {
      await command(session, sql);
      if (entry) await removeEntry(session, entry);
    },
  };
}
