import { quoteIdentifier } from '../../../sql/identifiers.js';
import type { Queryable } from '../../driver.js';
import type { TableLog } from '../capture/table-log.js';
import { imageOf } from './difference.js';
import { countTerms, WEIGHT } from './input-changes.js';
import type { SourceChanges } from './methods.js';
import type { Input, ViewSource } from './view-plan.js';

/** Four left-joined tables and one more, all changed at once, stay within this. */
const MAX_TERMS = 200;
/** Fewer changes than this are applied even to a table that is no larger. */
const FEW_CHANGES = 20_000;

/** Null where starting afresh is cheaper than applying them. */
export async function readSourceChanges(
  db: Queryable,
  input: Input,
  changed: readonly { readonly source: ViewSource; readonly log: TableLog }[],
): Promise<SourceChanges | null> {
  const changes = new Map<string, string>();
  for (const { source, log } of changed) {
    const rows = await log.rowsSql(source.columns, 'viewtide_sign');
    const size = await db.query(
      `SELECT (SELECT count(*) FROM (${rows}) logged), reltuples FROM pg_catalog.pg_class WHERE oid = $1::regclass`,
      [source.table],
    );
    const [count, tableRows] = size.rows[0]!.map(Number) as [number, number];
    if (count > Math.max(FEW_CHANGES, tableRows)) return null;
    changes.set(source.table, netSql(rows, source.columns.map(quoteIdentifier), count));
  }
  return countTerms(input, changes) > MAX_TERMS ? null : changes;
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
