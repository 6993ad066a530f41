import type { Column, Relation } from '../../../catalog/catalog.js';
import { RequestError } from '../../../support/errors.js';
import type { RowChange } from '../../changes.js';
import { DatabaseError } from '../../driver.js';
import { committedEpoch, laggingFrontend, onceCaughtUp, type Epoch } from '../epochs.js';
import { toRequestError } from '../errors.js';
import type { WithSession } from '../sessions.js';
import { FETCH_ROWS, isPastRetention, requireSameLog, withLogCursor, type LogCursor } from './log-cursor.js';

/** The log comes in the order of time, so it is netted in memory. Past this, a fresh snapshot must do. */
const MAX_HELD_CHARACTERS = 32 * 1024 * 1024;
const ROW_OVERHEAD_CHARACTERS = 100;
const PAGE_ROWS = 5000;
/** A position this little ahead came through a quicker frontend. One further on is not of this cluster. */
const MAX_LEAD_MS = 60_000;

export interface Stretch {
  readonly relation: Relation;
  readonly after: Epoch;
  readonly through: Epoch;
  readonly groupBy: readonly Column[];
}

/** The net changes of a stretch of the log, in pages that never part a group. Null where the log cannot tell. */
export async function replay(
  withSession: WithSession,
  stretch: Stretch,
): Promise<AsyncIterable<RowChange[]> | null> {
  const { relation, after, through, groupBy } = stretch;
  if (!Number.isSafeInteger(after) || after > through + MAX_LEAD_MS) return null;
  if (after > through) throw laggingFrontend();
  try {
    const changes = await withSession(async (session) => {
      if (after === through) return requireSameLog(session, relation).then(() => []);
      await onceCaughtUp(async () => ((await committedEpoch(session)) >= through ? { value: true } : null));
      return withLogCursor(session, relation, after, (cursor) => netChanges(cursor, through));
    });
    return (
      changes &&
      inPages(
        changes,
        groupBy.map((column) => relation.columns.indexOf(column)),
      )
    );
  } catch (raw) {
    if (isPastRetention(raw)) return null;
    const error = toRequestError(raw);
    if (!(error instanceof DatabaseError)) throw error;
    // A recovery of the cluster breaks scans under way, with errors of many kinds.
    throw new RequestError('UNAVAILABLE', 'The change log cannot be read at the moment. Try again shortly.', {
      cause: error,
    });
  }
}

async function netChanges(cursor: LogCursor, through: Epoch): Promise<RowChange[] | null> {
  const net = new Map<string, RowChange>();
  let characters = 0;
  for (;;) {
    const rows = await cursor.fetch();
    for (const { row, count, epoch } of rows) {
      if (epoch > through) return [...net.values()];
      const identity = JSON.stringify(row);
      const before = net.get(identity)?.count ?? 0;
      const size = identity.length + ROW_OVERHEAD_CHARACTERS;
      if (before === 0) characters += size;
      if (before + count !== 0) net.set(identity, { row, count: before + count });
      else if (net.delete(identity)) characters -= size;
    }
    if (rows.length < FETCH_ROWS) return [...net.values()];
    if (characters > MAX_HELD_CHARACTERS) return null;
  }
}

async function* inPages(
  changes: readonly RowChange[],
  places: readonly number[],
): AsyncGenerator<RowChange[]> {
  const groups = new Map<string, RowChange[]>();
  for (const change of changes) {
    const key = JSON.stringify(places.map((place) => change.row[place]));
    if (!groups.get(key)?.push(change)) groups.set(key, [change]);
  }
  let page: RowChange[] = [];
  for (const group of groups.values()) {
    for (const change of group) page.push(change);
    if (page.length < PAGE_ROWS) continue;
    yield page;
    page = [];
  }
  if (page.length > 0) yield page;
}
