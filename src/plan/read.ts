import type { Column, Metric, Relation } from '../catalog/catalog.js';
import type { Filter, Join } from './filter.js';

/** Which rows to read. Access rules are already merged into `where` and into every join. */
export interface RowSet {
  readonly relation: Relation;
  readonly where: Filter;
  readonly orderBy: readonly Order[];
  readonly distinctOn: readonly Column[];
  readonly limit: number | null;
  readonly offset: number;
}

export interface Order {
  readonly term: Term;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** A value of one row. */
export type Term =
  | { readonly kind: 'column'; readonly column: Column }
  /** A term of the one linked row; null where there is none. */
  | { readonly kind: 'linked'; readonly join: Join; readonly term: Term }
  | { readonly kind: 'aggregate'; readonly join: Join; readonly aggregate: Aggregate };

export type Aggregate =
  | { readonly kind: 'count'; readonly columns: readonly Column[]; readonly distinct: boolean }
  | { readonly kind: 'sum' | 'avg' | 'min' | 'max' | 'stddev' | 'variance'; readonly column: Column };

export interface SelectPlan extends RowSet {
  readonly columns: readonly Column[];
}

export interface AggregatePlan extends RowSet {
  readonly aggregates: readonly Aggregate[];
}

/** Runs a plan once for each key, over the rows whose `on[i].inner` equals `key[i]`. */
export interface Parents {
  /** `outer` gives the type of the key's text. */
  readonly on: Join['on'];
  readonly keys: readonly (readonly string[])[];
}

/** One page in keyset order. `orderBy` must be total; a backward page flips it. */
export interface PagePlan {
  readonly relation: Relation;
  readonly columns: readonly Column[];
  readonly where: Filter;
  readonly orderBy: readonly Order[];
  /** Exclusive bounds: the text of each order term. */
  readonly after: readonly (string | null)[] | null;
  readonly before: readonly (string | null)[] | null;
  readonly limit: number;
}

export interface NearestPlan {
  readonly relation: Relation;
  readonly columns: readonly Column[];
  readonly where: Filter;
  readonly column: Column;
  /** As SQL text. */
  readonly vector: string;
  readonly metric: Metric;
  readonly maxDistance: number | null;
  readonly limit: number;
  readonly index: 'AUTO' | 'REQUIRE' | 'EXACT';
  readonly efSearch: number | null;
  readonly probes: number | null;
}

export function allRows(relation: Relation, where: Filter): RowSet {
  return { relation, where, orderBy: [], distinctOn: [], limit: null, offset: 0 };
}
