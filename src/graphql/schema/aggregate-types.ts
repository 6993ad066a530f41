import type { Entity } from '../../catalog/model.js';
import { statistics } from '../../catalog/naming/derived-names.js';
import { countKey, statisticType, type Totals } from '../plans/aggregates.js';
import { byName, type Args, type Definer, type FieldSpec } from './define.js';

/** `orderable`: some list link leads to the entity, so that others can be ordered by its aggregates. */
export function defineAggregateTypes(define: Definer, entity: Entity, orderable: boolean): void {
  const { types, relation } = entity;
  const options = { tag: { relation } };
  const totals: Record<string, FieldSpec> = {};
  const orders: Record<string, string> = {};

  for (const statistic of statistics) {
    const fields = entity.fields.filter((field) => statisticType(statistic, field) !== null);
    if (fields.length === 0) continue;
    const [fieldsType, orderType] = [types[`${statistic}_fields`], types[`${statistic}_order_by`]];
    define.object(fieldsType, options, byName(fields, (field) => ({ type: statisticType(statistic, field)! })));
    if (orderable) define.input(orderType, options, byName(fields, () => 'order_by'));
    totals[statistic] = { type: fieldsType };
    orders[statistic] = orderType;
  }

  define.object(types.aggregate_fields, options, {
    count: {
      type: 'Int!',
      args: { columns: `[${types.select_column}!]`, distinct: 'Boolean' },
      resolve: ({ counts }: Totals, args: Args) => counts.get(countKey(args)),
    },
    ...totals,
  });
  define.object(types.aggregate, options, {
    aggregate: { type: types.aggregate_fields, tag: { reads: 1 } },
    nodes: { type: `[${types.row}!]!`, tag: { reads: 1 } },
  });
  if (orderable) define.input(types.aggregate_order_by, options, { count: 'order_by', ...orders });
}
