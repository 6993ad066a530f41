import type { Field, ValueType } from '../../catalog/model.js';
import type { SqlType } from '../../catalog/sql-type.js';
import { RequestError } from '../../support/errors.js';
import { decoderFor } from '../../values/decode.js';
import { encode } from '../../values/encode.js';
import type { SqlText } from '../../values/text-row.js';

type Convert = (value: unknown) => unknown;

/** The database's text for a GraphQL input value. An error names the field. */
export function toText({ name, column, type }: Field, value: unknown): SqlText {
  try {
    return encode(column.type, withSqlNames(type, value));
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    throw new RequestError(error.code, `${name}: ${error.message}`);
  }
}

/** Reads a field's text. A value that its GraphQL type cannot carry becomes an error of that field alone. */
export function readerOf({ name, column, type }: Field): (text: string) => unknown {
  const decode = decoderFor(column.type);
  const present = presenterOf(type, name);
  return present ? (text) => present(decode(text)) : decode;
}

export function finite(value: unknown, name: string): unknown {
  if (Number.isFinite(value)) return value;
  return unsupported(
    `"${name}" is ${value}, which a GraphQL Float cannot carry. Filter such rows out, or cast the column to numeric in a view.`,
  );
}

function presenterOf(type: ValueType, name: string): Convert | null {
  if (type.kind === 'scalar') return type.name === 'Float' ? (value) => finite(value, name) : null;
  if (type.kind === 'enum') return null;
  const orNull = (convert: Convert | null, value: unknown): unknown =>
    convert && value !== null ? convert(value) : value;
  if (type.kind === 'composite') {
    const fields = type.fields.map((field) => ({ ...field, present: presenterOf(field.type, field.name) }));
    return (value) =>
      Object.fromEntries(
        fields.map((field) => [
          field.name,
          orNull(field.present, (value as Record<string, unknown>)[field.sqlName]),
        ]),
      );
  }
  const present = presenterOf(type.element, name);
  return (value) => {
    const items = value as unknown[];
    if (!items.some((item) => isDimension(item, type.element.sql)))
      return items.map((item) => orNull(present, item));
    return unsupported(
      `"${name}" holds an array of several dimensions, which its list type cannot carry. Expose it through a view with to_jsonb().`,
    );
  };
}

/** JSON and vectors are scalars that take any nesting. */
function isDimension(item: unknown, element: SqlType): boolean {
  if (!Array.isArray(item) || element.kind === 'array' || element.kind === 'vector') return false;
  return element.kind !== 'scalar' || (element.family !== 'json' && element.family !== 'jsonb');
}

export function unsupported(message: string): RequestError {
  return new RequestError('UNSUPPORTED', message);
}

function withSqlNames(type: ValueType, value: unknown): unknown {
  if (value === null || value === undefined) return null;
  if (type.kind === 'list' && Array.isArray(value))
    return value.map((item) => withSqlNames(type.element, item));
  if (type.kind !== 'composite') return value;
  const given = new Map(Object.entries(value));
  return Object.fromEntries(
    type.fields.map((field) => [field.sqlName, withSqlNames(field.type, given.get(field.name))]),
  );
}
