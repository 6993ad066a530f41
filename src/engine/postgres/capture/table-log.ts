import { quoteIdentifier } from '../../../sql/identifiers.js';
import { invariant } from '../../../support/errors.js';
import type { Position } from '../../changes.js';
import type { Queryable } from '../../driver.js';
import { oidArray, queryObjects } from '../introspection/query-objects.js';
import { logRowsSql, stretchSince } from './log-sql.js';
import { covers, isPosition } from './positions.js';
import { collectReports } from './table-report.js';

/** One table's log, from a position up to the snapshot of the transaction that asked. */
export interface TableLog {
  /** Keep it with the position. The log can be used only while it stays the same. */
  readonly layout: string;
  /** The log holds every change in the stretch, and this role may read them. */
  readonly complete: boolean;
  /** Some row was logged in the stretch. */
  readonly changed: boolean;
  /** The table's changes reach the log at all. */
  readonly captured: boolean;
  /**
   * A SELECT of `signColumn` (1 or -1) and `columns`, typed as in the table, for the same transaction.
   * Only for a `complete` stretch whose `layout` is that of its start.
   */
  rowsSql(columns: readonly string[], signColumn: string): Promise<string>;
}

/** For a repeatable-read transaction, whose own writes it leaves out. With no `from`, nothing is complete. */
export async function readTableLogs(
  transaction: Queryable,
  oids: readonly string[],
  from: Position | null,
): Promise<{ readonly position: Position; readonly logs: ReadonlyMap<string, TableLog> }> {
  const since = from !== null && isPosition(from) ? from : null;
  const { rows } = await transaction.query(
    `SELECT NULL, NULL, NULL, pg_current_snapshot() || ' ' || coalesce(home, '') FROM viewtide.state UNION ALL
    SELECT source::text, stamp::text, weight::text, body
    FROM viewtide.changes(coalesce($1::pg_snapshot, pg_current_snapshot()), $2, '{}', true, 0, 0)`,
    [since, oidArray(oids)],
    { recurring: true },
  );
  const [position, home] = rows.find(([source]) => source === null)![3]!.split(' ') as [string, string];
  const logs = new Map<string, TableLog>();
  for (const [oid, report] of collectReports(rows.filter(([source]) => source !== null))) {
    const members = Object.keys(report.members);
    logs.set(oid, {
      layout: `${home} ${oid} ${report.triggers} ${report.columns.join()} ${report.hasRows}`,
      complete: since !== null && covers(position, since) && report.complete && report.hasRows,
      changed: members.length > 0,
      captured: report.hasRows,
      rowsSql(columns, signColumn) {
        invariant(since !== null, 'log rows need a position to start from');
        return typedRowsSql(transaction, members.length > 0 ? members : [oid], since, columns, signColumn);
      },
    });
  }
  return { position, logs };
}

async function typedRowsSql(
  transaction: Queryable,
  members: readonly string[],
  since: Position,
  columns: readonly string[],
  signColumn: string,
): Promise<string> {
  const types = await queryObjects<{ oid: string; type: string }>(
    transaction,
    `SELECT oid, relnamespace::regnamespace || '.' || quote_ident(relname) AS type FROM pg_class WHERE oid = ANY ($1::oid[])`,
    [oidArray(members)],
  );
  const fields = columns.map((name) => `, (e.value).${quoteIdentifier(name)}`).join('');
  const stretch = stretchSince(`'${since}'::pg_snapshot`);
  // OFFSET 0 parses each record once, and not once for each column.
  const ofMember = ({ oid, type }: (typeof types)[number]): string =>
    `SELECT e.sign::integer AS ${quoteIdentifier(signColumn)}${fields}
    FROM (SELECT sign, data::${type} AS value FROM ${logRowsSql(`= '${oid}'::oid`, stretch)} e OFFSET 0) e`;
  return types.map(ofMember).join(' UNION ALL ');
}
