import type { Note, ValueType } from '../model.js';
import type { CompositeType, EnumType, ScalarFamily, SqlType } from '../sql-type.js';
import { claimAll, createNamespace, labelOf, literalWords, withSchema, type Namespace } from './namespace.js';

const scalarNames: Readonly<Record<Exclude<ScalarFamily, 'other'> | 'vector', string>> = {
  int: 'Int',
  float: 'Float',
  text: 'String',
  boolean: 'Boolean',
  bigint: 'bigint',
  numeric: 'numeric',
  timestamptz: 'timestamptz',
  timestamp: 'timestamp',
  date: 'date',
  time: 'time',
  interval: 'interval',
  uuid: 'uuid',
  json: 'json',
  jsonb: 'jsonb',
  bytea: 'bytea',
  vector: 'vector',
};

/** Reserved whether or not they are used, so that adding a column never renames a table's type. */
export const reservedTypeNames = [
  ...Object.values(scalarNames),
  'ID',
  'Query',
  'Mutation',
  'Subscription',
  'PageInfo',
  'order_by',
  'vector_metric',
  'vector_hint',
  'vector_index_hint',
];

export interface ValueTypes {
  of(sql: SqlType): ValueType;
  all(): ValueType[];
}

export function createValueTypes(typeNames: Namespace, notes: Note[]): ValueTypes {
  const known = new Map<string, ValueType>();

  function renamed(subject: string, message: string): void {
    notes.push({
      kind: 'renamed',
      subject,
      message: `${message} To choose the name, rename it in the database.`,
    });
  }

  function claim(subject: string, wanted: string): string {
    const name = typeNames.claim(wanted);
    if (name !== wanted) renamed(subject, `The type "${wanted}" is exposed as "${name}".`);
    return name;
  }

  function named(sql: SqlType, name: string): Pick<ValueType, 'sql' | 'name' | 'comparisonName'> {
    return { sql, name, comparisonName: claim(sql.name, `${name}_comparison_exp`) };
  }

  function memberNames(sql: EnumType | CompositeType, members: readonly string[]): string[] {
    const names = claimAll(
      createNamespace(sql.kind === 'enum' ? literalWords : []),
      members,
      (member) => member,
    );
    members.forEach((member, index) => {
      if (names[index] !== member) renamed(labelOf(sql), `"${member}" is exposed as "${names[index]}".`);
    });
    return names;
  }

  function create(sql: SqlType): ValueType {
    if (sql.kind === 'array') {
      const element = of(sql.element);
      return { kind: 'list', element, ...named(sql, `${element.name}_array`) };
    }
    if (sql.kind === 'enum' && sql.labels.length > 0) {
      const values = memberNames(sql, sql.labels).map((name, index) => ({ name, label: sql.labels[index]! }));
      return { kind: 'enum', values, ...named(sql, claim(labelOf(sql), withSchema(sql))) };
    }
    if (sql.kind === 'composite' && sql.fields.length > 0) {
      const name = claim(labelOf(sql), withSchema(sql));
      const names = memberNames(
        sql,
        sql.fields.map((field) => field.name),
      );
      const fields = sql.fields.map((field, index) => ({
        name: names[index]!,
        sqlName: field.name,
        type: of(field.type),
      }));
      return {
        kind: 'composite',
        fields,
        inputName: claim(labelOf(sql), `${name}_input`),
        ...named(sql, name),
      };
    }
    // GraphQL has no empty enum or object, so those become scalars too.
    return { kind: 'scalar', ...named(sql, fixedName(sql) ?? claim(sql.name, sql.name)) };
  }

  function of(sql: SqlType): ValueType {
    const key = keyOf(sql);
    if (!known.has(key)) known.set(key, create(sql));
    return known.get(key)!;
  }

  return { of, all: () => [...known.values()] };
}

function fixedName(sql: SqlType): string | undefined {
  if (sql.kind === 'vector') return scalarNames.vector;
  return sql.kind === 'scalar' && sql.family !== 'other' ? scalarNames[sql.family] : undefined;
}

function keyOf(sql: SqlType): string {
  return sql.kind === 'array' ? `[${keyOf(sql.element)}]` : (fixedName(sql) ?? `sql ${sql.sql}`);
}
