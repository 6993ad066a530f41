import { createHash } from 'node:crypto';
import type { Catalog } from '../../../catalog/catalog.js';
import type { Settings } from '../../../config/settings.js';
import { quoteIdentifier } from '../../../sql/identifiers.js';
import type { TextRow } from '../../../values/text-row.js';
import type { Queryable } from '../../driver.js';
import { OWN_SCHEMA, type StoredRelation } from '../relation.js';
import { command } from '../sessions.js';
import { COMMENTS, groupByFirst, hasOwnTable, readInventory, sharesCluster, sqlNameOf } from './inventory.js';
import type { StoredObject } from './inventory.js';
import { toRelation, type Comments } from './to-relation.js';

const KEY_ORDERS = `SELECT conrelid, conkey FROM pg_catalog.pg_constraint WHERE contype = 'p'`;
const LISTED = new Set(['table', 'materialized view', 'view', 'source']);

export async function introspect(database: Queryable, settings: Settings): Promise<Catalog> {
  const inventory = await readInventory(database, settings.schemas);
  const isShared = await sharesCluster(database);
  const keyOrders = groupByFirst((await database.query(KEY_ORDERS)).rows);
  const comments = groupByFirst((await database.query(COMMENTS)).rows);

  const relations: StoredRelation[] = [];
  const skipped: Catalog['skipped'][number][] = [];
  for (const object of inventory) {
    const { id, schema, name, type } = object;
    if (!settings.schemas.includes(schema) || schema === OWN_SCHEMA || !LISTED.has(type)) continue;
    const reason = whySkipped(object);
    if (reason !== null) {
      skipped.push({ name: schema === 'public' ? name : `${schema}.${name}`, reason });
      continue;
    }
    relations.push(
      toRelation(object, {
        settings,
        inventory,
        isShared,
        keyOrder: (keyOrders.get(id)?.[0]?.[0]?.match(/\d+/g) ?? []).map(Number),
        comments: await readComments(database, object, comments.get(id) ?? []),
      }),
    );
  }
  return { identity: await readIdentity(database, inventory, settings), relations, skipped };
}

function whySkipped({ type, isBuilding, columns }: StoredObject): string | null {
  if (type === 'source') return 'A source stores no rows. Declare a view that reads it.';
  if (isBuilding) return 'Its backfill is still running. It appears when that is done.';
  return columns.every(({ isHidden }) => isHidden) ? 'It has no column.' : null;
}

/** `rw_description` knows a column only by an id that no catalog lists, so DESCRIBE must name it. */
async function readComments(
  database: Queryable,
  object: StoredObject,
  rows: readonly TextRow[],
): Promise<Comments> {
  const described = rows.some(([column]) => column !== null)
    ? (await command(database, `DESCRIBE ${sqlNameOf(object)}`)).rows
    : [];
  // It quotes the names that need it, and lists fields of structs, keys and indexes among the columns.
  const rowOf = (spelled: string): TextRow | undefined =>
    described.find(([name, , isHidden]) => name === spelled && isHidden !== null);
  return {
    relation: rows.find(([column]) => column === null)?.[1] ?? null,
    columns: new Map(
      object.columns.map(({ name }) => [name, (rowOf(quoteIdentifier(name)) ?? rowOf(name))?.[3] ?? null]),
    ),
  };
}

/** Before the first push there is no log, and so no cursor that holds more than a digest. */
async function readIdentity(
  database: Queryable,
  inventory: readonly StoredObject[],
  settings: Settings,
): Promise<string> {
  const { rows } = hasOwnTable(inventory, 'installation')
    ? await database.query(`SELECT seal FROM ${OWN_SCHEMA}.installation`)
    : { rows: [] };
  return rows[0]?.[0] ?? createHash('sha256').update(settings.database!).digest('hex');
}
