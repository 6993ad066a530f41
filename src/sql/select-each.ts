import type { Column } from '../catalog/catalog.js';
import type { AggregatePlan, Parents, RowSet, SelectPlan } from '../plan/read.js';
import { aggregateSql, columnsRead } from './aggregates.js';
import type { Draft } from './draft.js';
import { integerLiteral } from './draft.js';
import { whereClause } from './filter.js';
import { hasIndexOn, linkCondition } from './links.js';
import { columnSql } from './operands.js';
import { orderClause, orderOf, sortedRelation, sortKeys, sortList } from './order.js';
import { distinctClause, limitClause, picksRows } from './select.js';

/** A plan made without the values expects a handful of keys. With more, planning costs little by comparison. */
const FEW_KEYS = 100;

/** The rows of all parents, for an outer query to select from. */
interface Children {
  /** FROM, and perhaps WHERE. */
  readonly source: string;
  /** The number of the row's key, from 1. */
  readonly parent: string;
  readonly read: (column: Column) => string;
  readonly order: readonly string[];
}

/** Each row ends with the number of its key, from 1. The rows of one key come in order. */
export function selectEachSql(draft: Draft, plan: SelectPlan, parents: Parents, maxRows: number): string {
  // A limit that only `maxRows` can reach needs no counting for each parent.
  const rows = plan.limit !== null && plan.limit > maxRows ? { ...plan, limit: null } : plan;
  const { source, parent, read, order } = childrenOf(draft, rows, plan.columns, parents);
  const limit = Number.isSafeInteger(maxRows + 1) ? ` LIMIT ${integerLiteral(maxRows + 1)}` : '';
  return `SELECT ${[...plan.columns.map(read), parent].join(', ')} ${source}${orderClause(order)}${limit}`;
}

/** One row for each key that has rows, ending with the number of the key. */
export function aggregateEachSql(draft: Draft, plan: AggregatePlan, parents: Parents): string {
  const rows = picksRows(plan) ? plan : { ...plan, orderBy: [] };
  const { source, parent, read } = childrenOf(draft, rows, columnsRead(plan.aggregates), parents);
  const values = plan.aggregates.map((each) => aggregateSql(draft.dialect, each, read));
  return `SELECT ${[...values, parent].join(', ')} ${source} GROUP BY ${parent}`;
}

function childrenOf(draft: Draft, rows: RowSet, columns: readonly Column[], parents: Parents): Children {
  if (parents.keys.length > FEW_KEYS) draft.recurring = false;
  const [key, alias] = [draft.alias(), draft.alias()];
  const types = parents.on.map(({ outer }) => outer.type);
  const keys = draft.dialect.table(draft, key, types, parents.keys);
  const links = parents.on.map((pair, index) => linkCondition(alias, pair, `${key}.v${index}`));
  const sort = sortKeys(draft, alias, orderOf(rows));
  const linked = `${sortedRelation(rows.relation, alias, sort)}${whereClause(draft, alias, rows.where, ...links)}`;
  const parent = `${key}.n`;

  if (!picksRows(rows)) {
    const read = (column: Column): string => columnSql(alias, column);
    return { source: `FROM ${keys} CROSS JOIN ${linked}`, parent, read, order: sortList(sort) };
  }

  const picked = draft.alias();
  const read = (column: Column): string => `${picked}.c${columns.indexOf(column)}`;
  const order = sortList(sort, (index) => `${picked}.o${index}`);
  const outputs = [
    `${parent} AS n`,
    ...columns.map((column, index) => `${columnSql(alias, column)} AS c${index}`),
    ...sort.map(({ sql }, index) => `${sql} AS o${index}`),
  ].join(', ');

  // A look-up for each parent stops at its limit, but without an index each one would read the whole relation.
  if (hasIndexOn(rows.relation, parents.on)) {
    const tail = `${orderClause(sortList(sort))}${limitClause(draft, rows)}`;
    const lookUp = `SELECT ${distinctClause(alias, rows)}${outputs} FROM ${linked}${tail}`;
    return { source: `FROM ${keys} CROSS JOIN LATERAL (${lookUp}) AS ${picked}`, parent, read, order };
  }

  const distinct = distinctClause(alias, rows, parent);
  const firstOfEach = distinct === '' ? '' : orderClause([parent, ...sortList(sort)]);
  const joined = `(SELECT ${distinct}${outputs} FROM ${keys} CROSS JOIN ${linked}${firstOfEach}) AS ${picked}`;
  const rank = `row_number() OVER (PARTITION BY ${picked}.n${orderClause(order)})`;
  const ranked = `(SELECT ${picked}.*, ${rank} AS place FROM ${joined}) AS ${picked}`;
  const source = `FROM ${ranked} WHERE ${withinPage(draft, `${picked}.place`, rows)}`;
  return { source, parent: `${picked}.n`, read, order: [`${picked}.place`] };
}

function withinPage(draft: Draft, place: string, { limit, offset }: RowSet): string {
  if (offset > 0) draft.recurring = false;
  const from = `${place} > ${integerLiteral(offset)}`;
  return limit === null ? from : `${from} AND ${place} <= ${offset} + ${integerLiteral(limit)}::int8`;
}
