import type { Column, Relation } from '../catalog/catalog.js';
import type { Filter } from '../plan/filter.js';
import type { AggregatePlan, NearestPlan, PagePlan, Parents, SelectPlan } from '../plan/read.js';
import type { DeletePlan, InsertPlan, UpdatePlan } from '../plan/write.js';
import type { TextRow } from '../values/text-row.js';

/** Runs plans. Calls may overlap. Whatever a client may be told is thrown as a `RequestError`. */
export interface Reader {
  select(plan: SelectPlan): Promise<TextRow[]>;
  /** One statement; one list for each key. Past `maxRows` in all it may stop, having returned more than that. */
  selectEach(plan: SelectPlan, parents: Parents, maxRows: number): Promise<TextRow[][]>;
  /** One value for each aggregate. */
  aggregate(plan: AggregatePlan): Promise<TextRow>;
  aggregateEach(plan: AggregatePlan, parents: Parents): Promise<TextRow[]>;
  /** `bound` is what a later plan takes as `after` or `before`. */
  page(plan: PagePlan): Promise<{ readonly row: TextRow; readonly bound: TextRow }[]>;
  nearest(plan: NearestPlan): Promise<Neighbours>;
  /** Judges rows that are not stored, given as values of `columns`: does each satisfy `where`? */
  matches(
    relation: Relation,
    where: Filter,
    columns: readonly Column[],
    rows: readonly TextRow[],
  ): Promise<boolean[]>;
}

export interface Neighbours {
  /** The index that served the search; null for a scan. */
  readonly index: string | null;
  /** Nearest first. Every distance is finite. */
  readonly rows: readonly { readonly row: TextRow; readonly distance: number }[];
}

export interface Writer extends Reader {
  /** Rows come back in the order given, less those that `onConflict` left alone. */
  insert(plan: InsertPlan): Promise<WrittenRow[]>;
  update(plan: UpdatePlan): Promise<WrittenRow[]>;
  delete(plan: DeletePlan): Promise<WrittenRow[]>;
}

export interface WrittenRow {
  readonly row: TextRow;
  readonly visible: boolean;
}
