import type { TextRow } from '../../../values/text-row.js';

/** What `viewtide.changes` says of one table, in the snapshot that it read the log in. */
export interface TableReport {
  /** Null once it is dropped. */
  readonly name: string | null;
  readonly triggers: string;
  /** A stamp for each column, in the order of a logged row's fields. */
  readonly columns: readonly string[];
  /** Its rows are logged whole, and this role may see them all. */
  readonly hasRows: boolean;
  /** Nothing in the stretch was pruned, truncated or left unlogged. */
  readonly complete: boolean;
  /** A lapse or a change of members is yet to be recorded. */
  readonly needsMending: boolean;
  /** Its log rows were asked for, and are within the bounds. */
  readonly fits: boolean;
  /** Each member that has log rows, to where the table's columns are in them; null for the table itself. */
  readonly members: Readonly<Record<string, readonly number[] | null>>;
  readonly entries: LogEntry[];
}

export interface LogEntry {
  readonly member: string;
  readonly stamp: string;
  readonly count: number;
  /** The row, as the text of a record. */
  readonly data: string;
}

/** Sorts the rows of `viewtide.changes` by table oid. */
export function collectReports(rows: Iterable<TextRow>): Map<string, TableReport> {
  const reports = new Map<string, TableReport>();
  let entries: LogEntry[] = [];
  for (const [source, stamp, weight, body] of rows) {
    if (stamp == null) {
      entries = [];
      reports.set(source!, { ...(JSON.parse(body!) as TableReport), entries });
    } else entries.push({ member: source!, stamp, count: Number(weight), data: body! });
  }
  return reports;
}
