import type { Column, Relation } from '../../catalog/catalog.js';
import type { Filter } from '../../plan/filter.js';
import type { Parents } from '../../plan/read.js';
import type { TextRow } from '../../values/text-row.js';
import { canonicalTexts } from './canonical-text.js';

/** The rows whose values at `positions` make one of `keys`. With no positions, every row. */
export interface Route {
  readonly positions: readonly number[];
  readonly keys: readonly string[];
}

const everyRow: Route = { positions: [], keys: [''] };

/** Past this many keys, one more column is not worth multiplying them by. */
const maxCombinedKeys = 1000;

export function routeKey(row: TextRow, positions: readonly number[]): string {
  let key = '';
  for (const position of positions) key += keyPart(row[position] ?? '');
  return key;
}

/** Routes that between them hold every row that `where` can match. They may hold more, never fewer. */
export function routesOf(relation: Relation, where: Filter, parents?: Parents): Route[] {
  const linked = (parents?.on ?? []).flatMap(({ outer, inner }, index): Filter[] =>
    outer.equalByText ? [{ kind: 'in', column: inner, values: parents!.keys.map((key) => key[index]!) }] : [],
  );
  return routesOfAll(relation, [...linked, where]);
}

function routesOfAll(relation: Relation, filters: readonly Filter[]): Route[] {
  const conditions = filters.flatMap(conjuncts);
  if (conditions.some((condition) => condition.kind === 'constant' && !condition.value)) return [];

  let route = everyRow;
  for (const condition of conditions) {
    const equality = equalityOf(condition);
    const position = equality ? relation.columns.indexOf(equality.column) : -1;
    if (!equality || position < 0) continue;
    const combined = route.keys.length * equality.values.length;
    if (combined > Math.max(maxCombinedKeys, route.keys.length, equality.values.length)) continue;
    route = {
      positions: [...route.positions, position],
      keys: route.keys.flatMap((key) => equality.values.map((value) => key + keyPart(value))),
    };
  }
  if (route !== everyRow) return [route];

  for (const condition of conditions) {
    if (condition.kind !== 'or') continue;
    const routes = condition.filters.flatMap((branch) => routesOfAll(relation, [branch]));
    if (!routes.includes(everyRow)) return routes;
  }
  return [everyRow];
}

export function conjuncts(filter: Filter): readonly Filter[] {
  return filter.kind === 'and' ? filter.filters.flatMap(conjuncts) : [filter];
}

/** The texts that a condition lets a column have, where JavaScript can be sure of them. */
export function equalityOf(condition: Filter): { column: Column; values: string[] } | undefined {
  const isEqual = condition.kind === 'compare' && condition.operator === 'eq';
  if (!isEqual && condition.kind !== 'in') return undefined;
  const values = canonicalTexts(
    condition.column,
    condition.kind === 'in' ? condition.values : [condition.value],
  );
  return values && { column: condition.column, values: [...new Set(values)] };
}

/** No stored text holds NUL, so keys of several parts cannot run together. */
function keyPart(text: string): string {
  return `${text}\0`;
}
