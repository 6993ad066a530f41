import type { LiveError } from './failures.js';

/** The net changes between two consistent points. */
export interface Changes<Inserted, Updated = Inserted, Deleted = Inserted> {
  /** Drop what you hold: `inserted` is every row. */
  readonly reset: boolean;
  readonly inserted: readonly Inserted[];
  readonly updated: readonly Updated[];
  readonly deleted: readonly Deleted[];
  readonly cursor: string;
  /** Set where a field of some row failed, and is null. */
  readonly error?: LiveError | undefined;
}

/** One message. Its cursor is null where more follow. */
export type Batch = Omit<Changes<object>, 'cursor'> & { readonly cursor: string | null };

const fields = ['reset', 'inserted', 'updated', 'deleted', 'cursor'];

export function batchOf(data: Record<string, unknown>): Batch {
  const batch = Object.values(data).find((value) => typeof value === 'object') ?? {};
  const missing = fields.filter((field) => !(field in batch));
  if (missing.length > 0) throw new Error(`Select ${missing.join(', ')} in the _changes field.`);
  return batch as Batch;
}

export function joinBatches(batches: readonly Batch[], cursor: string): Changes<object> {
  const lastReset = batches.findLastIndex(({ reset }) => reset);
  const parts = batches.slice(Math.max(lastReset, 0));
  return {
    reset: lastReset >= 0,
    inserted: parts.flatMap(({ inserted }) => inserted),
    updated: parts.flatMap(({ updated }) => updated),
    deleted: parts.flatMap(({ deleted }) => deleted),
    cursor,
    error: parts.find(({ error }) => error)?.error,
  };
}

export function isEmpty({ reset, inserted, updated, deleted }: Changes<object>): boolean {
  return !reset && inserted.length + updated.length + deleted.length === 0;
}
