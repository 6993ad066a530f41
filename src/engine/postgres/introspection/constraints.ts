import type { Relation } from '../../../catalog/catalog.js';
import { qualify } from '../../../sql/identifiers.js';
import type { Queryable } from '../../driver.js';
import { groupBy, oidArray, queryObjects } from './query-objects.js';
import type { RelationGraph } from './relation-graph.js';

export interface ConstraintFacts {
  readonly relation: string;
  readonly name: string;
  readonly kind: 'p' | 'u' | 'f';
  readonly deferrable: boolean;
  readonly columns: readonly string[];
  readonly target: string;
  readonly targetColumns: readonly string[];
}

const namesSql = (table: string, numbers: string): string => `ARRAY(
  SELECT (SELECT attname FROM pg_attribute WHERE attrelid = ${table} AND attnum = part.number)
  FROM unnest(${numbers}) WITH ORDINALITY part (number, place) ORDER BY part.place)`;

// A foreign key to a partitioned table has a copy for each partition. One with a PERIOD, which only
// PostgreSQL 18 has, does not match by equality.
const constraintsSql = `
  SELECT k.conrelid AS relation, k.conname AS name, k.contype AS kind, k.condeferrable AS deferrable,
    ${namesSql('k.conrelid', 'k.conkey')} AS columns,
    k.confrelid AS target, ${namesSql('k.confrelid', 'k.confkey')} AS "targetColumns"
  FROM unnest($1::oid[]) listed JOIN pg_constraint k ON k.conrelid = listed
  WHERE k.conparentid = 0
    AND CASE k.contype WHEN 'f' THEN to_jsonb(k.*) -> 'conperiod' IS DISTINCT FROM 'true' ELSE k.contype IN ('p', 'u') END
  ORDER BY k.conrelid, k.conname`;

export async function readConstraints(
  database: Queryable,
  oids: readonly string[],
): Promise<Map<string, ConstraintFacts[]>> {
  const all = await queryObjects<ConstraintFacts>(database, constraintsSql, [oidArray(oids)]);
  return groupBy(all, ({ relation }) => relation);
}

export function describeConstraints(
  constraints: readonly ConstraintFacts[],
  graph: RelationGraph,
): Pick<Relation, 'primaryKey' | 'uniqueConstraints' | 'foreignKeys'> {
  return {
    primaryKey: constraints.find(({ kind }) => kind === 'p')?.columns ?? null,
    uniqueConstraints: constraints
      .filter(({ kind, deferrable }) => kind !== 'f' && !deferrable)
      .map(({ name, columns }) => ({ name, columns })),
    foreignKeys: constraints.flatMap(({ name, columns, target, targetColumns }) => {
      const table = graph.get(target);
      return table ? [{ name, columns, target: qualify(table.schema, table.name), targetColumns }] : [];
    }),
  };
}
