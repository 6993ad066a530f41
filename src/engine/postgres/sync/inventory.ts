import type { Queryable } from '../../driver.js';
import { hasRegistry } from '../views/registry.js';
import type { ViewPlan } from '../views/view-plan.js';

export interface TableDefinition {
  /** In order: the name and the config's text. */
  readonly columns: readonly (readonly [string, string])[];
  readonly primaryKey: readonly string[];
  /** The names of those that `push` made. */
  readonly indexes: readonly string[];
}

export interface ViewDefinition {
  /** Of the view's entry in the config. */
  readonly digest: string;
  readonly indexes: readonly string[];
}

export interface StoredRelation {
  readonly oid: string;
  readonly schema: string;
  readonly name: string;
  readonly isTable: boolean;
  /** Each column's type, as an oid. */
  readonly columns: ReadonlyMap<string, string>;
  readonly indexes: readonly string[];
  /** Null unless `push` created it as a table. */
  readonly definition: TableDefinition | null;
}

export interface StoredView {
  readonly id: number;
  /** Undefined where its table was dropped by hand. */
  readonly relation: StoredRelation | undefined;
  readonly definition: ViewDefinition;
  readonly plan: ViewPlan;
}

export interface Inventory {
  readonly hasRegistry: boolean;
  /** Those that `push` created, and those that have a name in the config. */
  readonly relations: readonly StoredRelation[];
  readonly views: readonly StoredView[];
}

export async function readInventory(
  db: Queryable,
  schema: string,
  names: readonly string[],
): Promise<Inventory> {
  const installed = await hasRegistry(db);
  const read = async (sql: string): Promise<readonly (readonly (string | null)[])[]> =>
    installed ? (await db.query(sql)).rows : [];
  const tables = await read('SELECT relation::oid, definition FROM viewtide.declared_tables');
  const views = await read(
    'SELECT relation::oid, definition, id, plan FROM viewtide.declared_views ORDER BY id',
  );
  const { rows } = await db.query(
    `SELECT c.oid, n.nspname, c.relname, c.relkind IN ('r', 'p'),
       to_json(ARRAY(SELECT ARRAY[attname::text, atttypid::text] FROM pg_catalog.pg_attribute
         WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped)),
       to_json(ARRAY(SELECT i.relname FROM pg_catalog.pg_index x JOIN pg_catalog.pg_class i ON i.oid = x.indexrelid
         WHERE x.indrelid = c.oid))
     FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
     WHERE c.oid = ANY ($3::oid[]) OR (n.nspname = $1 AND $2::jsonb ? c.relname::text) ORDER BY 2, 3`,
    [schema, JSON.stringify(names), `{${[...tables, ...views].map(([oid]) => oid).join(',')}}`],
  );
  const relations = rows.map(([oid, schema, name, isTable, columns, indexes]): StoredRelation => ({
    oid: oid!,
    schema: schema!,
    name: name!,
    isTable: isTable === 't',
    columns: new Map(JSON.parse(columns!) as [string, string][]),
    indexes: JSON.parse(indexes!) as string[],
    definition: JSON.parse(tables.find((row) => row[0] === oid)?.[1] ?? 'null') as TableDefinition | null,
  }));
  return {
    hasRegistry: installed,
    relations,
    views: views.map(([oid, definition, id, plan]) => ({
      id: Number(id),
      relation: relations.find((relation) => relation.oid === oid),
      definition: JSON.parse(definition!) as ViewDefinition,
      plan: JSON.parse(plan!) as ViewPlan,
    })),
  };
}
