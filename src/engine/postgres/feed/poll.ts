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

const positionSql = 'SELECT NULL::oid, NULL::xid8, NULL::smallint, pg_current_snapshot()::text';

// Even a concurrent REFRESH writes the view's row of pg_class anew. The oids are spelled out,
// because with a parameter the database would plan the statement on every run.
const refreshesSql = (oids: ReadonlySet<string>): string => `
  SELECT NULL, NULL, NULL, id || ' ' || coalesce((SELECT xmin::text FROM pg_class WHERE oid = id), '')
  FROM unnest('${oidArray(oids)}'::oid[]) id`;

const changesSql = `
  SELECT * FROM viewtide.changes($1::text::pg_snapshot, $2, $3, false, ${bounds.rows}, ${bounds.bytes})
  WHERE pg_current_snapshot()::text <> $1`;

/** One statement, and so one snapshot. With no `since`, it does not touch the log. */
export async function poll(database: Queryable, since: Position | null, question: Question): Promise<Poll> {
  const { tables, withRows, refreshed } = question;
  const readsLog = since !== null && tables.size > 0;
  const parts = [positionSql, refreshed.size > 0 && refreshesSql(refreshed), readsLog && changesSql];
  const { rows } = await database.query(
    parts.filter(Boolean).join(' UNION ALL '),
    readsLog ? [since, oidArray(tables), oidArray(withRows)] : [],
    { recurring: true },
  );
  const stamps = rows.slice(1, 1 + refreshed.size).map((row) => row[3]!.split(' ') as [string, string]);
  return {
    position: rows[0]![3]!,
    refreshes: new Map(stamps),
    reports: collectReports(rows.slice(1 + refreshed.size)),
  };
}
