import type { Column, Relation } from '../catalog/catalog.js';
import type { SelectPlan } from '../plan/read.js';
import type { Stop } from '../support/stop.js';
import type { TextRow } from '../values/text-row.js';
import type { Reader } from './session.js';

/** A committed state of the database. It means the same on every server, and only the engine reads it. */
export type Position = string;

/** A row that appeared (`count` above 0) or went (below 0). An update is one of each, in any order. */
export interface RowChange {
  /** Aligned with `Relation.columns`. Equal values have equal text throughout the log. */
  readonly row: TextRow;
  readonly count: number;
}

export interface StampedChange extends RowChange {
  /** Names the commit, for `Feed.seenBy`. */
  readonly stamp: string;
}

/** All that happened to one relation since its previous batch: whole transactions only. */
export interface ChangeBatch {
  readonly position: Position;
  /** Null where the rows are not at hand: too many, a truncation, a new layout, or no log at all. */
  readonly changes: readonly StampedChange[] | null;
}

/** The shared cursor. It outlives lost connections, and goes on from where it was. */
export interface Feed {
  /**
   * Calls `listener` with each batch, in order. `ready` never rejects; once it resolves, every
   * commit that a read begun from then on does not see will be reported. One watch a relation.
   */
  watch(
    relation: Relation,
    listener: (batch: ChangeBatch) => void,
  ): { readonly ready: Promise<void>; readonly stop: Stop };
  /** Resolves once every commit that was visible at the call has been reported. Never rejects. */
  flush(): Promise<void>;
  /** Tells which stamps a position already includes. */
  seenBy(position: Position): (stamp: string) => boolean;
  /** Does `later` include everything that `earlier` does? */
  covers(later: Position, earlier: Position): boolean;
}

/** A reader whose every call sees one committed state. */
export interface Snapshot extends Reader {
  position(): Promise<Position>;
  /** The rows of an unordered, unlimited plan, in pages of bounded size. Other calls may come between pages. */
  scan(plan: SelectPlan): AsyncIterable<TextRow[]>;
  /**
   * What happened to a `log` relation between `from` and this snapshot, in pages of bounded size.
   * Changes of opposite sign that agree on `groupBy` are in one page; they need not be net. Null where the log
   * cannot tell: pruned, truncated, lapsed, or `from` is not in this database's past.
   * Throws SCHEMA_CHANGED where `relation` is out of date.
   */
  changesSince(
    relation: Relation,
    from: Position,
    groupBy: readonly Column[],
  ): Promise<AsyncIterable<RowChange[]> | null>;
}
