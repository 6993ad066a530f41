// Catalog expressions that introspection and the stored functions must spell alike.

export const triggerPrefix = 'viewtide_capture';

const isCaptureTrigger = `pg_catalog.starts_with(g.tgname, '${triggerPrefix}')`;

/** FROM and WHERE over a table's capture triggers, as `g`. */
export function captureTriggersSql(table: string): string {
  return `pg_catalog.pg_trigger g WHERE g.tgrelid = ${table} AND ${isCaptureTrigger}`;
}

/** Differs once a capture trigger was created, dropped, disabled or enabled. */
export function triggerStampSql(table: string): string {
  return `(SELECT coalesce(string_agg(g.oid || '.' || g.xmin, ',' ORDER BY g.oid), '') FROM ${captureTriggersSql(table)})`;
}

/** Statement triggers miss writes that come through a parent, or from logical replication. */
export function needsRowTriggerSql(pgClass: string): string {
  return `(${pgClass}.relkind = 'p'
    OR EXISTS (SELECT FROM pg_catalog.pg_inherits WHERE inhrelid = ${pgClass}.oid)
    OR EXISTS (SELECT FROM pg_catalog.pg_inherits WHERE inhparent = ${pgClass}.oid)
    OR EXISTS (SELECT FROM pg_catalog.pg_subscription_rel WHERE srrelid = ${pgClass}.oid))`;
}

/**
 * Is every write to this one table logged, exactly once? In `tgtype`, 29 is the row trigger; 4, 8,
 * 16 and 32 are the statement triggers for INSERT, DELETE, UPDATE and TRUNCATE.
 */
export function isCapturedSql(pgClass: string): string {
  return `(${pgClass}.relkind IN ('r', 'p') AND CASE (
      SELECT string_agg(g.tgtype || g.tgenabled::text, ' ' ORDER BY g.tgtype) FROM ${captureTriggersSql(`${pgClass}.oid`)})
    WHEN '29A' THEN ${pgClass}.relispartition
    WHEN '29A 32A' THEN true
    WHEN '4A 8A 16A 32A' THEN NOT ${needsRowTriggerSql(pgClass)}
    ELSE false END)`;
}

/** Rewritten along with the column's values by ALTER TYPE, even to the same type. */
export function columnStampSql(pgAttribute: string): string {
  return `(${pgAttribute}.attnum || '.' || ${pgAttribute}.xmin)`;
}

/** Triggers see null in a virtual generated column. */
export function hasVirtualColumnSql(table: string): string {
  return `EXISTS (SELECT FROM pg_catalog.pg_attribute WHERE attrelid = ${table} AND attgenerated = 'v' AND NOT attisdropped)`;
}

export function isUserSchemaSql(name: string): string {
  return `(NOT pg_catalog.starts_with(${name}, 'pg_') AND ${name} <> 'information_schema')`;
}
