import type { Queryable } from '../../driver.js';
import { oidArray, queryObjects } from './query-objects.js';

/** A row of pg_type. */
export interface TypeFacts {
  readonly oid: string;
  readonly schema: string;
  readonly name: string;
  /** Base, composite, domain, enum, multirange, pseudo, range. */
  readonly kind: 'b' | 'c' | 'd' | 'e' | 'm' | 'p' | 'r';
  readonly description: string | null;
  readonly extension: string | null;
  /** What a domain is built on, or an array made of. */
  readonly inner: string | null;
  readonly modifier: number;
  readonly labels: readonly string[];
  readonly fields: readonly { readonly name: string; readonly type: string; readonly modifier: number }[];
  /** Of its default operator class: `btree` has an order, and `hash` only equality. */
  readonly operators: { readonly method: 'btree' | 'hash'; readonly schema: string } | null;
}

// `point`, `name` and `int2vector` have an element type too, but are not spelled as arrays.
const innerSql = `CASE WHEN t.typtype = 'd' THEN t.typbasetype
  ELSE (SELECT e.oid FROM pg_type e WHERE e.oid = t.typelem AND e.typarray = t.oid) END`;

const fieldsSql = `pg_attribute a WHERE a.attrelid = t.typrelid AND a.attnum > 0 AND NOT a.attisdropped`;

// An order counts only if it is spelled `<`, which that of hstore is not.
const typesSql = `
  WITH RECURSIVE used (id) AS (
    SELECT unnest($1::oid[])
    UNION
    SELECT part FROM used JOIN pg_type t ON t.oid = used.id,
      LATERAL (SELECT ${innerSql} UNION ALL SELECT a.atttypid FROM ${fieldsSql}) parts (part)
    WHERE part IS NOT NULL
  )
  SELECT t.oid, n.nspname AS schema, t.typname AS name, t.typtype AS kind, t.typtypmod AS modifier,
    ${innerSql} AS "inner",
    (SELECT description FROM pg_description WHERE objoid = t.oid AND classoid = 'pg_type'::regclass) AS description,
    (SELECT x.extname FROM pg_depend d JOIN pg_extension x ON x.oid = d.refobjid
      WHERE d.classid = 'pg_type'::regclass AND d.objid = t.oid AND d.deptype = 'e') AS extension,
    ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder) AS labels,
    ARRAY(SELECT json_build_object('name', a.attname, 'type', a.atttypid, 'modifier', a.atttypmod)
      FROM ${fieldsSql} ORDER BY a.attnum) AS fields,
    CASE WHEN t.typtype = 'b' THEN (
      SELECT json_build_object('method', m.amname, 'schema', s.nspname)
      FROM pg_opclass o JOIN pg_am m ON m.oid = o.opcmethod JOIN pg_namespace s ON s.oid = o.opcnamespace
      WHERE o.opcdefault AND m.amname IN ('btree', 'hash') AND o.opcintype = ANY (t.oid || ARRAY(
        SELECT casttarget FROM pg_cast WHERE castsource = t.oid AND castmethod = 'b' AND castcontext = 'i'))
        AND (m.amname = 'hash' OR EXISTS (SELECT FROM pg_amop p JOIN pg_operator r ON r.oid = p.amopopr
          WHERE p.amopfamily = o.opcfamily AND r.oprname = '<'))
      ORDER BY m.amname, o.opcintype <> t.oid, o.oid LIMIT 1) END AS operators
  FROM used JOIN pg_type t ON t.oid = used.id JOIN pg_namespace n ON n.oid = t.typnamespace`;

/** These types and all that they are made of, by oid. */
export async function readTypeFacts(
  database: Queryable,
  oids: Iterable<string>,
): Promise<Map<string, TypeFacts>> {
  const types = await queryObjects<TypeFacts>(database, typesSql, [oidArray(new Set(oids))]);
  return new Map(types.map((type) => [type.oid, type]));
}
