import { quoteIdentifier } from '../../../sql/identifiers.js';
import type { Position } from '../../changes.js';
import type { Queryable } from '../../driver.js';
import { oidArray } from '../introspection/query-objects.js';
import { logRowsSql, stretchSince } from './log-sql.js';
import { covers, isPosition } from './positions.js';
import type { TableReport } from './table-report.js';

/** One table's log, from a position up to the snapshot of the transaction that asked. */
export interface TableLog {
  /** Keep it with the position. The log can be used only while it stays the same. */
  readonly layout: string;
  /** The log holds every change in the stretch, and this role may read them. */
  readonly complete: boolean;
  /** Some row was logged in the stretch. */
  readonly changed: boolean;
  /** At most `FEW_ROWS` were. */
  readonly few: boolean;
  /** The table's changes reach the log at all. */
  readonly captured: boolean;
  /**
   * A SELECT of `signColumn` (1 or -1) and `columns`, typed as in the table, for the same transaction.
   * `$1` is the position at the start. Only for a `changed`, `complete` stretch whose `layout` is that of its start.
   */
  rowsSql(columns: readonly string[], signColumn: string): string;
}

export const FEW_ROWS = 16;

const reportsSql = `
  SELECT NULL, pg_current_snapshot() || ' ' || coalesce(home, ''), NULL FROM viewtide.state UNION ALL
  SELECT source, body, (
    SELECT json_object_agg(m, (SELECT relnamespace::regnamespace || '.' || quote_ident(relname) FROM pg_class WHERE oid = m::oid))
    FROM json_object_keys(body::json -> 'members') m)
  FROM viewtide.changes(coalesce($1::pg_snapshot, pg_current_snapshot()), $2, $2, true, ${FEW_ROWS}, 1000000)
  WHERE stamp IS NULL`;

/** For a repeatable-read transaction, whose own writes it leaves out. With no `from`, nothing is complete. */
export async function readTableLogs(
  transaction: Queryable,
  oids: readonly string[],
  from: Position | null,
): Promise<{ readonly position: Position; readonly logs: ReadonlyMap<string, TableLog> }> {
  const since = from !== null && isPosition(from) ? from : null;
  const { rows } = await transaction.query(reportsSql, [since, oidArray(oids)], { recurring: true });
  const [position, home] = rows.find(([oid]) => oid === null)![1]!.split(' ') as [string, string];
  const logs = new Map<string, TableLog>();
  for (const [oid, body, rowTypes] of rows) {
    if (oid == null) continue;
    const report = JSON.parse(body!) as Omit<TableReport, 'entries'>;
    const members = Object.entries(JSON.parse(rowTypes ?? '{}') as Record<string, string>);
    logs.set(oid, {
      layout: `${home} ${oid} ${report.triggers} ${report.columns.join()} ${report.hasRows}`,
      complete: since !== null && covers(position, since) && report.complete && report.hasRows,
      changed: members.length > 0,
      few: report.fits,
      captured: report.hasRows,
      rowsSql: (columns, signColumn) =>
        members.map(([member, type]) => typedRowsSql(member, type, columns, signColumn)).join(' UNION ALL '),
    });
  }
  return { position, logs };
}

function typedRowsSql(member: string, type: string, columns: readonly string[], signColumn: string): string {
  const fields = columns.map((name) => `, (e.value).${quoteIdentifier(name)}`).join('');
  const entries = logRowsSql(`= '${member}'::oid`, stretchSince('$1::pg_snapshot'));
  // OFFSET 0 parses each record once, and not once for each column.
  return `SELECT e.sign::integer AS ${quoteIdentifier(signColumn)}${fields}
    FROM (SELECT sign, data::${type} AS value FROM ${entries} e OFFSET 0) e`;
}
