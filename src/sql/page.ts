import type { PagePlan } from '../plan/read.js';
import { invariant } from '../support/errors.js';
import type { TextRow } from '../values/text-row.js';
import type { Draft } from './draft.js';
import { integerLiteral } from './draft.js';
import { whereClause } from './filter.js';
import { columnList, nullTest, operator, operatorSchemaOf } from './operands.js';
import type { SortKey } from './order.js';
import { orderClause, sortedRelation, sortKeys, sortList } from './order.js';

/** A sort key and its value in the bounding row, as a parameter. */
interface Step {
  readonly key: SortKey;
  readonly value: string | null;
}

/** Each row is the plan's columns followed by the value of each order term. */
export function pageSql(draft: Draft, plan: PagePlan): string {
  const alias = draft.alias();
  const keys = sortKeys(draft, alias, plan.orderBy);
  const values = [...columnList(alias, plan.columns), ...keys.map(({ sql }) => sql)];
  const outputs = values.map((value, index) => `${value} AS c${index}`).join(', ');
  const limit = ` LIMIT ${integerLiteral(plan.limit)}`;

  const before = plan.before ? [either(rangesAfter(stepsOf(draft, keys.map(reversed), plan.before)))] : [];
  const where = whereClause(draft, alias, plan.where, ...before);
  const from = `SELECT ${outputs} FROM ${sortedRelation(plan.relation, alias, keys)}${where}`;
  const tail = `${orderClause(sortList(keys))}${limit}`;
  if (!plan.after) return `${from}${tail}`;

  const within = (range: string): string => `${from} ${where === '' ? 'WHERE' : 'AND'} ${range}${tail}`;
  const ranges = rangesAfter(stepsOf(draft, keys, plan.after));
  if (ranges.length < 2 || plan.orderBy[0]?.term.kind !== 'column') return within(either(ranges));
  // An index can start at the bound of one range, but not of two joined by OR.
  const parts = ranges.map((range) => `(${within(range)})`).join(' UNION ALL ');
  const order = orderClause(sortList(keys, (index) => `${alias}.c${plan.columns.length + index}`));
  return `SELECT * FROM (${parts}) AS ${alias}${order}${limit}`;
}

function reversed(key: SortKey): SortKey {
  return { ...key, descending: !key.descending, nullsFirst: !key.nullsFirst };
}

function stepsOf(draft: Draft, keys: readonly SortKey[], bound: TextRow): Step[] {
  invariant(bound.length === keys.length, 'a bound has one value for each order term');
  draft.recurring = false;
  return keys.map((key, index) => {
    const text = bound[index] ?? null;
    return { key, value: text === null ? null : draft.parameter(text, key.type) };
  });
}

function either(ranges: readonly string[]): string {
  return ranges.length === 0 ? 'FALSE' : `(${ranges.join(' OR ')})`;
}

/** Disjoint conditions that together match the rows after the bound. Each is one range of the first key. */
function rangesAfter(steps: readonly Step[]): string[] {
  const [first, ...rest] = steps;
  if (!first) return [];
  const { key, value } = first;
  const symbol = key.descending ? '<' : '>';
  if (rest.length > 0 && comparesAsRow(steps, key.descending)) {
    const [left, right] = [steps.map((step) => step.key.sql), steps.map((step) => step.value)];
    return [`(${left.join(', ')}) ${symbol} (${right.join(', ')})`];
  }

  const tied = rangesAfter(rest);
  if (value === null) {
    const amongNulls = tied.length === 0 ? [] : [`${nullTest(key, true)} AND ${either(tied)}`];
    return key.nullsFirst ? [...amongNulls, nullTest(key, false)] : amongNulls;
  }
  const past = `${key.sql} ${operator(symbol, key.type)} ${value}`;
  const reached = `${key.sql} ${operator(`${symbol}=`, key.type)} ${value}`;
  const amongValues = tied.length === 0 ? past : `${reached} AND ${either([past, ...tied])}`;
  return key.nullable && !key.nullsFirst ? [amongValues, nullTest(key, true)] : [amongValues];
}

/** A row comparison has one direction, one operator name and no place for nulls. */
function comparesAsRow(steps: readonly Step[], descending: boolean): boolean {
  return steps.every(
    ({ key, value }) =>
      value !== null && !key.nullable && key.descending === descending && operatorSchemaOf(key.type) === null,
  );
}
