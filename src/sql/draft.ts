import type { SqlType } from '../catalog/sql-type.js';
import { RequestError } from '../support/errors.js';
import type { SqlText } from '../values/text-row.js';

/** The protocol counts parameters in 16 bits, which some peers read as signed. */
export const MAX_PARAMETERS = 32_767;

export interface Statement {
  readonly text: string;
  readonly values: readonly SqlText[];
  /** The type of each value. */
  readonly types: readonly SqlType[];
  /** The text is likely to come again, and one plan suits all its values. */
  readonly recurring: boolean;
}

/** An expression that needs no parentheses around it. */
export interface Operand {
  readonly sql: string;
  readonly type: SqlType;
}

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
  /** `pattern` again, but failing even where no row is tested if it is no regular expression. */
  checkedRegex?(pattern: string): string;
  /** The aggregate for the least or greatest value. */
  extreme(kind: 'min' | 'max', operand: Operand): string;
}

/** Writes a statement's text. Given a fresh draft, it must ask for the same parameters in the same order. */
export type Compose = (draft: Draft) => string;

/** Collects the parameters and table aliases of one statement while its text is written. */
export class Draft {
  readonly values: SqlText[] = [];
  readonly types: SqlType[] = [];
  recurring = true;
  #aliases = 0;

  constructor(readonly dialect: Dialect) {}

  alias(): string {
    return `t${this.#aliases++}`;
  }

  parameter(value: SqlText, type: SqlType): string {
    if (this.values.length === MAX_PARAMETERS) {
      throw new RequestError(
        'LIMIT_EXCEEDED',
        `The request compares more than ${MAX_PARAMETERS} separate values. Put them in one _in list.`,
      );
    }
    this.types.push(type);
    return `$${this.values.push(value)}::${type.sql}`;
  }
}

export function compile(dialect: Dialect, compose: Compose): Statement {
  const draft = new Draft(dialect);
  const text = compose(draft);
  return { text, values: draft.values, types: draft.types, recurring: draft.recurring };
}

/** For the places where SQL takes no parameter. */
export function integerLiteral(value: number): string {
  if (!Number.isSafeInteger(value) || value < 0) {
    throw new RequestError(
      'BAD_USER_INPUT',
      `A limit or offset must be a whole number from 0 up, not ${value}.`,
    );
  }
  return String(value);
}
