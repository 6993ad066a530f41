import type { Queryable } from '../../driver.js';
import { triggerStampSql } from '../capture/catalog-sql.js';

/*
 * A row of `viewtide.declared_views` commits together with its view's rows:
 *   position  the snapshot at which they are the query's result; null until upkeep has rebuilt them
 *   stamp     the sources' definitions at that time, and `layout` their logs'
 *   due_at    when to recompute even if nothing is logged
 *   fallback  why the plan's method is not in use, and so its helper tables are stale
 *   error     why the query fails, and so all the rows are stale
 */

export async function hasRegistry(db: Queryable): Promise<boolean> {
  const { rows } = await db.query(
    `SELECT 1 FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
     WHERE n.nspname = 'viewtide' AND c.relname = 'declared_views'
       AND has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT')`,
  );
  return rows.length > 0;
}

/** Makes the transaction act as the owner of `relation`, so that row-level security binds it as it does that role. */
export function actAsOwnerSql(relation: string): string {
  return `set_config('role', (SELECT pg_get_userbyid(relowner) FROM pg_catalog.pg_class WHERE oid = ${relation}), true)`;
}

const attributesOf = (relation: string): string =>
  `pg_catalog.pg_attribute WHERE attrelid = ${relation} AND attnum > 0`;

const usedType = 'LATERAL (SELECT * FROM pg_catalog.pg_type WHERE oid = used.type OFFSET 0) t';

/** Of the enums and composites in the columns of `c`, at any depth. Oids below 16384 are built in. */
const typeStampsSql = `ARRAY(
  WITH RECURSIVE used(type) AS (
    SELECT atttypid FROM ${attributesOf('c.oid')} AND atttypid >= 16384
    UNION SELECT part FROM used, ${usedType},
      unnest(ARRAY[t.typelem, t.typbasetype] || ARRAY(SELECT atttypid FROM ${attributesOf('t.typrelid')})) part
    WHERE part >= 16384)
  SELECT ROW(
    ARRAY(SELECT enumlabel FROM pg_catalog.pg_enum WHERE enumtypid = t.oid ORDER BY oid),
    ARRAY(SELECT xmin FROM ${attributesOf('t.typrelid')} ORDER BY attnum))
  FROM used, ${usedType} ORDER BY t.oid)`;

/**
 * FROM and WHERE over each view whose table is still its own, as `v`. `sources` has the `tables`
 * that its plan's names now stand for, whether one is `secured` by row-level security, and their
 * `stamp`, which also changes when the view's own table is truncated.
 */
export const viewsSql = `viewtide.declared_views v, LATERAL (
    SELECT coalesce(array_agg(c.oid ORDER BY c.oid) FILTER (WHERE c.relkind IN ('r', 'p')), '{}') AS tables,
      bool_or(c.relrowsecurity) AS secured,
      md5(pg_relation_filenode(v.relation) || coalesce(string_agg(concat_ws(' ', c.oid, c.relrowsecurity,
        c.relforcerowsecurity, c.relowner, ${triggerStampSql('c.oid')},
        ARRAY(SELECT xmin FROM pg_catalog.pg_policy WHERE polrelid = c.oid ORDER BY oid),
        ARRAY(SELECT xmin FROM pg_catalog.pg_rewrite WHERE ev_class = c.oid ORDER BY oid),
        ARRAY(SELECT xmin FROM ${attributesOf('c.oid')} ORDER BY attnum), ${typeStampsSql}
      ), ',' ORDER BY c.oid), '')) AS stamp
    FROM jsonb_array_elements(v.plan -> 'sources') source,
      LATERAL (SELECT * FROM pg_catalog.pg_class WHERE oid = to_regclass(source ->> 'table') OFFSET 0) c
  ) sources
  WHERE v.relation = to_regclass(v.plan ->> 'table')`;
