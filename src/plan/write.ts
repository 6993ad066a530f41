import type { Column, Relation, UniqueConstraint } from '../catalog/catalog.js';
import type { SqlText } from '../values/text-row.js';
import type { Filter } from './filter.js';

/** A column that is absent takes its default, or keeps its value. */
export type Assignments = ReadonlyMap<Column, SqlText>;

interface WritePlan {
  readonly relation: Relation;
  readonly returning: readonly Column[];
  /** The caller's select rule. Each returned row says whether it holds. */
  readonly visible: Filter;
}

export interface InsertPlan extends WritePlan {
  readonly rows: readonly Assignments[];
  /** Every inserted row must satisfy this, or the engine refuses with FORBIDDEN and stores nothing. */
  readonly check: Filter;
  readonly onConflict: OnConflict | null;
}

export interface OnConflict {
  readonly constraint: UniqueConstraint;
  /** Taken from the proposed row. With none, a conflicting row is left alone. */
  readonly updateColumns: readonly Column[];
  /** Set besides, by the update rule. */
  readonly set: Assignments;
  /** The stored row is updated only where this holds. */
  readonly where: Filter;
  /** Every updated row must satisfy this afterwards. */
  readonly check: Filter;
}

export interface UpdatePlan extends WritePlan {
  readonly where: Filter;
  readonly set: Assignments;
  readonly increment: ReadonlyMap<Column, string>;
  /** Every row must satisfy this afterwards, or the engine refuses with FORBIDDEN and stores nothing. */
  readonly check: Filter;
}

export interface DeletePlan extends WritePlan {
  readonly where: Filter;
}
