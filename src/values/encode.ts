import type { CompositeType, ScalarFamily, ScalarType, SqlType } from '../catalog/sql-type.js';
import { didYouMean } from '../support/suggest.js';
import { badValue } from './bad-value.js';
import { encodeMoment, encodeTime } from './dates.js';
import { encodeInterval } from './intervals.js';
import { encodeJson } from './json.js';
import { encodeFloat, encodeInteger, encodeNumeric, encodeVector } from './numbers.js';
import { formatRecord, quoteMember } from './record.js';
import type { SqlText } from './text-row.js';
import { encodeBytea, encodeLabel, encodeText, encodeUuid } from './texts.js';

const maxDimensions = 6;

const scalarEncoders: Readonly<Record<ScalarFamily, (value: unknown, type: ScalarType) => string>> = {
  int: encodeInteger,
  float: encodeFloat,
  text: encodeText,
  boolean: encodeBoolean,
  bigint: encodeInteger,
  numeric: encodeNumeric,
  timestamptz: (value) => encodeMoment('timestamptz', value),
  timestamp: (value) => encodeMoment('timestamp', value),
  date: (value) => encodeMoment('date', value),
  time: encodeTime,
  interval: encodeInterval,
  uuid: encodeUuid,
  json: encodeJson,
  jsonb: encodeJson,
  bytea: encodeBytea,
  other: encodeText,
};

/** The database's text for a value in its JSON spelling. Throws BAD_USER_INPUT for one that does not fit. */
export function encode(type: SqlType, value: unknown): SqlText {
  if (value === null || value === undefined) return null;
  switch (type.kind) {
    case 'scalar':
      return scalarEncoders[type.family](value, type);
    case 'enum':
      return encodeLabel(value, type);
    case 'vector':
      return encodeVector(value, type);
    case 'array':
      return encodeArray(value, type.element);
    case 'composite':
      return encodeComposite(value, type);
  }
}

function encodeBoolean(value: unknown): string {
  if (typeof value !== 'boolean') throw badValue('boolean', value, 'Send true or false.');
  return value ? 't' : 'f';
}

function encodeArray(value: unknown, element: SqlType): string {
  const typeName = `array of ${element.name}`;
  if (!Array.isArray(value)) throw badValue(typeName, value, 'Send a list.');
  const lengths = [value.length];
  for (let first: unknown = value[0]; isDimension(first, element); first = first[0]) {
    if (lengths.push(first.length) > maxDimensions) {
      throw badValue(typeName, value, `Nest at most ${maxDimensions} lists.`);
    }
  }
  const separator = element.kind === 'scalar' && element.name === 'box' ? ';' : ',';

  function format(member: unknown, depth: number): string {
    if (depth === lengths.length) {
      const text = encode(element, member);
      return text === null ? 'NULL' : quoteMember(text);
    }
    if (!Array.isArray(member) || member.length !== lengths[depth]) {
      throw badValue(typeName, value, 'Give its inner lists the same length.');
    }
    return `{${member.map((item) => format(item, depth + 1)).join(separator)}}`;
  }
  return format(value, 0);
}

/** Is this member of an array a further dimension, rather than an element that is spelled as a list? */
function isDimension(member: unknown, element: SqlType): member is unknown[] {
  if (!Array.isArray(member) || element.kind === 'array') return false;
  if (element.kind === 'vector') return member.some((item) => Array.isArray(item));
  return element.kind !== 'scalar' || (element.family !== 'json' && element.family !== 'jsonb');
}

function encodeComposite(value: unknown, { name, fields }: CompositeType): string {
  if (typeof value !== 'object' || Array.isArray(value)) throw badValue(name, value, 'Send an object.');
  const given = new Map(Object.entries(value as object));
  const names = fields.map((field) => field.name);
  const unknown = [...given.keys()].find((key) => !names.includes(key))?.slice(0, 100);
  if (unknown !== undefined) {
    throw badValue(
      name,
      value,
      `The type has no field ${JSON.stringify(unknown)}.${didYouMean(unknown, names)}`,
    );
  }
  return formatRecord(fields.map((field) => encode(field.type, given.get(field.name))));
}
