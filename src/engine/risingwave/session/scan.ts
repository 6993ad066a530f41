import type { SelectPlan } from '../../../plan/read.js';
import { integerLiteral } from '../../../sql/draft.js';
import { selectSql } from '../../../sql/select.js';
import type { TextRow } from '../../../values/text-row.js';
import type { Queryable } from '../../driver.js';
import { pagesOf } from '../../session/pages.js';
import { command } from '../sessions.js';
import { statementOf } from './run.js';

/** One transaction may hold several. */
let cursors = 0;

/** The statement time limit runs from DECLARE, over the whole scan. */
export async function* scan(transaction: Queryable, plan: SelectPlan): AsyncGenerator<TextRow[]> {
  const cursor = `viewtide_scan_${cursors++}`;
  await transaction.query(
    ...statementOf((draft) => `DECLARE ${cursor} CURSOR FOR ${selectSql(draft, plan)}`),
  );
  try {
    yield* pagesOf(async (count) => {
      const { rows } = await command(transaction, `FETCH ${integerLiteral(count)} FROM ${cursor}`);
      return plan.columns.length === 0 ? rows.map(() => []) : rows;
    });
  } finally {
    // It fails only once the transaction or the connection has ended, and taken the cursor along.
    await command(transaction, `CLOSE ${cursor}`).catch(() => {});
  }
}
