import type { Metric } from '../catalog/catalog.js';
import type { NearestPlan } from '../plan/read.js';
import type { Draft } from './draft.js';
import { integerLiteral } from './draft.js';
import { whereClause } from './filter.js';
import { quoteIdentifier } from './identifiers.js';
import { columnList, columnSql, operator } from './operands.js';
import { DOUBLE } from './types.js';

const SYMBOLS: Readonly<Record<Metric, string>> = {
  L2: '<->',
  COSINE: '<=>',
  L1: '<+>',
  INNER_PRODUCT: '<#>',
};

/** The distance from the row `alias` to `vector`, with both first cast to `cast` if there is one. */
export function distanceSql(alias: string, plan: NearestPlan, vector: string, cast: string | null): string {
  const as = cast === null ? '' : `::${cast}`;
  return `(${columnSql(alias, plan.column)}${as} ${operator(SYMBOLS[plan.metric], plan.column.type)} ${vector}${as})`;
}

/** The true nearest rows, each ending with its distance. Ties go by the primary key. */
export function exactNearestSql(draft: Draft, plan: NearestPlan): string {
  const alias = draft.alias();
  const distance = distanceSql(alias, plan, draft.parameter(plan.vector, plan.column.type), null);
  // No index gives the order of this expression, whatever the planner's settings. In it, all that is not finite sorts last.
  const sortable = `NULLIF(${distance}, '-Infinity'::float8)`;
  const outputs = [
    ...columnList(alias, plan.columns).map((sql, index) => `${sql} AS c${index}`),
    `${sortable} AS distance`,
  ];
  const ties = (plan.relation.primaryKey ?? []).map((name) => `${alias}.${quoteIdentifier(name)}`);
  const nearest =
    `SELECT ${outputs.join(', ')} FROM ${plan.relation.id} AS ${alias}${whereClause(draft, alias, plan.where)}` +
    ` ORDER BY ${['distance', ...ties].join(', ')} LIMIT ${integerLiteral(plan.limit)}`;
  const near =
    plan.maxDistance === null ? '' : ` AND distance <= ${draft.parameter(String(plan.maxDistance), DOUBLE)}`;
  return `SELECT * FROM (${nearest}) AS nearest WHERE distance < 'Infinity'::float8${near} ORDER BY distance`;
}
