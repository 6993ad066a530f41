import { createHash } from 'node:crypto';
import type { ScalarFamily, SqlType } from '../../../catalog/sql-type.js';
import { qualify } from '../../../sql/identifiers.js';
import type { TypeFacts } from './type-facts.js';

export interface DescribedType {
  readonly type: SqlType;
  /** Differs once stored values are spelled differently: a label was renamed, or a field added. */
  readonly stamp: string;
}

const builtInFamilies = new Map<string, ScalarFamily>(
  Object.entries({
    int2: 'int',
    int4: 'int',
    int8: 'bigint',
    float4: 'float',
    float8: 'float',
    numeric: 'numeric',
    bool: 'boolean',
    text: 'text',
    varchar: 'text',
    bpchar: 'text',
    name: 'text',
    timestamptz: 'timestamptz',
    timestamp: 'timestamp',
    date: 'date',
    time: 'time',
    interval: 'interval',
    uuid: 'uuid',
    json: 'json',
    jsonb: 'jsonb',
    bytea: 'bytea',
  } as const),
);

const spelledOneWay = new Set('int2 int4 int8 bool text varchar uuid date timestamp bytea'.split(' '));

/** Under a deterministic collation. */
export function isEqualByText(type: SqlType): boolean {
  if (type.kind !== 'scalar') return type.kind === 'enum';
  return type.family !== 'other' && spelledOneWay.has(type.name);
}

/** Describes a type, given by its oid and its modifier, such as a vector's length. */
export function createTypeDescriber(
  types: ReadonlyMap<string, TypeFacts>,
): (oid: string, modifier: number) => DescribedType {
  const known = new Map<string, DescribedType>();

  function describe(oid: string, modifier: number): DescribedType {
    const key = `${oid}/${modifier}`;
    if (!known.has(key)) {
      const type = toSqlType(types.get(oid)!, modifier);
      known.set(key, { type, stamp: stampOf(type) });
    }
    return known.get(key)!;
  }

  function toSqlType(facts: TypeFacts, modifier: number): SqlType {
    const { schema, name, description, inner, labels } = facts;
    const own = { name, sql: qualify(schema, name) };
    if (facts.kind === 'd') return describe(inner!, facts.modifier).type;
    if (inner !== null) {
      const element = describe(inner, modifier).type;
      // An array of a domain over an array has no name but its own.
      const sql = element.kind === 'array' ? own.sql : `${element.sql}[]`;
      // The operators that the extension intarray has for integer[] fit smallint[] as well as the built-in ones do.
      const operators = element.name === 'int2' && { operatorSchema: 'pg_catalog' };
      return {
        kind: 'array',
        name: `_${element.name}`,
        sql,
        comparison: element.comparison,
        element,
        ...operators,
      };
    }
    if (labels.length > 0) return { kind: 'enum', ...own, comparison: 'order', schema, labels, description };
    if (facts.fields.length > 0) {
      const fields = facts.fields.map((field) => ({
        name: field.name,
        type: describe(field.type, field.modifier).type,
      }));
      const comparison = weakest(fields.map(({ type }) => type.comparison));
      return { kind: 'composite', ...own, comparison, schema, fields, description };
    }
    const comparison = comparisonOf(facts);
    if (facts.extension === 'vector' && (name === 'vector' || name === 'halfvec')) {
      const dimensions = modifier > 0 ? modifier : null;
      return { kind: 'vector', ...own, comparison, dimensions, operatorSchema: schema };
    }
    const home = facts.operators?.schema ?? schema;
    const operatorSchema = home === 'pg_catalog' || facts.kind !== 'b' ? null : home;
    return { kind: 'scalar', ...own, comparison, family: familyOf(facts), operatorSchema };
  }

  return describe;
}

function familyOf({ schema, name, extension }: TypeFacts): ScalarFamily {
  if (extension === 'citext') return 'text';
  return (schema === 'pg_catalog' && builtInFamilies.get(name)) || 'other';
}

function comparisonOf({ kind, operators }: TypeFacts): SqlType['comparison'] {
  if (kind === 'r' || kind === 'm' || kind === 'e' || operators?.method === 'btree') return 'order';
  return operators ? 'equality' : 'none';
}

function weakest(comparisons: readonly SqlType['comparison'][]): SqlType['comparison'] {
  return (['none', 'equality'] as const).find((each) => comparisons.includes(each)) ?? 'order';
}

function stampOf(type: SqlType): string {
  if (type.kind === 'array') return stampOf(type.element);
  if (type.kind !== 'enum' && type.kind !== 'composite') return '';
  const parts =
    type.kind === 'enum' ? type.labels : type.fields.map((field) => [field.name, stampOf(field.type)]);
  return createHash('sha256').update(JSON.stringify(parts)).digest('base64url').slice(0, 12);
}
