import type { Position, Snapshot } from '../../changes.js';
import type { Queryable } from '../../driver.js';
import { explained } from '../session/guard.js';
import { createSnapshotReader } from '../session/sessions.js';
import { changesSince } from './replay.js';

/** For a repeatable-read transaction that writes nothing. */
export function createSnapshot(transaction: Queryable): Snapshot {
  const database = explained(transaction);
  let known: Promise<Position> | undefined;
  const position = (): Promise<Position> =>
    (known ??= database
      .query('SELECT pg_catalog.pg_current_snapshot()', [], { recurring: true })
      .then(({ rows }) => rows[0]![0]!));
  return {
    ...createSnapshotReader(transaction),
    position,
    changesSince: async (relation, from, groupBy) =>
      changesSince(database, await position(), { relation, from, groupBy }),
  };
}
