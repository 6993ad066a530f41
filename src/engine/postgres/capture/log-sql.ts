/** The server's clock, in milliseconds. */
export const nowMsSql = `(pg_catalog.date_part('epoch', pg_catalog.clock_timestamp()) * 1000)::bigint`;

/** Keys for advisory locks: a number of Viewtide's own, and a purpose. */
export const locks = {
  lapse: '1986622565, 101',
  members: '1986622565, 102',
  pruning: '1986622565, 103',
} as const;

export const notifyChannel = 'viewtide';

/** After one writer has notified, the others keep quiet for this long. */
export const notifyWindowMs = 20;

/** The transactions that one snapshot sees and an earlier one did not, as SQL expressions. */
export interface Stretch {
  readonly low: string;
  readonly high: string;
  /** An array of those that were in progress, and have ended since. */
  readonly finished: string;
}

export function stretchSince(snapshot: string): Stretch {
  return {
    low: `pg_snapshot_xmax(${snapshot})`,
    high: 'pg_snapshot_xmax(pg_current_snapshot())',
    finished: `ARRAY(SELECT x FROM pg_snapshot_xip(${snapshot}) x WHERE pg_visible_in_snapshot(x, pg_current_snapshot()))`,
  };
}

/**
 * Index ranges that never enter the rows of a transaction that stays open. The log's statistics
 * mislead, so turn `enable_seqscan` off; with `= ANY` the planner may also leave `xid` to a filter.
 */
export function logRowsSql(relationTest: string, { low, high, finished }: Stretch): string {
  const rows = `SELECT l.ctid AS place, l.relation, l.xid, l.sign, l.data FROM viewtide.log l WHERE l.relation ${relationTest}`;
  return `(${rows} AND l.xid >= ${low} AND l.xid < ${high}
    UNION ALL SELECT late.* FROM unnest(${finished}) ended, LATERAL (${rows} AND l.xid = ended OFFSET 0) late)`;
}
