import type { SqlType } from '../catalog/sql-type.js';
import type { SqlText } from '../values/text-row.js';
import type { Compose, Statement } from './draft.js';
import { Draft } from './draft.js';

const CALLS = 'calls';

/** Reads the parameters that differ between calls from the table of calls. The others stay parameters. */
class MergedDraft extends Draft {
  #next = 0;

  constructor(
    private readonly outer: Draft,
    private readonly varying: readonly number[],
  ) {
    super(outer.dialect);
  }

  override parameter(value: SqlText, type: SqlType): string {
    const column = this.varying.indexOf(this.#next++);
    return column < 0 ? this.outer.parameter(value, type) : `${CALLS}.v${column}`;
  }
}

/**
 * Runs statements of equal text as one; `compose` wrote the first. Each row ends with the number of its
 * statement, from 1. A lateral subquery that sorts is run whole for each call, so its rows stay in order.
 */
export function mergedSql(
  draft: Draft,
  compose: Compose,
  statements: readonly [Statement, ...Statement[]],
): string {
  const [first] = statements;
  const varying = [...first.values.keys()].filter((index) =>
    statements.some(({ values }) => values[index] !== first.values[index]),
  );
  const calls = draft.dialect.table(
    draft,
    CALLS,
    first.types.filter((_, index) => varying.includes(index)),
    statements.map(({ values }) => varying.map((index) => values[index] ?? null)),
  );
  draft.recurring = statements.every(({ recurring }) => recurring);
  const answers = compose(new MergedDraft(draft, varying));
  return `SELECT answers.*, ${CALLS}.n FROM ${calls} CROSS JOIN LATERAL (${answers}) AS answers`;
}
