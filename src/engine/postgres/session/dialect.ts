import type { SqlType } from '../../../catalog/sql-type.js';
import { integerLiteral, type Dialect } from '../../../sql/draft.js';
import { comparable, nullTest, operator, operatorSchemaOf } from '../../../sql/operands.js';
import { arrayOf, arrayText, BIGINT, familyOf, TEXT } from '../../../sql/types.js';

const HAS_MIN_AND_MAX = new Set([
  'int',
  'bigint',
  'float',
  'numeric',
  'text',
  'timestamptz',
  'timestamp',
  'date',
  'time',
  'interval',
]);

/** Arrays do not nest, `unnest` spreads a composite, and some other types separate items by `;`. */
function travelsInArray(type: SqlType): boolean {
  return type.kind === 'enum' || (type.kind === 'scalar' && type.family !== 'other');
}

export const postgresDialect: Dialect = {
  now: 'statement_timestamp()',
  bindsOffset: true,

  table(draft, alias, types, rows) {
    if (types.length === 0) {
      return `generate_series(1, ${draft.parameter(integerLiteral(rows.length), BIGINT)}) AS ${alias} (n)`;
    }
    const arrays = types.map((type, index) =>
      draft.parameter(
        arrayText(rows.map((row) => row[index] ?? null)),
        arrayOf(travelsInArray(type) ? type : TEXT),
      ),
    );
    const names = types.map((_, index) => `v${index}`);
    const table = `unnest(${arrays.join(', ')}) WITH ORDINALITY AS ${alias} (${names.join(', ')}, n)`;
    if (types.every(travelsInArray)) return table;
    const casts = types.map((type, index) => `v${index}::${type.sql} AS v${index}`);
    // OFFSET keeps the casts here, where each value is parsed once.
    return `(SELECT ${casts.join(', ')}, n FROM ${table} OFFSET 0) AS ${alias}`;
  },

  isIn(draft, operand, type, values) {
    const equals = operator('=', operand.type);
    if (operand.type === type && type.kind !== 'array' && type.kind !== 'composite') {
      return `${operand.sql} ${equals} ANY (${draft.parameter(arrayText(values), arrayOf(type))})`;
    }
    const alias = draft.alias();
    const item = comparable({ sql: `${alias}.v::${type.sql}`, type }, 'equality').sql;
    const list = `unnest(${draft.parameter(arrayText(values), arrayOf(TEXT))}) AS ${alias} (v)`;
    return `${operand.sql} ${equals} ANY (SELECT ${item} FROM ${list})`;
  },

  // The planner folds this to the pattern, so an index can still serve it.
  checkedRegex: (pattern) => `(CASE WHEN '' ~ ${pattern} THEN ${pattern} ELSE ${pattern} END)`,

  extreme(kind, operand) {
    const { sql, type } = operand;
    const family = familyOf(type);
    if (family === 'boolean') return `${kind === 'min' ? 'bool_and' : 'bool_or'}(${sql})`;
    const builtIn = HAS_MIN_AND_MAX.has(family ?? '') && operatorSchemaOf(type) === null;
    if (builtIn || type.kind === 'enum' || type.kind === 'array') return `${kind}(${sql})`;
    // Uuids sort as their text does.
    if (family === 'uuid') return `${kind}(${sql}::text COLLATE "C")::${type.sql}`;
    const order = `ORDER BY ${sql}${kind === 'max' ? ' DESC' : ''}`;
    return `(array_agg(${sql} ${order}) FILTER (WHERE ${nullTest(operand, false)}))[1]`;
  },
};
