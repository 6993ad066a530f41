import { quoteIdentifier } from '../../../sql/identifiers.js';
import type { Position } from '../../changes.js';
import type { Queryable } from '../../driver.js';
import { FEW_ROWS, type TableLog } from '../capture/table-log.js';
import { imageOf } from './difference.js';
import { countTerms, WEIGHT } from './input-changes.js';
import { preferIndexes, type SourceChanges } from './methods.js';
import type { Input, ViewSource } from './view-plan.js';

/** Four left-joined tables and one more, all changed at once, stay within this. */
const MAX_TERMS = 200;
/** Fewer changes than this are applied even to a table that is no larger. */
const ALWAYS_APPLIED = 20_000;

/** Null where starting afresh is cheaper than applying them. */
export async function readSourceChanges(
  db: Queryable,
  input: Input,
  since: Position,
  changed: readonly { readonly source: ViewSource; readonly log: TableLog }[],
): Promise<SourceChanges | null> {
  const tables = new Map<string, string>();
  for (const { source, log } of changed) {
    const rows = log.rowsSql(source.columns, 'viewtide_sign');
    let count = FEW_ROWS;
    if (!log.few) {
      const [, size] = await Promise.all([
        preferIndexes(db, false),
        db.query(
          `SELECT (SELECT count(*) FROM (${rows}) logged), reltuples FROM pg_catalog.pg_class WHERE oid = $2::regclass`,
          [since, source.table],
        ),
      ]);
      count = Number(size.rows[0]![0]);
      if (count > Math.max(ALWAYS_APPLIED, Number(size.rows[0]![1]))) return null;
    }
    tables.set(source.table, netSql(rows, source.columns.map(quoteIdentifier), count));
  }
  if (countTerms(input, tables) > MAX_TERMS) return null;
  return { tables, since, few: changed.every(({ log }) => log.few) };
}

/**
 * Netting drops an update of columns that the view does not use, and a row that came and went.
 * The LIMIT cuts nothing: it tells the planner how few rows there are.
 */
function netSql(rows: string, columns: readonly string[], count: number): string {
  return `SELECT ${[...columns, WEIGHT].join(', ')} FROM (
    SELECT *, sum(viewtide_sign) OVER same AS ${WEIGHT}, row_number() OVER same AS viewtide_place
    FROM (${rows}) logged WINDOW same AS (PARTITION BY ${imageOf(columns)})
  ) netted WHERE viewtide_place = 1 AND ${WEIGHT} <> 0 LIMIT ${count}`;
}
