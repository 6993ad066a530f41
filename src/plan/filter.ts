import type { Column, Relation } from '../catalog/catalog.js';

/** A condition on one relation's rows, in SQL's three-valued logic. Values are SQL text. */
export type Filter =
  | { readonly kind: 'and' | 'or'; readonly filters: readonly Filter[] }
  | { readonly kind: 'not'; readonly filter: Filter }
  /** `null` is unknown: it matches nothing, also under `not`. */
  | { readonly kind: 'constant'; readonly value: boolean | null }
  | { readonly kind: 'null'; readonly column: Column }
  | { readonly kind: 'compare'; readonly column: Column; readonly operator: Operator; readonly value: string }
  /** Compares with the present time, so it can change with no write. */
  | { readonly kind: 'now'; readonly column: Column; readonly operator: Ordering }
  | { readonly kind: 'in'; readonly column: Column; readonly values: readonly string[] }
  | {
      readonly kind: 'keys';
      readonly column: Column;
      readonly need: 'any' | 'all';
      readonly keys: readonly string[];
    }
  | { readonly kind: 'exists'; readonly join: Join };

export type Ordering = 'eq' | 'neq' | 'gt' | 'gte' | 'lt' | 'lte';
export type Operator = Ordering | 'like' | 'ilike' | 'regex' | 'iregex' | 'contains' | 'containedIn';

/** The rows of `relation` that are linked to the outer row and satisfy `where`. */
export interface Join {
  readonly relation: Relation;
  readonly on: readonly { readonly outer: Column; readonly inner: Column }[];
  readonly where: Filter;
}

export const everything: Filter = { kind: 'constant', value: true };
export const nothing: Filter = { kind: 'constant', value: false };

export function allOf(...filters: readonly Filter[]): Filter {
  return combine('and', true, filters);
}

export function anyOf(...filters: readonly Filter[]): Filter {
  return combine('or', false, filters);
}

export function isConstant(filter: Filter, value: boolean): boolean {
  return filter.kind === 'constant' && filter.value === value;
}

function combine(kind: 'and' | 'or', neutral: boolean, filters: readonly Filter[]): Filter {
  const parts = filters
    .flatMap((filter) => (filter.kind === kind ? filter.filters : [filter]))
    .filter((filter) => !isConstant(filter, neutral));
  if (parts.some((filter) => isConstant(filter, !neutral))) return { kind: 'constant', value: !neutral };
  if (parts.length > 1) return { kind, filters: parts };
  return parts[0] ?? { kind: 'constant', value: neutral };
}

/** The conditions under every `and`, `or` and `not`. It does not enter joins. */
export function* conditionsOf(filter: Filter): Generator<Filter> {
  if (filter.kind === 'and' || filter.kind === 'or') {
    for (const part of filter.filters) yield* conditionsOf(part);
  } else if (filter.kind === 'not') yield* conditionsOf(filter.filter);
  else yield filter;
}

/** The columns of the filtered relation itself that a filter reads. */
export function columnsOf(filter: Filter): Column[] {
  const columns = new Set<Column>();
  for (const condition of conditionsOf(filter)) {
    if ('column' in condition) columns.add(condition.column);
    else if (condition.kind === 'exists') for (const { outer } of condition.join.on) columns.add(outer);
  }
  return [...columns];
}

/** Equal for two filters exactly when they are built alike. */
export function filterKey(filter: Filter): string {
  return JSON.stringify(filter, (key, value: unknown) => {
    if (key === 'relation') return (value as Relation).id;
    return key === 'column' || key === 'outer' || key === 'inner' ? (value as Column).name : value;
  });
}
