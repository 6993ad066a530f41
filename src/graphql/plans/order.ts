import type { Access } from '../../access/policy.js';
import type { Column } from '../../catalog/catalog.js';
import type { Entity, Link, Statistic } from '../../catalog/model.js';
import type { Order, Term } from '../../plan/read.js';
import { joinOf } from './filter.js';

export const directions: Readonly<Record<string, Omit<Order, 'term'>>> = {
  asc: { descending: false, nullsFirst: false },
  asc_nulls_first: { descending: false, nullsFirst: true },
  asc_nulls_last: { descending: false, nullsFirst: false },
  desc: { descending: true, nullsFirst: true },
  desc_nulls_first: { descending: true, nullsFirst: true },
  desc_nulls_last: { descending: true, nullsFirst: false },
};

/** Reads `order_by`, which has passed validation: one object or a list, its keys in the order written. */
export function readOrder(entity: Entity, orderBy: unknown, access: Access): Order[] {
  return [orderBy]
    .flat()
    .flatMap(entriesOf)
    .flatMap(([name, value]): Order[] => {
      if (entity.fieldByName.has(name))
        return [toOrder({ kind: 'column', column: columnOf(entity, name, access) }, value)];
      const link = entity.links.find((candidate) => (candidate.aggregateName ?? candidate.name) === name)!;
      if (link.many) return readAggregateOrder(link, value, access);
      const join = joinOf(link, access);
      return readOrder(link.target, value, access).map((order) => ({
        ...order,
        term: { kind: 'linked', join, term: order.term },
      }));
    });
}

export function defaultOrder({ relation }: Entity): Order[] {
  return relation.defaultOrder.map(({ column, ...direction }) => ({
    term: { kind: 'column', column },
    ...direction,
  }));
}

/** `orders`, and after them those of `columns` that they lack. */
export function thenBy(orders: readonly Order[], columns: readonly Column[]): Order[] {
  const added = columns.filter((column) => !orders.some((order) => orderedColumn(order) === column));
  return [...orders, ...added.map((column) => toOrder({ kind: 'column', column }, 'asc'))];
}

/** What makes an order total: the key, or else all that the caller can see and the database can sort. */
export function tieBreakers(entity: Entity, access: Access): readonly Column[] {
  if (entity.key) return entity.key;
  const readable = access.columns(entity);
  return entity.fields
    .map(({ column }) => column)
    .filter((column) => column.type.comparison === 'order' && (readable?.has(column) ?? true));
}

export function orderedColumn({ term }: Order): Column | null {
  return term.kind === 'column' ? term.column : null;
}

/** The column of an exposed field, if the caller may read it. */
export function columnOf(entity: Entity, name: string, access: Access): Column {
  const { column } = entity.fieldByName.get(name)!;
  access.requireColumns(entity, [column]);
  return column;
}

function readAggregateOrder(link: Link, orderBy: unknown, access: Access): Order[] {
  const join = joinOf(link, access);
  return entriesOf(orderBy).flatMap(([kind, value]) => {
    if (kind === 'count')
      return [toOrder({ kind: 'aggregate', join, aggregate: { kind, columns: [], distinct: false } }, value)];
    return entriesOf(value).map(([name, direction]) => {
      const aggregate = { kind: kind as Statistic, column: columnOf(link.target, name, access) };
      return toOrder({ kind: 'aggregate', join, aggregate }, direction);
    });
  });
}

function toOrder(term: Term, direction: unknown): Order {
  return { term, ...directions[direction as string]! };
}

function entriesOf(object: unknown): [string, unknown][] {
  return Object.entries(object ?? {}).filter(([, value]) => value !== null && value !== undefined);
}
