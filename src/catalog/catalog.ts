import type { SqlType } from './sql-type.js';

/** The database as plain data, under its own names. Two reads of an unchanged database are deeply equal. */
export interface Catalog {
  /** Secret, the same on every server of this database, and different for a restored copy. Seals cursors. */
  readonly identity: string;
  /** Sorted by schema and name. */
  readonly relations: readonly Relation[];
  readonly skipped: readonly { readonly name: string; readonly reason: string }[];
}

export interface Relation {
  /** Unique, and stable across reads: the quoted, qualified name. */
  readonly id: string;
  readonly schema: string;
  readonly name: string;
  /** A view from the config is a `materialized view`, however the engine stores it. */
  readonly kind: 'table' | 'view' | 'materialized view';
  readonly description: string | null;
  /** Those that the role may read, in the relation's order. */
  readonly columns: readonly Column[];
  readonly primaryKey: readonly string[] | null;
  /** What `on_conflict` can name, the primary key included. */
  readonly uniqueConstraints: readonly UniqueConstraint[];
  readonly foreignKeys: readonly ForeignKey[];
  /** The key columns of each ordered index that covers every row. They steer how a query is written. */
  readonly indexes?: readonly (readonly string[])[];
  readonly vectorIndexes: readonly VectorIndex[];
  /** A declared view's own ORDER BY. It may use a column that `columns` hides. */
  readonly defaultOrder: readonly ColumnOrder[];
  readonly writable: { readonly insert: boolean; readonly update: boolean; readonly delete: boolean };
  readonly liveness: Liveness;
  /** Changes whenever rows may have changed unseen: recreated, capture reinstalled, a partition detached. */
  readonly version: string;
}

export interface Column {
  readonly name: string;
  readonly type: SqlType;
  readonly description: string | null;
  readonly nullable: boolean;
  readonly hasDefault: boolean;
  /** Both false for an always-generated column. */
  readonly insertable: boolean;
  readonly updatable: boolean;
  /** Quoted and qualified, where it is not the type's default. */
  readonly collation: string | null;
  /** Two values are equal exactly when their text is: false for citext, char(n), numeric and the like. */
  readonly equalByText: boolean;
  /** Changes whenever this column of rows logged earlier can no longer be read or trusted. */
  readonly version: string;
}

export interface ColumnOrder {
  readonly column: Column;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface UniqueConstraint {
  readonly name: string;
  readonly columns: readonly string[];
}

export interface ForeignKey {
  readonly name: string;
  readonly columns: readonly string[];
  /** A `Relation.id`, which may be outside the catalog. */
  readonly target: string;
  readonly targetColumns: readonly string[];
}

export type Metric = 'L2' | 'COSINE' | 'L1' | 'INNER_PRODUCT';

export interface VectorIndex {
  readonly name: string;
  readonly column: string;
  readonly method: 'hnsw' | 'ivfflat' | 'flat';
  readonly metric: Metric;
  /** For an index on a cast of the column, the target as SQL, such as `public.halfvec(3)`. */
  readonly cast: string | null;
  /** A partial index's condition, as the database prints it. */
  readonly predicate: string | null;
}

/** How the engine learns that a relation changed. */
export interface Liveness {
  /**
   * `log`: it has the changed rows, and can replay them from a position.
   * `signal`: it knows when, but not what: a view's tables changed, a materialized view was refreshed.
   * `poll`: it cannot know, and signals on a timer.
   */
  readonly kind: 'log' | 'signal' | 'poll';
  /** One line for `viewtide status`. */
  readonly detail: string;
}
