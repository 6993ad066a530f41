import type { Queryable } from '../../driver.js';
import type { SyncStep } from '../../sync-target.js';

/** The transaction of a push. What goes through `query` is bookkeeping, and is left out of the report. */
export interface Ddl extends Queryable {
  run(sql: string): Promise<void>;
  /**
   * For a statement that reads stored rows or locks a table in use. A dry run only reports it, and
   * runs the `standIn` that later steps need.
   */
  runHeavy(sql: string, standIn?: string): Promise<void>;
}

export interface Step extends SyncStep {
  /** The id of a stored view that upkeep must let go of first. */
  readonly holds?: number | undefined;
  run(ddl: Ddl): Promise<void>;
}

export interface Skipped {
  readonly name: string;
  readonly reason: string;
}

export function step(description: string, run: Step['run'], losesData = false): Step {
  return { description, losesData, run };
}
