import type { Queryable } from '../../driver.js';
import type { SyncReport, SyncStep } from '../../sync-target.js';

export type Skipped = SyncReport['skipped'][number];

/** No DDL is transactional, so a step must leave a state from which the next push can go on. */
export interface Step extends SyncStep {
  /** As reported: without bookkeeping, and with no password. */
  readonly sql: readonly string[];
  /** Resolves to a note where the database declined a step that the API can do without. */
  run(session: Queryable): Promise<Skipped | void>;
}

export function labelOf({ schema, name }: { readonly schema: string; readonly name: string }): string {
  return `${schema}.${name}`;
}
