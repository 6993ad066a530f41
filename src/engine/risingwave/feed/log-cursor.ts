import type { Relation } from '../../../catalog/catalog.js';
import { integerLiteral } from '../../../sql/draft.js';
import { qualify } from '../../../sql/identifiers.js';
import type { RowChange } from '../../changes.js';
import type { Queryable } from '../../driver.js';
import type { Epoch } from '../epochs.js';
import { says, schemaChanged } from '../errors.js';
import { OWN_SCHEMA, storageOf } from '../relation.js';
import { command } from '../sessions.js';

export const FETCH_ROWS = 1000;

export interface LoggedChange extends RowChange {
  readonly epoch: Epoch;
}

export interface LogCursor {
  /** What is committed, in the order of epochs. Only fewer than `count` rows show that there is no more. */
  fetch(count?: number): Promise<LoggedChange[]>;
  /** Waits about a second for a first row. It may stop anywhere, even within an update. */
  wait(): Promise<LoggedChange[]>;
}

/** Is the part of the log that was asked for gone? */
export function isPastRetention(error: unknown): boolean {
  return says(error, /rw_timestamp is too small|data may have been recycled/);
}

/** Throws SCHEMA_CHANGED unless the log is still the one that `relation` was read with. */
export async function requireSameLog(session: Queryable, relation: Relation): Promise<void> {
  const { id, name } = storageOf(relation).subscription!;
  const { rows } = await session.query('SELECT name FROM rw_catalog.rw_subscriptions WHERE id = $1::int', [
    id,
  ]);
  if (rows[0]?.[0] !== name) throw schemaChanged();
}

/**
 * Lends a cursor on all that follows `after`. It is of no use after any error: the rows of a failed
 * FETCH are lost, and the next would pass for the end of their epoch.
 */
export async function withLogCursor<T>(
  session: Queryable,
  relation: Relation,
  after: Epoch,
  work: (cursor: LogCursor) => Promise<T>,
): Promise<T> {
  async function fetch(count: number, options: string): Promise<LoggedChange[]> {
    const { columns, rows } = await command(
      session,
      `FETCH ${integerLiteral(count)} FROM viewtide_log${options}`,
    );
    // After an ALTER, rows that were already gathered come misaligned, and an empty answer is not the end.
    const isSameLayout =
      columns.length === relation.columns.length + 2 &&
      relation.columns.every(({ name }, index) => name === columns[index]);
    if (!isSameLayout) throw schemaChanged();
    return rows.map((row) => ({
      row: row.slice(0, -2),
      count: row.at(-2)!.endsWith('Insert') ? 1 : -1,
      epoch: Number(row.at(-1)),
    }));
  }

  const subscription = qualify(OWN_SCHEMA, storageOf(relation).subscription!.name);
  // SINCE includes the epoch that it names.
  await command(
    session,
    `DECLARE viewtide_log SUBSCRIPTION CURSOR FOR ${subscription} SINCE ${integerLiteral(after + 1)}`,
  );
  try {
    // Afterwards, because a subscription that was made again takes any start, and hides the gap.
    await requireSameLog(session, relation);
    return await work({
      fetch: (count = FETCH_ROWS) => fetch(count, ''),
      wait: () => fetch(FETCH_ROWS, ` WITH (timeout = '1s')`),
    });
  } finally {
    // It fails only with the connection, which takes the cursor along.
    await command(session, 'CLOSE viewtide_log').catch(() => {});
  }
}
