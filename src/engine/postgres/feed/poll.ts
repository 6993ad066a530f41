import type { Position } from '../../changes.js';
import type { Queryable } from '../../driver.js';
import { collectReports, type TableReport } from '../capture/table-report.js';
import { oidArray } from '../introspection/query-objects.js';

/** Oids to ask about. */
export interface Question {
  readonly tables: ReadonlySet<string>;
  /** Those of `tables` whose rows are wanted. */
  readonly withRows: ReadonlySet<string>;
  readonly refreshed: ReadonlySet<string>;
}

export interface Poll {
  readonly position: Position;
  /** Of the tables that changed. */
  readonly reports: ReadonlyMap<string, TableReport>;
  /** For each materialized view, a stamp that changes with every REFRESH. */
  readonly refreshes: ReadonlyMap<string, string>;
}

/** Past these, a poll says only that a table changed, and whoever needs the rows reads them in pages. */
const bounds = { rows: 20_000, bytes: 8 * 1024 * 1024 };

// Even a concurrent REFRESH writes the view's row of pg_class anew.
const positionSql = `
  SELECT NULL::oid, NULL::xid8, NULL::smallint, pg_current_snapshot()::text
  UNION ALL SELECT NULL, NULL, NULL, id || ' ' || coalesce((SELECT xmin::text FROM pg_class WHERE oid = id), '')
  FROM unnest($1::oid[]) id`;

const changesSql = `${positionSql}
  UNION ALL SELECT * FROM viewtide.changes($2, $3, $4, false, ${bounds.rows}, ${bounds.bytes})`;

/** One statement, and so one snapshot. With no `since`, it does not touch the log. */
export async function poll(database: Queryable, since: Position | null, question: Question): Promise<Poll> {
  const { tables, withRows, refreshed } = question;
  const options = { recurring: true };
  const { rows } = await (since === null || tables.size === 0
    ? database.query(positionSql, [oidArray(refreshed)], options)
    : database.query(
        changesSql,
        [oidArray(refreshed), since, oidArray(tables), oidArray(withRows)],
        options,
      ));
  const stamps = rows.slice(1, 1 + refreshed.size).map((row) => row[3]!.split(' ') as [string, string]);
  return {
    position: rows[0]![3]!,
    refreshes: new Map(stamps),
    reports: collectReports(rows.slice(1 + refreshed.size)),
  };
}
