import type { Filter, Join, Operator, Ordering } from '../plan/filter.js';
import { isConstant } from '../plan/filter.js';
import type { Draft } from './draft.js';
import { linkCondition } from './links.js';
import { columnSql, comparableColumn, comparableValue, nullTest, operator } from './operands.js';
import { arrayOf, arrayText, familyOf, TEXT } from './types.js';

const SYMBOLS: Readonly<Record<Operator, string>> = {
  eq: '=',
  neq: '<>',
  gt: '>',
  gte: '>=',
  lt: '<',
  lte: '<=',
  like: '~~',
  ilike: '~~*',
  regex: '~',
  iregex: '~*',
  contains: '@>',
  containedIn: '<@',
};

/** A plan made without the values searches a list item by item, where one made with them hashes it. */
const SHORT_LIST = 8;

/** The condition on the row `alias`. It is safe as an operand of AND and OR. */
export function filterSql(draft: Draft, alias: string, filter: Filter): string {
  switch (filter.kind) {
    case 'and':
    case 'or': {
      if (filter.filters.length === 0) return filter.kind === 'and' ? 'TRUE' : 'FALSE';
      const parts = filter.filters.map((part) => filterSql(draft, alias, part));
      return `(${parts.join(filter.kind === 'and' ? ' AND ' : ' OR ')})`;
    }
    case 'not':
      return `NOT (${filterSql(draft, alias, filter.filter)})`;
    case 'constant':
      if (filter.value === null) return 'NULL::boolean';
      return filter.value ? 'TRUE' : 'FALSE';
    case 'null':
      return nullTest({ sql: columnSql(alias, filter.column), type: filter.column.type }, true);
    case 'compare':
      return comparison(draft, alias, filter);
    case 'now':
      return comparisonWithNow(draft, alias, filter);
    case 'in': {
      if (filter.values.length === 0) return 'FALSE';
      if (filter.values.length > SHORT_LIST) draft.recurring = false;
      const operand = comparableColumn(alias, filter.column, 'equality');
      return draft.dialect.isIn(draft, operand, filter.column.type, filter.values);
    }
    case 'keys': {
      draft.recurring = false;
      const { sql, type } = comparableColumn(alias, filter.column, 'equality');
      const keys = draft.parameter(arrayText(filter.keys), arrayOf(TEXT));
      return `${sql} ${operator(filter.need === 'any' ? '?|' : '?&', type)} ${keys}`;
    }
    case 'exists':
      return `EXISTS (SELECT 1 ${linkedRows(draft, alias, filter.join, draft.alias())})`;
  }
}

/** Empty, or a clause with a space before it. */
export function whereClause(draft: Draft, alias: string, filter: Filter, ...others: string[]): string {
  const conditions = isConstant(filter, true) ? others : [...others, filterSql(draft, alias, filter)];
  return conditions.length === 0 ? '' : ` WHERE ${conditions.join(' AND ')}`;
}

/** FROM and WHERE for the rows, called `alias`, that `join` links to the row `outerAlias`. */
export function linkedRows(draft: Draft, outerAlias: string, join: Join, alias: string): string {
  const links = join.on.map((pair) => linkCondition(alias, pair, columnSql(outerAlias, pair.outer)));
  return `FROM ${join.relation.id} AS ${alias}${whereClause(draft, alias, join.where, ...links)}`;
}

function comparison(draft: Draft, alias: string, filter: Extract<Filter, { kind: 'compare' }>): string {
  const { column, value } = filter;
  const symbol = SYMBOLS[filter.operator];
  // How many rows a range or a pattern matches depends on the value, and so does the best plan.
  if (filter.operator !== 'eq' && filter.operator !== 'neq') draft.recurring = false;

  if (symbol.startsWith('~')) {
    const given = draft.parameter(value, TEXT);
    // Otherwise a broken one would tell whether a hidden row is there.
    const pattern = (filter.operator.endsWith('regex') && draft.dialect.checkedRegex?.(given)) || given;
    const subject = columnSql(alias, column);
    if (filter.operator === 'iregex' && draft.dialect.matchesAnyCase)
      return draft.dialect.matchesAnyCase(subject, pattern);
    if (familyOf(column.type) !== 'text') return `${subject}::text ${symbol} ${pattern}`;
    return `${subject} ${operator(symbol, column.type)} ${pattern}`;
  }
  const need = isRange(filter.operator) ? 'order' : 'equality';
  const { sql, type } = comparableColumn(alias, column, need);
  return `${sql} ${operator(symbol, type)} ${comparableValue(draft, value, column.type, need)}`;
}

function isRange(name: Operator): name is Ordering {
  return name === 'gt' || name === 'gte' || name === 'lt' || name === 'lte';
}

function comparisonWithNow(draft: Draft, alias: string, filter: Extract<Filter, { kind: 'now' }>): string {
  const { type } = filter.column;
  const now = familyOf(type) === 'date' ? `${draft.dialect.now}::${type.sql}` : draft.dialect.now;
  return `${columnSql(alias, filter.column)} ${SYMBOLS[filter.operator]} ${now}`;
}
