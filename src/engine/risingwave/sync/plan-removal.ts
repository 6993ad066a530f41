import type { Queryable } from '../../driver.js';
import { hasOwnTable, readInventory } from '../introspection/inventory.js';
import { isOwnSubscription } from '../introspection/subscriptions.js';
import { OWN_SCHEMA } from '../relation.js';
import { command } from '../sessions.js';
import { layoutIn } from './declared/wanted.js';
import { dropStep, withDependants } from './drops.js';
import { entryOf, OWN_TABLES, readEntries } from './registry.js';
import type { Step } from './step.js';

/** Declared tables stay, with their indexes. A source goes, lest its replication slot be left unattended. */
export async function planRemoval(database: Queryable): Promise<Step[]> {
  const inventory = await readInventory(database, []);
  const stored = { inventory, entries: await readEntries(database, inventory) };
  const added = inventory.filter((object) => {
    const entry = entryOf(stored.entries, object);
    return isOwnSubscription(object) || (entry && object.type !== 'index' && !layoutIn(entry.definition));
  });
  const drops = [...withDependants(stored, added)].map((object) => dropStep(stored, object));

  const tables = Object.keys(OWN_TABLES).filter((name) => hasOwnTable(inventory, name));
  if (tables.length === 0) return drops;
  const isEmptied = inventory.every(
    (object) => object.schema !== OWN_SCHEMA || isOwnSubscription(object) || tables.includes(object.name),
  );
  const sql = [
    ...tables.map((name) => `DROP TABLE ${OWN_SCHEMA}.${name}`),
    ...(isEmptied ? [`DROP SCHEMA ${OWN_SCHEMA}`] : []),
  ];
  async function run(session: Queryable): Promise<void> {
    for (const statement of sql) await command(session, statement);
  }
  return [...drops, { description: "Drop Viewtide's own records", losesData: false, sql, run }];
}
