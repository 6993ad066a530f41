import type { Assignments, DeletePlan, UpdatePlan } from '../../../../plan/write.js';
import type { Draft } from '../../../../sql/draft.js';
import { whereClause } from '../../../../sql/filter.js';
import { quoteIdentifier } from '../../../../sql/identifiers.js';
import { columnSql } from '../../../../sql/operands.js';
import { RequestError } from '../../../../support/errors.js';

/** The alias of the table that a statement writes. */
export const TARGET = 'written';

/** A parameter has the column's type less its length, so assigning too long a value fails instead of cutting it. */
export function assignmentList(draft: Draft, set: Assignments): string[] {
  return [...set].map(
    ([column, value]) => `${quoteIdentifier(column.name)} = ${draft.parameter(value, column.type)}`,
  );
}

/** All but RETURNING. */
export function updateSql(draft: Draft, plan: UpdatePlan): string {
  const increments = [...plan.increment].map(([column, amount]) => {
    if (plan.set.has(column)) {
      throw new RequestError(
        'BAD_USER_INPUT',
        `The column "${column.name}" is both set and incremented. Choose one.`,
      );
    }
    return `${quoteIdentifier(column.name)} = ${columnSql(TARGET, column)} + ${draft.parameter(amount, column.type)}`;
  });
  const set = [...assignmentList(draft, plan.set), ...increments].join(', ');
  return `UPDATE ${plan.relation.id} AS ${TARGET} SET ${set}${whereClause(draft, TARGET, plan.where)}`;
}

/** All but RETURNING. */
export function deleteSql(draft: Draft, plan: DeletePlan): string {
  return `DELETE FROM ${plan.relation.id} AS ${TARGET}${whereClause(draft, TARGET, plan.where)}`;
}
