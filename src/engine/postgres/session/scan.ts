import type { SelectPlan } from '../../../plan/read.js';
import { compile, integerLiteral } from '../../../sql/draft.js';
import { selectSql } from '../../../sql/select.js';
import type { TextRow } from '../../../values/text-row.js';
import type { Queryable } from '../../driver.js';
import { pagesOf } from '../../session/pages.js';
import { postgresDialect } from './dialect.js';

/** `cursor` is a plain identifier that no other open cursor of the transaction has. */
export async function* scan(
  transaction: Queryable,
  cursor: string,
  plan: SelectPlan,
): AsyncGenerator<TextRow[]> {
  const { text, values } = compile(postgresDialect, (draft) => selectSql(draft, plan));
  await transaction.query(`DECLARE ${cursor} NO SCROLL CURSOR FOR ${text}`, values);
  try {
    yield* pagesOf(async (count) => {
      const { rows } = await transaction.query(`FETCH ${integerLiteral(count)} FROM ${cursor}`);
      return plan.columns.length === 0 ? rows.map(() => []) : rows;
    });
  } finally {
    // It fails only where the transaction has failed or ended, which closes the cursor too.
    await transaction.query(`CLOSE ${cursor}`).catch(() => {});
  }
}
