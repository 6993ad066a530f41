import type { Queryable } from '../../driver.js';
import type { ViewSource } from './view-plan.js';

/**
 * What a plan assumes of the relation `c` (a pg_class row) whose `columns` (a text[]) it uses. It
 * holds names and no oids, so it survives a dump, and columns that the view does not use may change.
 */
export function signatureSql(columns: string): string {
  return `md5(ROW(
    c.relkind, c.relrowsecurity, c.relforcerowsecurity,
    c.relkind = 'r' AND EXISTS (SELECT FROM pg_catalog.pg_inherits WHERE inhparent = c.oid),
    ARRAY(
      SELECT ROW(a.attname, t.typname, a.atttypmod, l.collname, a.attgenerated)::text
      FROM pg_catalog.pg_attribute a
      JOIN pg_catalog.pg_type t ON t.oid = a.atttypid
      LEFT JOIN pg_catalog.pg_collation l ON l.oid = a.attcollation
      WHERE a.attrelid = c.oid AND a.attname = ANY (${columns}) ORDER BY a.attname),
    ${primaryKeySql},
    ARRAY(
      SELECT DISTINCT used.relname FROM pg_catalog.pg_rewrite r
      JOIN pg_catalog.pg_depend d ON d.classid = 'pg_catalog.pg_rewrite'::regclass AND d.objid = r.oid
      JOIN pg_catalog.pg_class used ON d.refclassid = 'pg_catalog.pg_class'::regclass AND used.oid = d.refobjid
      WHERE r.ev_class = c.oid AND c.relkind = 'v' ORDER BY 1)
  )::text)`;
}

/** The columns of the primary key of `c`, a pg_class row. */
export const primaryKeySql = `ARRAY(
  SELECT a.attname::text FROM pg_catalog.pg_constraint k, unnest(k.conkey) WITH ORDINALITY AS part(number, place),
    pg_catalog.pg_attribute a
  WHERE k.conrelid = c.oid AND k.contype = 'p' AND a.attrelid = c.oid AND a.attnum = part.number
  ORDER BY part.place)`;

/** Gives `source` and `c`, its pg_class row or nulls, for each `ViewSource` in the JSON list `$1`. */
export const sourcesFromSql = `
  ROWS FROM (jsonb_to_recordset($1::jsonb) AS ("table" text, columns text[], signature text))
    WITH ORDINALITY AS source("table", columns, signature, place)
  LEFT JOIN pg_catalog.pg_class c ON c.oid = to_regclass(source."table")`;

/** Is one of them gone, or no longer as the plan assumes? */
export async function anySourceChanged(db: Queryable, sources: readonly ViewSource[]): Promise<boolean> {
  const { rows } = await db.query(
    `SELECT 1 FROM ${sourcesFromSql} WHERE ${signatureSql('source.columns')} <> source.signature`,
    [JSON.stringify(sources)],
  );
  return rows.length > 0;
}
