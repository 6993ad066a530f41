import type { ScalarFamily, SqlType } from '../catalog/sql-type.js';
import type { SqlText } from '../values/text-row.js';

function builtIn(name: string, family: ScalarFamily): SqlType {
  return { kind: 'scalar', name, sql: name, family, comparison: 'order' };
}

export const TEXT = builtIn('text', 'text');
export const JSONB = builtIn('jsonb', 'jsonb');
export const BIGINT = builtIn('int8', 'bigint');
export const NUMERIC = builtIn('numeric', 'numeric');
export const DOUBLE = builtIn('float8', 'float');

export function arrayOf(element: SqlType): SqlType {
  const { name, sql, comparison } = element;
  return { kind: 'array', name: `_${name}`, sql: `${sql}[]`, comparison, element };
}

export function familyOf(type: SqlType): ScalarFamily | null {
  return type.kind === 'scalar' ? type.family : null;
}

const NEEDS_ESCAPE = /["\\]/;

/** The text of a one-dimensional array, for a parameter. */
export function arrayText(values: readonly SqlText[]): string {
  const items = values.map((value) => {
    if (value === null) return 'NULL';
    return NEEDS_ESCAPE.test(value) ? `"${value.replace(/["\\]/g, '\\$&')}"` : `"${value}"`;
  });
  return `{${items.join(',')}}`;
}
