import { GraphQLError, Kind, print, valueFromASTUntyped, type GraphQLScalarLiteralParser } from 'graphql';
import { operators, type Operand } from '../../access/operators.js';
import type { Model, ValueType } from '../../catalog/model.js';
import { byName, type Definer } from './define.js';

const scalarDescriptions: Readonly<Record<string, string>> = {
  bigint: 'A 64-bit integer, as an exact string. Input may also be a number.',
  numeric: 'A decimal number, as an exact string. Input may also be a number.',
  timestamptz: 'An instant in ISO 8601, in UTC: "2026-03-08T02:30:00.123456Z".',
  timestamp: 'A date and time in ISO 8601, with no offset: "2026-03-08T02:30:00".',
  date: 'A date in ISO 8601: "2026-03-08".',
  time: 'A time of day in ISO 8601: "02:30:00".',
  interval: 'A duration in ISO 8601: "P1DT2H".',
  uuid: 'A UUID.',
  json: 'Any JSON value.',
  jsonb: 'Any JSON value.',
  bytea: 'Bytes, as \\x and two hex digits for each.',
  vector: 'A list of numbers.',
};

const builtIn = new Set(['Int', 'Float', 'String', 'Boolean']);

export function outputTypeOf(type: ValueType): string {
  return type.kind === 'list' ? `[${outputTypeOf(type.element)}]` : type.name;
}

export function inputTypeOf(type: ValueType): string {
  if (type.kind === 'list') return `[${inputTypeOf(type.element)}]`;
  return type.kind === 'composite' ? type.inputName : type.name;
}

export function defineValueTypes(define: Definer, model: Model): void {
  const { valueTypes, entities } = model;
  const compared = new Set(entities.flatMap(({ fields }) => fields.map(({ type }) => type)));
  if (needsNumeric(model)) defineScalar(define, 'numeric');

  for (const type of valueTypes) {
    const description = 'description' in type.sql ? type.sql.description : null;
    if (type.kind === 'scalar' && !builtIn.has(type.name)) defineScalar(define, type.name);
    if (type.kind === 'enum') define.enum(type.name, { description }, type.values.map(({ name, label }) => ({ name, value: label })));
    if (type.kind === 'composite') {
      define.object(type.name, { description }, byName(type.fields, (field) => ({ type: outputTypeOf(field.type) })));
      define.input(type.inputName, { description }, byName(type.fields, (field) => inputTypeOf(field.type)));
    }
    if (compared.has(type)) defineComparison(define, type);
  }
}

/** Defines the standard scalars that no column has, so that a user's own fields can. Gives their names. */
export function defineSpareScalars(define: Definer, model: Model): string[] {
  const spare = Object.keys(scalarDescriptions).filter(
    (name) => !hasType(model, name) && !(name === 'numeric' && needsNumeric(model)),
  );
  for (const name of spare) defineScalar(define, name);
  return spare;
}

function hasType({ valueTypes }: Model, name: string): boolean {
  return valueTypes.some((type) => type.name === name);
}

/** The average of a bigint is a numeric, which no column need have. */
function needsNumeric(model: Model): boolean {
  const hasBigint = model.entities.some(({ fields }) => fields.some(({ type }) => type.name === 'bigint'));
  return hasBigint && !hasType(model, 'numeric');
}

/** Values pass through: `encode` checks input against the very column that it is meant for. */
function defineScalar({ builder }: Definer, name: string): void {
  const parseLiteral: GraphQLScalarLiteralParser<unknown> =
    name === 'bigint' || name === 'numeric' ? parseExactNumber : valueFromASTUntyped;
  builder.scalarType(name as 'json', {
    description: Object.hasOwn(scalarDescriptions, name) ? scalarDescriptions[name]! : "A value in the database's text form.",
    serialize: (value) => value,
    parseValue: (value) => value,
    parseLiteral,
  });
}

/** Keeps a literal's digits, which a JavaScript number would round. */
const parseExactNumber: GraphQLScalarLiteralParser<string> = (node) => {
  if (node.kind === Kind.INT || node.kind === Kind.FLOAT || node.kind === Kind.STRING) return node.value;
  throw new GraphQLError(`Expected a number or a string of digits, found ${print(node)}.`, { nodes: node });
};

function defineComparison(define: Definer, type: ValueType): void {
  const value = inputTypeOf(type);
  const operandTypes: Record<Operand, string> = { value, values: `[${value}!]`, boolean: 'Boolean', key: 'String', keys: '[String!]' };
  const fields = [...operators].filter(([, { fits }]) => fits(type.sql)).map(([name, { operand }]) => [name, operandTypes[operand]]);
  define.input(type.comparisonName, { description: 'Every condition given must hold.', tag: { filter: 'value' } }, Object.fromEntries(fields));
}
