import type { Column } from '../catalog/catalog.js';
import type { SqlType } from '../catalog/sql-type.js';
import type { Draft, Operand } from './draft.js';
import { quoteIdentifier } from './identifiers.js';
import { arrayOf, familyOf, JSONB, TEXT } from './types.js';

type Need = 'equality' | 'order';

export function columnSql(alias: string, column: Column): string {
  return `${alias}.${quoteIdentifier(column.name)}`;
}

export function columnList(alias: string, columns: readonly Column[]): string[] {
  return columns.map((column) => columnSql(alias, column));
}

/** A type that cannot be compared is compared as the nearest one that can. */
function comparedAs(type: SqlType, need: Need): SqlType {
  if (type.comparison === 'order' || type.comparison === need) return type;
  if (type.kind === 'array') return arrayOf(comparedAs(type.element, need));
  return familyOf(type) === 'json' ? JSONB : TEXT;
}

export function comparable({ sql, type }: Operand, need: Need): Operand {
  const target = comparedAs(type, need);
  // Polymorphic operators do not see through a domain. Casting it to its base costs no index.
  const polymorphic = type.kind === 'enum' || type.kind === 'array' || type.kind === 'composite';
  return { sql: target !== type || polymorphic ? `${sql}::${target.sql}` : sql, type: target };
}

export function comparableColumn(alias: string, column: Column, need: Need): Operand {
  return comparable({ sql: columnSql(alias, column), type: column.type }, need);
}

export function comparableValue(draft: Draft, value: string, type: SqlType, need: Need): string {
  return comparable({ sql: draft.parameter(value, type), type }, need).sql;
}

export function operatorSchemaOf(type: SqlType): string | null {
  return 'operatorSchema' in type ? (type.operatorSchema ?? null) : null;
}

/** Off the search path, a bare operator would fail, or quietly compare citext as text. */
export function operator(symbol: string, type: SqlType): string {
  const schema = operatorSchemaOf(type);
  return schema === null ? symbol : `OPERATOR(${quoteIdentifier(schema)}.${symbol})`;
}

/** Unlike IS NULL, this does not look into the fields of a composite. */
export function nullTest({ sql, type }: Operand, isNull: boolean): string {
  if (type.kind === 'composite') return `(${sql} IS ${isNull ? 'NOT ' : ''}DISTINCT FROM NULL)`;
  return `${sql} IS ${isNull ? '' : 'NOT '}NULL`;
}
