import { columnsOf, isConstant } from '../../../../plan/filter.js';
import type { DeletePlan, UpdatePlan } from '../../../../plan/write.js';
import type { Column } from '../../../../catalog/catalog.js';
import type { Draft } from '../../../../sql/draft.js';
import { filterSql, whereClause } from '../../../../sql/filter.js';
import { quoteIdentifier } from '../../../../sql/identifiers.js';
import { columnSql } from '../../../../sql/operands.js';
import { RequestError } from '../../../../support/errors.js';
import type { WrittenRow } from '../../../session.js';
import { unsupported } from '../../errors.js';
import {
  answerColumns,
  forbidden,
  nullRefused,
  store,
  toWrittenRows,
  type WriteContext,
} from './statement.js';

export async function update(context: WriteContext, plan: UpdatePlan): Promise<WrittenRow[]> {
  const { relation, set, increment, check } = plan;
  const changed = [...set.keys(), ...increment.keys()];
  if (changed.length === 0) return [];
  changed.forEach((column) => requireChangeable(plan, column));

  const rows = await context.turns.take(relation.id, 'all', async () => {
    const written = await store(context, relation, answerColumns(plan), (draft) => {
      const target = quoteIdentifier(relation.name);
      const assignments = changed.map(
        (column) => `${quoteIdentifier(column.name)} = ${newValue(draft, target, plan, column)}`,
      );
      // Nothing can be rolled back, so the statement itself changes no row if one would break the rule.
      const guards = isConstant(check, true) ? [] : [`NOT EXISTS (${offendersSql(draft, plan)})`];
      return `UPDATE ${relation.id} SET ${assignments.join(', ')}${whereClause(draft, target, plan.where, ...guards)}`;
    });
    if (written.length > 0 || isConstant(check, true)) return written;
    const offenders = await context.read((draft) => `${offendersSql(draft, plan)} LIMIT 1`);
    if (offenders.length > 0) throw forbidden('update', relation);
    return written;
  });
  return toWrittenRows(context.reader, plan, rows);
}

export async function remove(context: WriteContext, plan: DeletePlan): Promise<WrittenRow[]> {
  const { relation, where } = plan;
  const rows = await context.turns.take(relation.id, 'all', () =>
    store(
      context,
      relation,
      answerColumns(plan),
      (draft) => `DELETE FROM ${relation.id}${whereClause(draft, quoteIdentifier(relation.name), where)}`,
    ),
  );
  return toWrittenRows(context.reader, plan, rows);
}

function requireChangeable({ relation, set, increment }: UpdatePlan, column: Column): void {
  if (set.has(column) && increment.has(column)) {
    throw new RequestError(
      'BAD_USER_INPUT',
      `The column "${column.name}" is both set and incremented. Choose one.`,
    );
  }
  if (!column.updatable) {
    throw unsupported(
      `RisingWave cannot update "${column.name}" of "${relation.name}". Delete the row and insert it again.`,
    );
  }
  if (set.get(column) === null && !column.nullable) throw nullRefused(column, relation);
}

function newValue(draft: Draft, alias: string, { set, increment }: UpdatePlan, column: Column): string {
  if (set.has(column)) return draft.parameter(set.get(column) ?? null, column.type);
  const amount = increment.get(column);
  const old = columnSql(alias, column);
  return amount === undefined ? old : `${old} + ${draft.parameter(amount, column.type)}`;
}

/** Selects the rows that would break the rule once updated. Linked rows are judged as they are before. */
function offendersSql(draft: Draft, plan: UpdatePlan): string {
  const [before, after] = [draft.alias(), draft.alias()];
  const outputs = columnsOf(plan.check).map(
    (column) => `${newValue(draft, before, plan, column)} AS ${quoteIdentifier(column.name)}`,
  );
  const updated = `SELECT ${outputs.join(', ') || '1'} FROM ${plan.relation.id} AS ${before}${whereClause(draft, before, plan.where)}`;
  return `SELECT 1 FROM (${updated}) AS ${after} WHERE (${filterSql(draft, after, plan.check)}) IS NOT TRUE`;
}
