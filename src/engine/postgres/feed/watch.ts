import type { Relation } from '../../../catalog/catalog.js';
import type { ChangeBatch } from '../../changes.js';
import type { TableReport } from '../capture/table-report.js';
import { originOf } from '../capture/versions.js';
import { createRowParser, fitsLayout } from './layout.js';
import type { Poll } from './poll.js';

const pollEveryMs = 1000;

/** What a poll means for watches that do not rest on the log alone. */
export interface Circumstances {
  /** Somebody waits for a commit to show, so a polled relation cannot wait for its turn. */
  readonly urgent: boolean;
  /** The database was away, and may have emptied its unlogged tables. */
  readonly afterOutage: boolean;
}

/** One listener's interest in the feed. */
export interface Watch {
  readonly tables: readonly string[];
  readonly wantsRows: boolean;
  readonly refreshed: readonly string[];
  /** The changes to tell of: null where the rows are not known, and undefined for none. */
  changesIn(poll: Poll, circumstances: Circumstances): ChangeBatch['changes'] | undefined;
}

export function watchOf(relation: Relation): Watch {
  const { oid, tables, refreshed } = originOf(relation);
  const { kind } = relation.liveness;
  if (kind !== 'log') return signalWatch(tables, refreshed, kind === 'poll');
  return {
    tables,
    wantsRows: true,
    refreshed,
    changesIn: ({ reports }) => rowsIn(relation, reports.get(oid)),
  };
}

function rowsIn(relation: Relation, report: TableReport | undefined): ChangeBatch['changes'] | undefined {
  if (!report) return undefined;
  if (!report.fits || !fitsLayout(relation, report)) return null;
  if (report.entries.length === 0) return undefined;
  const parse = createRowParser(relation, report);
  return report.entries.map(({ member, stamp, count, data }) => ({ row: parse(member, data), count, stamp }));
}

export function signalWatch(tables: readonly string[], refreshed: readonly string[], timed: boolean): Watch {
  let last: { readonly refreshes: string; readonly position: string; readonly beat: number } | undefined;
  return {
    tables,
    wantsRows: false,
    refreshed,
    changesIn({ position, reports, refreshes }, { urgent, afterOutage }) {
      const now = {
        refreshes: refreshed.map((oid) => refreshes.get(oid)).join(),
        position,
        // Shared by all polled relations, so that their subscribers wake together and share statements.
        beat: Math.floor(performance.now() / pollEveryMs),
      };
      last ??= now;
      const due = timed && (now.beat !== last.beat || (urgent && position !== last.position));
      const changed = now.refreshes !== last.refreshes || tables.some((oid) => reports.has(oid));
      if (!due && !changed && !afterOutage) return undefined;
      last = now;
      return null;
    },
  };
}
