import type { Column } from '../../../catalog/catalog.js';
import type { Queryable } from '../../driver.js';
import { columnStampSql } from '../capture/catalog-sql.js';
import { columnVersion } from '../capture/versions.js';
import { groupBy, oidArray, queryObjects } from './query-objects.js';
import { readTypeFacts } from './type-facts.js';
import { createTypeDescriber, isEqualByText } from './types.js';

export interface StoredColumn {
  readonly column: Column;
  readonly readable: boolean;
}

interface ColumnFacts extends Omit<Column, 'type' | 'equalByText' | 'version'> {
  readonly relation: string;
  readonly typeOid: string;
  readonly modifier: number;
  readonly deterministic: boolean;
  readonly readable: boolean;
  readonly stamp: string;
}

const settable = `a.attgenerated = '' AND a.attidentity <> 'a'`;

// A foreign table's NOT NULL is not enforced, and one that is NOT VALID says nothing of older rows.
const columnsSql = `
  SELECT a.attrelid AS relation, a.attname AS name, a.atttypid AS "typeOid", a.atttypmod AS modifier,
    (SELECT description FROM pg_description
      WHERE objoid = a.attrelid AND classoid = 'pg_class'::regclass AND objsubid = a.attnum) AS description,
    NOT a.attnotnull OR c.relkind = 'f' OR EXISTS (SELECT FROM pg_constraint
      WHERE conrelid = a.attrelid AND contype = 'n' AND NOT convalidated AND conkey[1] = a.attnum) AS nullable,
    a.atthasdef OR a.attidentity <> '' OR t.typdefault IS NOT NULL AS "hasDefault",
    has_column_privilege(a.attrelid, a.attnum, 'SELECT') IS TRUE AS readable,
    ${settable} AND has_column_privilege(a.attrelid, a.attnum, 'INSERT') IS TRUE AS insertable,
    ${settable} AND has_column_privilege(a.attrelid, a.attnum, 'UPDATE') IS TRUE AS updatable,
    CASE WHEN l.collname <> 'default' THEN l.collnamespace::regnamespace || '.' || quote_ident(l.collname) END AS collation,
    l.collisdeterministic IS NOT FALSE AS deterministic,
    ${columnStampSql('a')} AS stamp
  FROM unnest($1::oid[]) listed
  JOIN pg_class c ON c.oid = listed
  JOIN pg_attribute a ON a.attrelid = listed AND a.attnum > 0 AND NOT a.attisdropped
  JOIN pg_type t ON t.oid = a.atttypid
  LEFT JOIN pg_collation l ON l.oid = a.attcollation
  ORDER BY a.attrelid, a.attnum`;

/** Every column of these relations, in order, by the relation's oid. */
export async function readColumns(
  database: Queryable,
  oids: readonly string[],
): Promise<Map<string, StoredColumn[]>> {
  const all = await queryObjects<ColumnFacts>(database, columnsSql, [oidArray(oids)]);
  const typeOids = all.map(({ typeOid }) => typeOid);
  const describe = createTypeDescriber(await readTypeFacts(database, typeOids));

  function toColumn(facts: ColumnFacts, place: number): StoredColumn {
    const { relation: _relation, typeOid, modifier, deterministic, readable, stamp, ...plain } = facts;
    const { type, stamp: typeStamp } = describe(typeOid, modifier);
    const equalByText = deterministic && isEqualByText(type);
    const version = columnVersion({ place, stamp }, typeStamp);
    return { column: { ...plain, type, equalByText, version }, readable };
  }

  const byRelation = groupBy(all, ({ relation }) => relation);
  return new Map([...byRelation].map(([oid, columns]) => [oid, columns.map(toColumn)]));
}
