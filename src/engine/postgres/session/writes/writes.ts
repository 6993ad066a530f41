import type { Column, Relation } from '../../../../catalog/catalog.js';
import { filterKey } from '../../../../plan/filter.js';
import type { Compose, Draft } from '../../../../sql/draft.js';
import { columnList } from '../../../../sql/operands.js';
import { RequestError } from '../../../../support/errors.js';
import type { TextRow } from '../../../../values/text-row.js';
import type { Reader, Writer, WrittenRow } from '../../../session.js';
import type { Run } from '../../../session/run.js';
import { batchesOf, insertSql } from './insert-sql.js';
import { originSql } from './origin.js';
import { deleteSql, TARGET, updateSql } from './update-sql.js';
import type { Judge } from './verdicts.js';
import { judgeAfterwards, judgeInStatement } from './verdicts.js';

interface Outcome {
  /** The returned columns, then what the judges asked for, then the extra items. */
  readonly rows: readonly TextRow[];
  /** For each judge, a verdict on each row. */
  readonly verdicts: readonly (readonly boolean[])[];
}

/** `abort` must fail the transaction and throw its argument. */
export function createWrites(
  run: Run,
  reader: Pick<Reader, 'matches'>,
  abort: (cause: Error) => Promise<never>,
): Omit<Writer, keyof Reader> {
  /** The first judge is that of visibility. */
  async function write(
    statements: readonly Compose[],
    returning: readonly Column[],
    judges: readonly Judge[],
    extra: (draft: Draft) => string[] = () => [],
  ): Promise<Outcome> {
    let rows: TextRow[] = [];
    for (const compose of statements) {
      const written = await run((draft) => {
        const text = compose(draft);
        const judged = judges.flatMap((judge) => judge.returning(draft));
        const items = [...columnList(TARGET, returning), ...judged, ...extra(draft)];
        return `${text} RETURNING ${items.length === 0 ? '1' : items.join(', ')}`;
      });
      rows = rows.concat(written);
    }
    const verdicts = [];
    let start = returning.length;
    for (const judge of judges) {
      verdicts.push(await judge.verdicts(rows, start));
      start += judge.width;
    }
    return { rows, verdicts };
  }

  return {
    async insert(plan) {
      if (plan.rows.length === 0) return [];
      const { relation, onConflict } = plan;
      const updates = onConflict !== null && onConflict.updateColumns.length > 0;
      const twoRules = updates && filterKey(onConflict.check) !== filterKey(plan.check);
      const filters = [plan.visible, plan.check, ...(twoRules ? [onConflict.check] : [])];
      const outcome = await write(
        batchesOf(plan.rows).map((batch) => (draft) => insertSql(draft, plan, batch, twoRules)),
        plan.returning,
        filters.map((filter) => judgeAfterwards(reader, relation, filter)),
        (draft) => (twoRules ? originSql(draft, relation, onConflict.constraint) : []),
      );
      const [, mayInsert, mayUpdate] = outcome.verdicts;
      for (const [index, row] of outcome.rows.entries()) {
        const origin = twoRules ? row.at(-2) : 'inserted';
        if (origin !== 'updated' && !mayInsert?.[index]) await abort(forbidden('insert', relation));
        if (origin !== 'inserted' && !mayUpdate?.[index]) await abort(forbidden('update', relation));
      }
      return writtenRows(outcome, plan.returning);
    },

    async update(plan) {
      if (plan.set.size === 0 && plan.increment.size === 0) return [];
      const judges = [plan.visible, plan.check].map((filter) =>
        judgeAfterwards(reader, plan.relation, filter),
      );
      const outcome = await write([(draft) => updateSql(draft, plan)], plan.returning, judges);
      if (outcome.verdicts[1]?.includes(false)) await abort(forbidden('update', plan.relation));
      return writtenRows(outcome, plan.returning);
    },

    async delete(plan) {
      const judges = [judgeInStatement(plan.visible)];
      return writtenRows(
        await write([(draft) => deleteSql(draft, plan)], plan.returning, judges),
        plan.returning,
      );
    },
  };
}

function writtenRows({ rows, verdicts: [visible] }: Outcome, returning: readonly Column[]): WrittenRow[] {
  return rows.map((row, index) => ({
    row: row.slice(0, returning.length),
    visible: visible?.[index] === true,
  }));
}

function forbidden(action: 'insert' | 'update', relation: Relation): RequestError {
  return new RequestError(
    'FORBIDDEN',
    `A written row would break the ${action} rule of "${relation.name}", so nothing was stored. Write only rows that the rule allows you.`,
  );
}
