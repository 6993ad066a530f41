import { qualify } from '../../../../sql/identifiers.js';
import type { Queryable } from '../../../driver.js';
import { primaryKeySql, signatureSql } from '../sources.js';
import type { ViewSource } from '../view-plan.js';

export interface SourceTable extends ViewSource {
  /** For people. */
  readonly label: string;
  readonly isPlainView: boolean;
  /** Empty where rows have none. */
  readonly key: readonly string[];
  /** Why the change log does not tell what a query of it sees. */
  readonly obstacle: string | null;
  /** Its rows can change with no write that is logged for it. */
  readonly unwatched: boolean;
  /** It has row-level security, whether or not that binds this role. */
  readonly secured: boolean;
}

const READ_SOURCES = `
  WITH RECURSIVE used(relation, number) AS (
    SELECT $1::regclass::oid, 0
    UNION
    SELECT d.refobjid, d.refobjsubid FROM used
    JOIN pg_class c ON c.oid = used.relation AND c.relkind = 'v'
    JOIN pg_rewrite r ON r.ev_class = c.oid
    JOIN pg_depend d ON d.classid = 'pg_rewrite'::regclass AND d.objid = r.oid AND d.refclassid = 'pg_class'::regclass
  ), source AS (
    SELECT relation, coalesce(array_agg(a.attname::text ORDER BY a.attnum) FILTER (WHERE a.attnum > 0), '{}') AS columns,
      bool_or(a.attgenerated = 'v') AS virtual
    FROM used LEFT JOIN pg_attribute a ON a.attrelid = used.relation AND a.attnum = used.number
    WHERE relation <> $1::regclass GROUP BY relation
  )
  SELECT n.nspname, c.relname, c.relkind, to_json(source.columns), ${signatureSql('source.columns')},
    coalesce((SELECT plan -> 'key' FROM viewtide.declared_views WHERE relation = c.oid), to_jsonb(${primaryKeySql})),
    CASE WHEN row_security_active(c.oid) THEN 'has row-level security'
      WHEN c.relkind = 'r' AND EXISTS (SELECT FROM pg_inherits WHERE inhparent = c.oid) THEN 'has child tables'
      WHEN c.relkind = 'm' THEN 'is a materialized view'
      WHEN c.relkind = 'f' THEN 'is a foreign table' END,
    source.virtual, c.relrowsecurity
  FROM source JOIN pg_class c ON c.oid = source.relation JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') ORDER BY 1, 2`;

/** Every relation that `view` reads, through other plain views too. */
export async function readSourceTables(db: Queryable, view: string): Promise<SourceTable[]> {
  const { rows } = await db.query(READ_SOURCES, [view]);
  return rows.map(([schema, name, kind, columns, signature, key, unwatched, virtual, secured]) => {
    const label = `${schema}.${name}`;
    const obstacle =
      unwatched ??
      (kind === 'v' ? 'is a plain view' : virtual === 't' ? 'has a virtual column in use' : null);
    return {
      table: qualify(schema!, name!),
      columns: JSON.parse(columns!) as string[],
      signature: signature!,
      label,
      isPlainView: kind === 'v',
      key: unwatched === null ? ((JSON.parse(key!) as string[] | null) ?? []) : [],
      obstacle: obstacle && `${label} ${obstacle}`,
      unwatched: unwatched !== null,
      secured: secured === 't',
    };
  });
}
