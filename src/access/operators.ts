import type { Column } from '../catalog/catalog.js';
import type { SqlType } from '../catalog/sql-type.js';
import { everything, nothing, type Filter, type Operator } from '../plan/filter.js';
import { RequestError } from '../support/errors.js';
import { encode } from '../values/encode.js';

/** What an operator is given: a value of the column's type, a list of them, or something else. */
export type Operand = 'value' | 'values' | 'boolean' | 'key' | 'keys';

/** The text of a value of the compared column. */
type ToText = (value: unknown) => string;

interface OperatorSpec {
  readonly operand: Operand;
  fits(type: SqlType): boolean;
  build(column: Column, operand: unknown, toText: ToText): Filter;
}

const text: SqlType = { kind: 'scalar', family: 'text', name: 'text', sql: 'text', comparison: 'order' };

const hasEquality = (type: SqlType): boolean => type.comparison !== 'none';
const hasOrder = (type: SqlType): boolean => type.comparison === 'order';
const isText = (type: SqlType): boolean => type.kind === 'scalar' && type.family === 'text';
const isJsonb = (type: SqlType): boolean => type.kind === 'scalar' && type.family === 'jsonb';
const isContainer = (type: SqlType): boolean => isJsonb(type) || (type.kind === 'array' && hasEquality(type));

function compare(operator: Operator, fits: OperatorSpec['fits']): OperatorSpec {
  return {
    operand: 'value',
    fits,
    build: (column, value, toText) => ({ kind: 'compare', column, operator, value: toText(value) }),
  };
}

/** The database objects to a final backslash only on a row that matches up to it, hidden or not, which would tell. */
function like(operator: 'like' | 'ilike'): OperatorSpec {
  return {
    operand: 'value',
    fits: isText,
    build(column, pattern, toText) {
      const value = toText(pattern);
      if (!value.replaceAll('\\\\', '').endsWith('\\')) return { kind: 'compare', column, operator, value };
      throw new RequestError(
        'BAD_USER_INPUT',
        'A pattern must not end in a lone backslash. Write two to match one.',
      );
    },
  };
}

function keys(need: 'any' | 'all', operand: 'key' | 'keys'): OperatorSpec {
  return {
    operand,
    fits: isJsonb,
    build: (column, value) => ({
      kind: 'keys',
      column,
      need,
      keys: (operand === 'key' ? [value] : listOf(value)).map((key) => encode(text, key)!),
    }),
  };
}

function negated(spec: OperatorSpec): OperatorSpec {
  return { ...spec, build: (...given) => not(spec.build(...given)) };
}

const isIn: OperatorSpec = {
  operand: 'values',
  fits: hasEquality,
  build(column, operand, toText) {
    const values = listOf(operand).map(toText);
    return values.length === 0 ? nothing : { kind: 'in', column, values };
  },
};

const isNull: OperatorSpec = {
  operand: 'boolean',
  fits: () => true,
  build(column, operand) {
    if (typeof operand !== 'boolean') throw new RequestError('BAD_USER_INPUT', 'Give true or false.');
    return operand ? { kind: 'null', column } : not({ kind: 'null', column });
  },
};

/** The operators of filters and of access rules alike. */
export const operators: ReadonlyMap<string, OperatorSpec> = new Map([
  ['_eq', compare('eq', hasEquality)],
  ['_neq', compare('neq', hasEquality)],
  ['_gt', compare('gt', hasOrder)],
  ['_gte', compare('gte', hasOrder)],
  ['_lt', compare('lt', hasOrder)],
  ['_lte', compare('lte', hasOrder)],
  ['_in', isIn],
  ['_nin', negated(isIn)],
  ['_is_null', isNull],
  ['_like', like('like')],
  ['_nlike', negated(like('like'))],
  ['_ilike', like('ilike')],
  ['_nilike', negated(like('ilike'))],
  ['_regex', compare('regex', isText)],
  ['_iregex', compare('iregex', isText)],
  ['_contains', compare('contains', isContainer)],
  ['_contained_in', compare('containedIn', isContainer)],
  ['_has_key', keys('any', 'key')],
  ['_has_keys_any', keys('any', 'keys')],
  ['_has_keys_all', keys('all', 'keys')],
]);

export function not(filter: Filter): Filter {
  if (filter.kind !== 'constant') return { kind: 'not', filter };
  if (filter.value === null) return filter;
  return filter.value ? nothing : everything;
}

function listOf(operand: unknown): unknown[] {
  if (Array.isArray(operand) && operand.every((item) => item !== null && item !== undefined)) return operand;
  throw new RequestError('BAD_USER_INPUT', 'Give a list with no null in it.');
}
