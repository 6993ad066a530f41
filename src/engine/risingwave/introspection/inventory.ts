import { qualify } from '../../../sql/identifiers.js';
import { arrayText } from '../../../sql/types.js';
import type { TextRow } from '../../../values/text-row.js';
import type { Queryable } from '../../driver.js';
import { OWN_SCHEMA } from '../relation.js';

export interface StoredColumn {
  readonly name: string;
  readonly position: number;
  readonly dataType: string;
  readonly isHidden: boolean;
  readonly isKey: boolean;
  readonly isNullable: boolean;
  readonly isGenerated: boolean;
}

export interface StoredObject {
  readonly id: string;
  readonly schema: string;
  readonly name: string;
  readonly type: 'table' | 'materialized view' | 'view' | 'source' | 'index' | 'sink' | 'subscription';
  readonly definition: string;
  readonly isAppendOnly: boolean;
  /** Its backfill is still running. */
  readonly isBuilding: boolean;
  /** The ids of what it reads directly. */
  readonly uses: readonly string[];
  /** Hidden ones too. Read only in the schemas that were asked for. */
  readonly columns: readonly StoredColumn[];
}

const USER_OBJECTS = `FROM rw_catalog.rw_relations r JOIN rw_catalog.rw_schemas s ON s.id = r.schema_id
  WHERE s.name NOT IN ('rw_catalog', 'pg_catalog', 'information_schema')`;
const OBJECTS = `SELECT r.id, s.name, r.name, r.relation_type, r.definition ${USER_OBJECTS} ORDER BY 2, 3, 1`;
const BUILDING = 'SELECT ddl_id FROM rw_catalog.rw_ddl_progress ORDER BY 1';
const APPEND_ONLY = `SELECT id FROM rw_catalog.rw_tables WHERE append_only
  UNION ALL SELECT id FROM rw_catalog.rw_materialized_views WHERE append_only`;
const USES = `SELECT objid, refobjid FROM rw_catalog.rw_depend
  UNION SELECT id, primary_table_id FROM rw_catalog.rw_indexes`;
/** A table with a connector is listed a second time, as a source. */
const TWINS = 'SELECT id FROM rw_catalog.rw_sources WHERE associated_table_id IS NOT NULL';
const COLUMNS = `SELECT c.relation_id, c.name, c.position, c.data_type, c.is_hidden, c.is_primary_key, c.is_nullable, c.is_generated
  FROM rw_catalog.rw_columns c JOIN rw_catalog.rw_relations r ON r.id = c.relation_id
  JOIN rw_catalog.rw_schemas s ON s.id = r.schema_id WHERE s.name = ANY ($1::varchar[]) ORDER BY 1, 3`;
export const COMMENTS = `SELECT objoid, objsubid, description FROM rw_catalog.rw_description
  WHERE description IS NOT NULL ORDER BY 1, 2`;
/** The catalogs above cover one database. This one covers the cluster. */
const DATABASES_IN_USE = 'SELECT count(DISTINCT database_id) FROM rw_catalog.rw_streaming_jobs';

/** Every object of the database that the user can see, sorted by schema and name. */
export async function readInventory(
  database: Queryable,
  schemas: readonly string[],
): Promise<StoredObject[]> {
  const rowsOf = async (text: string, values?: string[]): Promise<TextRow[]> =>
    (await database.query(text, values)).rows;
  const byId = async (text: string, values?: string[]): Promise<Map<string, TextRow[]>> =>
    groupByFirst(await rowsOf(text, values));
  const objects = await rowsOf(OBJECTS);
  const building = await byId(BUILDING);
  const appendOnly = await byId(APPEND_ONLY);
  const uses = await byId(USES);
  const twins = await byId(TWINS);
  const columns = await byId(COLUMNS, [arrayText(schemas)]);
  return objects
    .filter(([id]) => !twins.has(id!))
    .map(([id, schema, name, type, definition]) => ({
      id: id!,
      schema: schema!,
      name: name!,
      type: type as StoredObject['type'],
      definition: definition ?? '',
      isAppendOnly: appendOnly.has(id!),
      isBuilding: building.has(id!),
      uses: (uses.get(id!) ?? []).map(([used]) => used!),
      columns: (columns.get(id!) ?? []).map(
        ([column, position, dataType, hidden, key, nullable, generated]) => ({
          name: column!,
          position: Number(position),
          dataType: dataType!,
          isHidden: hidden === 't',
          isKey: key === 't',
          isNullable: nullable === 't',
          isGenerated: generated === 't',
        }),
      ),
    }));
}

/** Does another database of the cluster hold tables too? Then `now()` may be that one's commit. */
export async function sharesCluster(database: Queryable): Promise<boolean> {
  return Number((await database.query(DATABASES_IN_USE)).rows[0]![0]) > 1;
}

/** Differs whenever the catalog may. RisingWave prints a table's definition afresh after each ALTER. */
export async function readFingerprint(database: Queryable): Promise<string> {
  const parts = [];
  for (const text of [OBJECTS, BUILDING, COMMENTS, DATABASES_IN_USE])
    parts.push((await database.query(text)).rows);
  return JSON.stringify(parts);
}

export function sqlNameOf({ schema, name }: Pick<StoredObject, 'schema' | 'name'>): string {
  return qualify(schema, name);
}

export function hasOwnTable(inventory: readonly StoredObject[], table: string): boolean {
  return inventory.some(
    ({ schema, name, isBuilding }) => schema === OWN_SCHEMA && name === table && !isBuilding,
  );
}

export function groupByFirst(rows: readonly TextRow[]): Map<string, TextRow[]> {
  const groups = new Map<string, TextRow[]>();
  for (const [first, ...rest] of rows) if (!groups.get(first!)?.push(rest)) groups.set(first!, [rest]);
  return groups;
}
