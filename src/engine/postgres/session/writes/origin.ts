import type { Relation, UniqueConstraint } from '../../../../catalog/catalog.js';
import type { Draft } from '../../../../sql/draft.js';
import { linkCondition } from '../../../../sql/links.js';
import { columnSql } from '../../../../sql/operands.js';
import { TARGET } from './update-sql.js';

// Did an upsert insert a row or update it? `xmax` cannot be returned from a partitioned table, so the
// conflict clause leaves a mark, which RETURNING reads and clears before the next row is written.
const MARK = `'viewtide.conflict'`;

export const MARK_CONFLICT = `set_config(${MARK}, 't', true) = 't'`;

/**
 * Two RETURNING items. The first is `inserted`, `updated` or `unknown`: a trigger that skips an update
 * leaves its mark for the next row, so a mark counts only where the key was there before the statement.
 */
export function originSql(draft: Draft, relation: Relation, constraint: UniqueConstraint): string[] {
  const alias = draft.alias();
  const key = relation.columns.filter(({ name }) => constraint.columns.includes(name));
  const same = key.map((column) =>
    linkCondition(alias, { inner: column, outer: column }, columnSql(TARGET, column)),
  );
  const existed =
    key.length === constraint.columns.length
      ? `EXISTS (SELECT 1 FROM ${relation.id} AS ${alias} WHERE ${same.join(' AND ')})`
      : 'FALSE';
  return [
    `CASE WHEN current_setting(${MARK}, true) IS DISTINCT FROM 't' THEN 'inserted' WHEN ${existed} THEN 'updated' ELSE 'unknown' END`,
    `set_config(${MARK}, '', true)`,
  ];
}
