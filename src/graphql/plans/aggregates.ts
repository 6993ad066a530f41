import { getArgumentValues, type FieldNode, type GraphQLObjectType, type GraphQLResolveInfo } from 'graphql';
import type { Access } from '../../access/policy.js';
import type { Entity, Field, Statistic } from '../../catalog/model.js';
import { statistics } from '../../catalog/naming/derived-names.js';
import type { Aggregate, RowSet } from '../../plan/read.js';
import type { TextRow } from '../../values/text-row.js';
import type { Args } from '../schema/define.js';
import { badInput } from './filter.js';
import { lookAhead } from './look-ahead.js';
import { columnOf } from './order.js';
import { shapeOf, type RowShape } from './row-shape.js';
import { finite, readerOf, unsupported } from './values.js';

/** What `t_aggregate_fields` resolves from. */
export type Totals = { readonly counts: Map<string, number> } & Partial<
  Record<Statistic, Record<string, unknown>>
>;

/** What a `t_aggregate` selection needs. */
export interface AggregateNeeds {
  readonly aggregates: readonly Aggregate[];
  /** Null where `nodes` is not selected. */
  readonly shape: RowShape | null;
  /** Null stands for the aggregates of no rows. */
  toTotals(values: TextRow | null): Totals;
}

const withExtremes = new Set(['String', 'timestamptz', 'timestamp', 'date', 'time', 'interval', 'uuid']);

export function isNumber({ type }: Field): boolean {
  return ['Int', 'Float', 'bigint', 'numeric'].includes(type.name);
}

/** The GraphQL type of a statistic of a field; null where there is none. */
export function statisticType(statistic: Statistic, field: Field): string | null {
  const { name, kind } = field.type;
  if (statistic === 'min' || statistic === 'max')
    return isNumber(field) || withExtremes.has(name) || kind === 'enum' ? name : null;
  if (!isNumber(field)) return null;
  // A sum of Ints soon outgrows 32 bits.
  if (name === 'Int' || name === 'Float') return 'Float';
  return statistic === 'sum' ? name : 'numeric';
}

export function countKey({ columns, distinct }: Args): string {
  return `${distinct === true} ${columns ?? ''}`;
}

/** Aggregates take no order, unless it decides which rows count. */
export function forAggregates(rows: RowSet): RowSet {
  return rows.limit === null && rows.offset === 0 && rows.distinctOn.length === 0
    ? { ...rows, orderBy: [] }
    : rows;
}

export function aggregateNeedsOf(
  entity: Entity,
): (info: GraphQLResolveInfo, access: Access) => AggregateNeeds {
  const selectionOf = lookAhead((nodes, below, info) => {
    const totals = below(nodes, 'aggregate');
    const rows = below(nodes, 'nodes');
    const measures = statistics.flatMap((statistic) => {
      const names = new Set(below(below(totals, statistic)).map(({ name }) => name.value));
      const fields = entity.fields.filter(({ name }) => names.has(name));
      return fields.map((field) => ({ statistic, field, read: statisticReader(statistic, field) }));
    });
    const groups = statistics.filter((statistic) => below(totals, statistic).length > 0);
    return {
      measures,
      groups,
      counts: below(totals, 'count'),
      shape: rows.length > 0 ? shapeOf(entity, below(rows), info) : null,
    };
  });

  return (info, access) => {
    const { measures, groups, shape, counts: countNodes } = selectionOf(info);
    const counts = new Map(countNodes.map((node) => readCount(entity, node, info, access)));
    access.requireColumns(entity, [...measures.map(({ field }) => field.column), ...(shape?.shown ?? [])]);
    return {
      shape,
      aggregates: [
        ...measures.map(({ statistic, field }) => ({ kind: statistic, column: field.column })),
        ...counts.values(),
      ],
      toTotals(values) {
        const totals: Totals = {
          counts: new Map(
            [...counts.keys()].map((key, index) => [key, Number(values?.[measures.length + index] ?? 0)]),
          ),
        };
        for (const statistic of groups) totals[statistic] = {};
        measures.forEach(({ statistic, field, read }, index) => {
          const text = values?.[index] ?? null;
          totals[statistic]![field.name] = text === null ? null : read(text);
        });
        return totals;
      },
    };
  };
}

function readCount(
  entity: Entity,
  node: FieldNode,
  info: GraphQLResolveInfo,
  access: Access,
): [string, Aggregate] {
  const definition = (info.schema.getType(entity.types.aggregate_fields) as GraphQLObjectType).getFields()[
    'count'
  ]!;
  const args = getArgumentValues(definition, node, info.variableValues);
  const names = (args['columns'] ?? []) as string[];
  const columns = names.map((name) => columnOf(entity, name, access));
  const distinct = args['distinct'] === true && columns.length > 0;
  const unordered = distinct
    ? names.find((_, index) => columns[index]!.type.comparison !== 'order')
    : undefined;
  if (unordered)
    throw badInput(`count cannot tell the values of "${unordered}" apart, because its type has no order.`);
  return [countKey(args), { kind: 'count', columns, distinct }];
}

function statisticReader(statistic: Statistic, field: Field): (text: string) => unknown {
  if (statistic === 'min' || statistic === 'max') return readerOf(field);
  if (statisticType(statistic, field) !== 'Float') return (text) => text;
  const mustBeWhole = statistic === 'sum' && field.type.name === 'Int';
  return (text) =>
    mustBeWhole && !Number.isSafeInteger(Number(text))
      ? unsupported(
          `The sum of "${field.name}" is ${text}, too large for an exact JSON number. Cast the column to bigint in a view.`,
        )
      : finite(Number(text), field.name);
}
