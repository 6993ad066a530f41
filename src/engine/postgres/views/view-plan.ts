/** Raised whenever stored plans can no longer be run as they are; `push` then plans every view again. */
export const PLAN_VERSION = 1;

/** Starts the name of each column that a view's table has beyond those of its query. */
export const HIDDEN_PREFIX = 'viewtide_hidden_';

/**
 * All that upkeep needs to know of a view. `push` works it out and stores it, so a server needs
 * neither the config nor a parser. Tables are named as SQL; columns are bare names.
 */
export interface ViewPlan {
  readonly version: number;
  readonly table: string;
  /** The hidden ones come last. */
  readonly columns: readonly string[];
  /** Their order in the table, where a replacement has made that another. */
  readonly storedOrder?: readonly string[] | undefined;
  readonly key: readonly string[] | null;
  readonly order: readonly ViewOrder[];
  /** Gives `columns`. Every name in it is qualified. */
  readonly query: string;
  readonly searchPath: string;
  readonly timeZone: string;
  /** All that the query reads, with plain views looked through. */
  readonly sources: readonly ViewSource[];
  /** A source has row-level security, so the view's table has it too, and shows rows only to its owner. */
  readonly secured: boolean;
  readonly method: 'delta' | 'keyed' | 'full';
  readonly reason: string;
  /** The result can change with no write to a source. */
  readonly timed: boolean;
  readonly refreshMs: number;
  readonly indexHints: readonly IndexHint[];
  readonly incremental: Incremental | null;
}

export interface ViewOrder {
  readonly column: string;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface ViewSource {
  readonly table: string;
  /** Those that the query uses. */
  readonly columns: readonly string[];
  /** What the plan assumes of the table: see `readSources`. */
  readonly signature: string;
}

export interface IndexHint {
  readonly table: string;
  /** An index that starts with any of these will do. Empty where `on` is an expression. */
  readonly columns: readonly string[];
  readonly on: string;
}

export interface Incremental {
  readonly input: Input;
  readonly target: Target;
  /** For a top-N: reads the view's rows from `target`, which then holds the result with no limit. */
  readonly top: string | null;
  readonly strategy: RowsStrategy | TallyStrategy | RequeryStrategy;
}

/** FROM and WHERE. Each table is joined to all those before it. */
export interface Input {
  readonly tables: readonly JoinedTable[];
  readonly where: string;
}

export interface JoinedTable {
  readonly table: string;
  readonly alias: string;
  readonly left: boolean;
  readonly on: string;
}

export interface Target {
  readonly table: string;
  readonly columns: readonly string[];
  readonly storedOrder?: ViewPlan['storedOrder'];
  /** A change can only affect rows that agree with it on these columns, whose hash is indexed. */
  readonly scope: readonly string[];
}

/** Each input row gives one row of the result. */
export interface RowsStrategy {
  readonly kind: 'rows';
  readonly outputs: readonly string[];
}

/** Input rows are counted and summed in a table of tallies, and the result is read from those. */
export interface TallyStrategy {
  readonly kind: 'tally';
  readonly table: string;
  /** What tells tallies apart. `loose`: equal values may be spelled differently, as 1.0 and 1.00 are. */
  readonly groups: readonly { readonly sql: string; readonly loose: boolean; readonly scope: boolean }[];
  readonly sums: readonly { readonly sql: string; readonly loose: boolean }[];
  /** Gives the target's columns from `TALLIES`. */
  readonly finish: string;
}

/** The query runs again for the keys that a change touches. */
export interface RequeryStrategy {
  readonly kind: 'requery';
  /** `listed`: the query also takes this key's values, so that an index on it can serve. */
  readonly keys: readonly { readonly sql: string; readonly listed: boolean }[];
  readonly whole: string;
  /** Takes the keys' hashes and then, for each listed key, its values and whether one is null. */
  readonly restricted: string;
}
