import type { SqlType } from '../catalog/sql-type.js';
import type { SqlText } from '../values/text-row.js';
import type { Draft } from './draft.js';
import type { Operand } from './operands.js';

/** The parts of a read that engines spell differently. All the rest is common SQL. */
export interface Dialect {
  /** The time at which the statement began. */
  readonly now: string;
  /** OFFSET takes a parameter. */
  readonly bindsOffset?: boolean;
  /**
   * A FROM item called `alias` that holds `rows`, in a number of parameters that does not grow with
   * them. Its columns are `v0`, `v1`, … of `types`, and `n`, which numbers the rows from 1.
   */
  table(
    draft: Draft,
    alias: string,
    types: readonly SqlType[],
    rows: readonly (readonly SqlText[])[],
  ): string;
  /** Is `operand` one of `values`, which are the text of `type`? There may be very many. */
  isIn(draft: Draft, operand: Operand, type: SqlType, values: readonly string[]): string;
  /** For an engine with no `~*`: does the regular expression `pattern` match `subject`, in any letter case? */
  matchesAnyCase?(subject: string, pattern: string): string;
  /** The aggregate for the least or greatest value. */
  extreme(kind: 'min' | 'max', operand: Operand): string;
}
