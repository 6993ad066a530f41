import type { Backend } from './backend.js';
import type { CatalogObject, Objects } from './objects.js';

/** Hidden key columns follow the visible ones, and `_rw_timestamp` comes last. */
export function allColumns({ type, columns, key }: CatalogObject) {
  const hidden = key.filter((name) => !columns.some((column) => column.name === name));
  const base = { isHidden: true, isNullable: true, isGenerated: false, comment: undefined };
  return [
    ...columns.map((column) => ({ ...column, isHidden: false })),
    ...hidden.map((name) => ({ ...base, name, spelling: 'serial' })),
    ...(type === 'table' || type === 'materialized view'
      ? [{ ...base, name: '_rw_timestamp', spelling: 'timestamp with time zone' }]
      : []),
  ];
}

/** Writes `rw_catalog` anew. */
export async function publishCatalog(backend: Backend, objects: Objects, hasNeighbour: boolean) {
  const { all } = objects;
  const schemas = ['rw_catalog', ...objects.schemas];
  const ofType = (type: string) => all.filter((object) => object.type === type);
  const appendOnly = (type: string) =>
    ofType(type).map(({ id, isAppendOnly }) => ({ id, append_only: isAppendOnly }));
  const tables = {
    rw_schemas: schemas.map((name, id) => ({ id, name })),
    rw_relations: [
      { id: 0, name: 'rw_columns', relation_type: 'system table', schema_id: 0 },
      ...all.map(({ id, name, type, schema, definition }) => {
        return { id, name, relation_type: type, schema_id: schemas.indexOf(schema), definition };
      }),
    ],
    rw_columns: all.flatMap((object) =>
      allColumns(object).map((column, index) => ({
        relation_id: object.id,
        name: column.name,
        position: index + 1,
        is_hidden: column.isHidden,
        is_primary_key: object.key.includes(column.name),
        is_generated: column.isGenerated,
        is_nullable: column.isNullable,
        data_type: column.spelling,
      })),
    ),
    rw_tables: appendOnly('table'),
    rw_materialized_views: appendOnly('materialized view'),
    rw_sources: ofType('source').map(({ id }) => ({ id })),
    rw_subscriptions: ofType('subscription').map(({ id, name }) => ({ id, name })),
    rw_indexes: ofType('index').map(({ id, uses }) => ({ id, primary_table_id: uses[0]!.id })),
    // A column's id is not its position.
    rw_description: all.flatMap(({ id, comment, columns }) => [
      { objoid: id, description: comment },
      ...columns.map((column, index) => ({ objoid: id, objsubid: 100 - index, description: column.comment })),
    ]),
    rw_depend: all.flatMap(({ id, uses }) => uses.map((used) => ({ objid: id, refobjid: used.id }))),
    rw_ddl_progress: all.flatMap(({ id, progress }) => (progress ? [{ ddl_id: id, progress }] : [])),
    rw_streaming_jobs: [
      ...ofType('table').map(({ id }) => ({ id, database_id: 1 })),
      ...(hasNeighbour ? [{ database_id: 2 }] : []),
    ],
    pg_constraint: all.map((object) => ({
      conrelid: object.id,
      contype: 'p',
      conkey: object.key.map((key) => allColumns(object).findIndex(({ name }) => name === key) + 1),
    })),
  };
  const statements = Object.entries(tables).map(
    ([name, rows]) =>
      `DELETE FROM rw_catalog.${name}; INSERT INTO rw_catalog.${name}
       SELECT * FROM json_populate_recordset(NULL::rw_catalog.${name}, $json$${JSON.stringify(rows)}$json$)`,
  );
  await backend.run(statements.join(';'));
}
