import type { AggregatePlan, RowSet, SelectPlan } from '../plan/read.js';
import { aggregateSql, columnsRead } from './aggregates.js';
import type { Draft } from './draft.js';
import { integerLiteral } from './draft.js';
import { whereClause } from './filter.js';
import { columnList, columnSql, comparableColumn } from './operands.js';
import { orderClause, orderOf, sortedRelation, sortKeys, sortList } from './order.js';
import { BIGINT } from './types.js';

/** A plan with no columns selects one constant, which the caller drops. */
export function selectSql(draft: Draft, plan: SelectPlan): string {
  const alias = draft.alias();
  const outputs = plan.columns.length === 0 ? '1' : columnList(alias, plan.columns).join(', ');
  const where = whereClause(draft, alias, plan.where);
  const keys = sortKeys(draft, alias, orderOf(plan));
  const order = orderClause(sortList(keys));
  const from = sortedRelation(plan.relation, alias, keys);
  return `SELECT ${distinctClause(alias, plan)}${outputs} FROM ${from}${where}${order}${limitClause(draft, plan)}`;
}

/** Gives exactly one row. The plan must have an aggregate. */
export function aggregateRowSql(draft: Draft, plan: AggregatePlan): string {
  const alias = draft.alias();
  const values = plan.aggregates.map((each) =>
    aggregateSql(draft.dialect, each, (column) => columnSql(alias, column)),
  );
  const rows = picksRows(plan)
    ? `(${selectSql(draft, { ...plan, columns: columnsRead(plan.aggregates) })}) AS ${alias}`
    : `${plan.relation.id} AS ${alias}${whereClause(draft, alias, plan.where)}`;
  return `SELECT ${values.join(', ')} FROM ${rows}`;
}

/** Does the order decide which rows are in the set? */
export function picksRows(rows: RowSet): boolean {
  return rows.limit !== null || rows.offset > 0 || rows.distinctOn.length > 0;
}

export function distinctClause(alias: string, rows: RowSet, ...within: string[]): string {
  if (rows.distinctOn.length === 0) return '';
  const columns = rows.distinctOn.map((column) => comparableColumn(alias, column, 'order').sql);
  return `DISTINCT ON (${[...within, ...columns].join(', ')}) `;
}

export function limitClause(draft: Draft, { limit, offset }: RowSet): string {
  const bound = limit === null ? '' : ` LIMIT ${integerLiteral(limit)}`;
  if (offset === 0) return bound;
  if (draft.dialect.bindsOffset) return `${bound} OFFSET ${draft.parameter(integerLiteral(offset), BIGINT)}`;
  // Each page would be a prepared statement of its own.
  draft.recurring = false;
  return `${bound} OFFSET ${integerLiteral(offset)}`;
}
