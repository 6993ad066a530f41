import type { ScalarFamily, SqlType } from '../../../catalog/sql-type.js';
import { arrayOf } from '../../../sql/types.js';
import { nameOf, splitList, textOf, tokenize, type Token } from '../tokens.js';

/** By the spelling in `rw_columns.data_type`. */
const SCALARS: Readonly<Record<string, readonly [name: string, family: ScalarFamily]>> = {
  boolean: ['bool', 'boolean'],
  smallint: ['int2', 'int'],
  integer: ['int4', 'int'],
  bigint: ['int8', 'bigint'],
  serial: ['int8', 'bigint'],
  rw_int256: ['rw_int256', 'numeric'],
  real: ['float4', 'float'],
  'double precision': ['float8', 'float'],
  numeric: ['numeric', 'numeric'],
  'character varying': ['varchar', 'text'],
  bytea: ['bytea', 'bytea'],
  date: ['date', 'date'],
  'time without time zone': ['time', 'time'],
  'timestamp without time zone': ['timestamp', 'timestamp'],
  'timestamp with time zone': ['timestamptz', 'timestamptz'],
  interval: ['interval', 'interval'],
  jsonb: ['jsonb', 'jsonb'],
};

/** A struct has no name of its own, so it takes that of the place where it stands. */
export interface Place {
  readonly schema: string;
  readonly name: string;
}

export function parseType(dataType: string, place: Place): SqlType {
  if (Object.hasOwn(SCALARS, dataType)) {
    const [name, family] = SCALARS[dataType]!;
    return { kind: 'scalar', name, sql: name, family, comparison: family === 'jsonb' ? 'equality' : 'order' };
  }
  if (dataType.endsWith('[]')) return arrayOf(parseType(dataType.slice(0, -2), place));
  const base = { sql: dataType, comparison: 'none' } as const;
  if (dataType.startsWith('vector(')) {
    const dimensions = Number.parseInt(dataType.slice('vector('.length));
    return { ...base, kind: 'vector', name: 'vector', dimensions, operatorSchema: null };
  }
  if (dataType.startsWith('struct<')) {
    const fields = splitList(tokenize(dataType.slice('struct<'.length, -1)), 0).map((field) =>
      fieldOf(field, place),
    );
    return { ...base, ...place, kind: 'composite', fields, description: null };
  }
  const name = dataType.replaceAll('character varying', 'varchar').match(/\w+/g)!.join('_');
  return { ...base, kind: 'scalar', name, family: 'other' };
}

function fieldOf([first, ...type]: readonly Token[], place: Place): { name: string; type: SqlType } {
  const name = nameOf(first!);
  return { name, type: parseType(textOf(type), { ...place, name: `${place.name}_${name}` }) };
}

/** RisingWave reads no map from text, and splits a struct's text at every comma, quoted or not. */
export function canBeSent(type: SqlType): boolean {
  if (type.kind === 'array') return canBeSent(type.element);
  return type.kind !== 'composite' && !type.sql.startsWith('map(') && type.sql !== 'record';
}
