import type { Relation } from '../catalog/catalog.js';
import type { Order, RowSet, Term } from '../plan/read.js';
import { aggregateSql, typedAggregate } from './aggregates.js';
import type { Draft, Operand } from './draft.js';
import { linkedRows, whereClause } from './filter.js';
import { groupsByParent, hasIndexOn, linkCondition } from './links.js';
import { columnSql, comparableColumn } from './operands.js';

export interface SortKey extends Operand {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  readonly nullable: boolean;
  /** What `sql` needs joined to the relation; often nothing. */
  readonly join: string;
}

function termOperand(draft: Draft, alias: string, term: Term): Operand {
  if (term.kind === 'column') return comparableColumn(alias, term.column, 'order');
  const inner = draft.alias();
  if (term.kind === 'aggregate') {
    const value = aggregateSql(draft.dialect, term.aggregate, (column) => columnSql(inner, column));
    return typedAggregate(term.aggregate, `(SELECT ${value} ${linkedRows(draft, alias, term.join, inner)})`);
  }
  const { sql, type } = termOperand(draft, inner, term.term);
  // Nothing enforces that a link from the config finds only one row.
  return { sql: `(SELECT ${sql} ${linkedRows(draft, alias, term.join, inner)} ORDER BY 1 LIMIT 1)`, type };
}

/** Without an index, a subquery would read all the linked table for each row. This reads it once. */
function groupedOperand(draft: Draft, alias: string, term: Term): (Operand & { join: string }) | null {
  if (term.kind !== 'aggregate') return null;
  const { relation, on, where } = term.join;
  // A view may well be served by the indexes of its tables.
  if (relation.kind === 'view' || hasIndexOn(relation, on) || !groupsByParent(on)) return null;

  const group = draft.alias();
  const keys = on.map(({ inner }) => columnSql(group, inner));
  const value = aggregateSql(draft.dialect, term.aggregate, (column) => columnSql(group, column));
  const groups =
    `SELECT ${keys.map((key, index) => `${key} AS k${index}`).join(', ')}, ${value} AS total` +
    ` FROM ${relation.id} AS ${group}${whereClause(draft, group, where)} GROUP BY ${keys.join(', ')}`;
  const links = on.map(({ inner, outer }, index) =>
    linkCondition(group, { inner: { ...inner, name: `k${index}` }, outer }, columnSql(alias, outer)),
  );
  const total = term.aggregate.kind === 'count' ? `coalesce(${group}.total, 0)` : `${group}.total`;
  return {
    ...typedAggregate(term.aggregate, total),
    join: ` LEFT JOIN (${groups}) AS ${group} ON ${links.join(' AND ')}`,
  };
}

export function sortKeys(draft: Draft, alias: string, orderBy: readonly Order[]): SortKey[] {
  return orderBy.map(({ term, descending, nullsFirst }) => {
    const grouped = groupedOperand(draft, alias, term);
    const { sql, type } = grouped ?? termOperand(draft, alias, term);
    return {
      sql,
      type,
      join: grouped?.join ?? '',
      descending,
      nullsFirst,
      nullable: term.kind !== 'column' || term.column.nullable,
    };
  });
}

/** The FROM item that `keys` can be read from. */
export function sortedRelation(relation: Relation, alias: string, keys: readonly SortKey[]): string {
  return `${relation.id} AS ${alias}${keys.map(({ join }) => join).join('')}`;
}

/** The items of an ORDER BY. `spell` names a key that an inner query has already computed. */
export function sortList(keys: readonly SortKey[], spell?: (index: number) => string): string[] {
  return keys.map(({ sql, descending, nullsFirst, nullable }, index) => {
    // A needless NULLS would keep an index from giving the order.
    const nulls = nullable && nullsFirst !== descending ? ` NULLS ${nullsFirst ? 'FIRST' : 'LAST'}` : '';
    return `${spell ? spell(index) : sql}${descending ? ' DESC' : ''}${nulls}`;
  });
}

export function orderClause(items: readonly string[]): string {
  return items.length === 0 ? '' : ` ORDER BY ${items.join(', ')}`;
}

/** The plan's order, led by all its distinct columns, as DISTINCT ON demands. */
export function orderOf({ orderBy, distinctOn }: RowSet): readonly Order[] {
  if (distinctOn.length === 0) return orderBy;
  const missing = new Map(distinctOn.map((column) => [column.name, column]));
  const distinct = new Set(missing.keys());
  let leading = 0;
  for (const { term } of orderBy) {
    if (term.kind !== 'column' || !distinct.has(term.column.name)) break;
    missing.delete(term.column.name);
    leading++;
  }
  const added = [...missing.values()].map((column): Order => ({
    term: { kind: 'column', column },
    descending: false,
    nullsFirst: false,
  }));
  return orderBy.toSpliced(leading, 0, ...added);
}
