import { parse as parseArray } from 'postgres-array';
import type { ArrayType, CompositeType, ScalarFamily, SqlType } from '../catalog/sql-type.js';
import { RequestError } from '../support/errors.js';
import { decodeDate, decodeInstantRange, decodeTime, decodeTimestamp, decodeTimestamptz } from './dates.js';
import { decodeInterval } from './intervals.js';
import { decodeJson } from './json.js';
import { parseRecord } from './record.js';
import type { SqlText } from './text-row.js';

type Decoder = (text: string) => unknown;
type Members = readonly (SqlText | Members)[];

const asIs: Decoder = (text) => text;

const scalarDecoders: Readonly<Record<ScalarFamily, Decoder>> = {
  int: Number,
  float: Number,
  text: asIs,
  // A column gives `t`, and a cast to text gives `true`.
  boolean: (text) => text[0] === 't',
  bigint: asIs,
  numeric: asIs,
  timestamptz: decodeTimestamptz,
  timestamp: decodeTimestamp,
  date: decodeDate,
  time: decodeTime,
  interval: decodeInterval,
  uuid: asIs,
  json: decodeJson,
  jsonb: decodeJson,
  bytea: asIs,
  other: asIs,
};

const instantRanges = new Set(['tstzrange', 'tstzmultirange']);

const decoders = new WeakMap<SqlType, Decoder>();

/** The JSON spelling of a value. A composite is keyed by its SQL field names, and an enum is its label. */
export function decode(type: SqlType, text: SqlText): unknown {
  return text === null ? null : decoderFor(type)(text);
}

/** `decode` for the values of one type that are not null. */
export function decoderFor(type: SqlType): (text: string) => unknown {
  if (type.kind === 'scalar')
    return instantRanges.has(type.name) ? decodeInstantRange : scalarDecoders[type.family];
  if (type.kind === 'enum') return (text) => (type.labels.includes(text) ? text : outgrown(type));
  if (type.kind === 'vector') return JSON.parse;
  let decoder = decoders.get(type);
  if (!decoder) {
    decoder = type.kind === 'array' ? arrayDecoder(type) : compositeDecoder(type);
    decoders.set(type, decoder);
  }
  return decoder;
}

function arrayDecoder({ element }: ArrayType): Decoder {
  const decodeMembers = membersDecoder(element);
  if (element.kind === 'scalar' && element.name === 'box') {
    // The one built-in type whose arrays are separated by semicolons.
    return (text) => decodeMembers(parseArray(text.replace(/\([^;}]*/g, '"$&"').replaceAll(';', ',')));
  }
  return (text) => decodeMembers(parseArray(text));
}

function membersDecoder(element: SqlType): (members: Members) => unknown[] {
  const decodeElement = decoderFor(element);
  const decodeMembers = (members: Members): unknown[] =>
    members.map((member) => {
      if (member === null) return null;
      return typeof member === 'string' ? decodeElement(member) : decodeNested(member);
    });
  // Inner braces are a further dimension, or the element itself where that is an array.
  const decodeNested = element.kind === 'array' ? membersDecoder(element.element) : decodeMembers;
  return decodeMembers;
}

function compositeDecoder(composite: CompositeType): Decoder {
  const { fields } = composite;
  return (text) => {
    const texts = parseRecord(text);
    if (texts.length !== Math.max(fields.length, 1)) outgrown(composite);
    return Object.fromEntries(
      fields.map(({ name, type }, index) => [name, decode(type, texts[index] ?? null)]),
    );
  };
}

/** The value was written after a change to its type that the catalog does not show yet. */
function outgrown({ name }: SqlType): never {
  throw new RequestError(
    'SCHEMA_CHANGED',
    `The type "${name}" has changed in the database. Reload the schema and try again.`,
  );
}
