import { randomBytes } from 'node:crypto';
import type { Queryable } from '../../driver.js';
import { hasOwnTable, type StoredObject } from '../introspection/inventory.js';
import { OWN_SCHEMA } from '../relation.js';
import { command } from '../sessions.js';
import type { Step } from './step.js';

const OBJECTS = `${OWN_SCHEMA}.objects`;

/** In the order of creation. */
export const OWN_TABLES = {
  push_turns: '(turn bigint PRIMARY KEY, holder varchar, expires_ms bigint) ON CONFLICT DO NOTHING',
  installation: '(id int PRIMARY KEY, seal varchar) ON CONFLICT DO NOTHING',
  objects:
    '(schema_name varchar, name varchar, object_id int, definition varchar, PRIMARY KEY (schema_name, name))',
};

/** What Viewtide wrote down for an object that it created. */
export interface Entry {
  readonly schema: string;
  readonly name: string;
  /** Null from just before the object is created until just after. */
  readonly objectId: string | null;
  /** A hash, or for a table JSON. RisingWave prints its own text anew, so that cannot be compared. */
  readonly definition: string;
}

export async function readEntries(database: Queryable, inventory: readonly StoredObject[]): Promise<Entry[]> {
  if (!hasOwnTable(inventory, 'objects')) return [];
  const { rows } = await database.query(`SELECT schema_name, name, object_id, definition FROM ${OBJECTS}`);
  return rows.map(([schema, name, objectId, definition]) => ({
    schema: schema!,
    name: name!,
    objectId: objectId ?? null,
    definition: definition!,
  }));
}

/** An object that someone made later under the same name is not Viewtide's. */
export function entryOf(entries: readonly Entry[], object: StoredObject): Entry | undefined {
  return entries.find(
    ({ schema, name, objectId }) =>
      schema === object.schema && name === object.name && (objectId ?? object.id) === object.id,
  );
}

/** A row with the same key is replaced. */
export async function writeEntry(
  session: Queryable,
  { schema, name, objectId, definition }: Entry,
): Promise<void> {
  await session.query(`INSERT INTO ${OBJECTS} VALUES ($1::varchar, $2::varchar, $3::int, $4::varchar)`, [
    schema,
    name,
    objectId,
    definition,
  ]);
}

export async function removeEntry(
  session: Queryable,
  { schema, name }: Pick<Entry, 'schema' | 'name'>,
): Promise<void> {
  await session.query(`DELETE FROM ${OBJECTS} WHERE schema_name = $1::varchar AND name = $2::varchar`, [
    schema,
    name,
  ]);
}

/** The entry comes first, so that a push that is cut off never leaves an object that looks like another's. */
export async function createWithEntry(
  session: Queryable,
  entry: Omit<Entry, 'objectId'>,
  type: StoredObject['type'],
  sql: string,
): Promise<void> {
  await writeEntry(session, { ...entry, objectId: null });
  await command(session, sql).catch(async (error: unknown) => {
    // This fails if the connection was lost, and then the object may well exist.
    await removeEntry(session, entry).catch(() => {});
    throw error;
  });
  const { rows } = await session.query(
    `SELECT r.id FROM rw_catalog.rw_relations r JOIN rw_catalog.rw_schemas s ON s.id = r.schema_id
     WHERE s.name = $1::varchar AND r.name = $2::varchar AND r.relation_type = $3::varchar`,
    [entry.schema, entry.name, type],
  );
  await writeEntry(session, { ...entry, objectId: rows[0]?.[0] ?? null });
}

/** It comes before the lease, which lives in one of these tables, so it is safe beside itself. */
export async function planOwnSchema(
  database: Queryable,
  inventory: readonly StoredObject[],
): Promise<Step[]> {
  const isWhole = Object.keys(OWN_TABLES).every((name) => hasOwnTable(inventory, name));
  if (isWhole && (await database.query(`SELECT 1 FROM ${OWN_SCHEMA}.installation`)).rowCount > 0) return [];
  const sql = [
    `CREATE SCHEMA IF NOT EXISTS ${OWN_SCHEMA}`,
    ...Object.entries(OWN_TABLES).map(
      ([name, body]) => `CREATE TABLE IF NOT EXISTS ${OWN_SCHEMA}.${name} ${body}`,
    ),
  ];
  async function run(session: Queryable): Promise<void> {
    for (const statement of sql) await command(session, statement);
    await session.query(`INSERT INTO ${OWN_SCHEMA}.installation VALUES (1, $1::varchar)`, [
      randomBytes(32).toString('hex'),
    ]);
  }
  return [
    { description: `Create schema ${OWN_SCHEMA}, for Viewtide's own records`, losesData: false, sql, run },
  ];
}
