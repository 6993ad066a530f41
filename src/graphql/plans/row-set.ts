import { OperationTypeNode, valueFromASTUntyped, type GraphQLResolveInfo } from 'graphql';
import type { Column } from '../../catalog/catalog.js';
import type { Entity } from '../../catalog/model.js';
import type { Order, RowSet } from '../../plan/read.js';
import type { Run } from '../execution/run.js';
import type { Args } from '../schema/define.js';
import { badInput, visibleRows } from './filter.js';
import { requireFilterVariables } from './missing-variables.js';
import { columnOf, defaultOrder, orderedColumn, readOrder, thenBy, tieBreakers } from './order.js';

/** The rows that a list's arguments ask for, among those that the caller may select. */
export function rowSetOf(entity: Entity, args: Args, run: Run, info: GraphQLResolveInfo): RowSet {
  const { access } = run;
  requireFilterVariables(info);
  const where = visibleRows(entity, args['where'], access);
  const limit = countArgument(args, 'limit');
  const offset = countArgument(args, 'offset') ?? 0;
  const distinctOn = [...new Set(args['distinct_on'] as string[] | null | undefined)].map((name) => {
    const column = columnOf(entity, name, access);
    if (column.type.comparison !== 'order')
      throw badInput(`distinct_on cannot use "${name}", because its type has no order.`);
    return column;
  });

  let orderBy = givenOrder(entity, args, run, info);
  if (distinctOn.length > 0) orderBy = distinctOrder(entity, orderBy, distinctOn);
  else if (orderBy.length === 0) orderBy = defaultOrder(entity);
  // A live result is compared with the one before, so equal rows must come in equal order.
  const isLive = info.operation.operation === OperationTypeNode.SUBSCRIPTION;
  const isPaged = entity.key !== null && (limit !== null || offset > 0);
  if (isLive || isPaged || orderBy.length > 0) orderBy = thenBy(orderBy, tieBreakers(entity, access));
  return { relation: entity.relation, where, orderBy, distinctOn, limit, offset };
}

/** Coercion puts an object's keys in the schema's order, so this reads the argument as it was written. */
export function givenOrder(entity: Entity, args: Args, run: Run, info: GraphQLResolveInfo): Order[] {
  if (!args['order_by']) return [];
  const { value } = info.fieldNodes[0]!.arguments!.find(({ name }) => name.value === 'order_by')!;
  return readOrder(entity, valueFromASTUntyped(value, run.variablesOf(info)), run.access);
}

export function countArgument(args: Args, name: string): number | null {
  const count = (args[name] ?? null) as number | null;
  if (count !== null && count < 0) throw badInput(`${name} is ${count}. Give 0 or more.`);
  return count;
}

function distinctOrder(entity: Entity, given: readonly Order[], distinctOn: readonly Column[]): Order[] {
  const lacking = new Set(distinctOn);
  for (const column of given.map(orderedColumn)) {
    if (column && distinctOn.includes(column)) lacking.delete(column);
    else if (lacking.size > 0) throw badInput('order_by must start with the columns of distinct_on.');
  }
  return [...thenBy(given, distinctOn), ...(given.length === 0 ? defaultOrder(entity) : [])];
}
