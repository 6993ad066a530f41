import type { SqlType } from '../../../catalog/sql-type.js';
import { integerLiteral, type Dialect } from '../../../sql/draft.js';
import { comparableValue } from '../../../sql/operands.js';
import { arrayOf, arrayText, familyOf, TEXT } from '../../../sql/types.js';
import { canBeSent } from '../introspection/types.js';
import { toParameter } from './parameters.js';

/** Up to 3.0, only IN narrows the scan of a key. Past this, a list is one parameter instead. */
const MAX_LISTED = 64;

/** `unnest` flattens nested arrays, so only scalars travel as themselves. */
function carrierOf(type: SqlType): SqlType {
  return type.kind === 'scalar' ? type : TEXT;
}

export const risingwaveDialect: Dialect = {
  now: 'now()',

  table(draft, alias, given, rows) {
    // A struct or map stays text, which is enough to tell whether it is null.
    const types = given.map((type) => (canBeSent(type) ? type : TEXT));
    // `unnest` takes one array, but the set-returning functions of a select list run side by side.
    const lists = types.map((type, index) => {
      const values = arrayText(rows.map((row) => toParameter(row[index] ?? null, type)));
      return `unnest(${draft.parameter(values, arrayOf(carrierOf(type)))}) AS v${index}`;
    });
    const zipped = `SELECT ${[...lists, `generate_series(1, ${integerLiteral(rows.length)}) AS n`].join(', ')}`;
    const casts = types.map((type, index) => `v${index}::${type.sql} AS v${index}`);
    return `(SELECT ${[...casts, 'n'].join(', ')} FROM (${zipped}) AS zipped) AS ${alias}`;
  },

  isIn(draft, operand, type, values) {
    // ANY takes no array or struct.
    if (values.length > MAX_LISTED && operand.type === type && type.kind === 'scalar')
      return `${operand.sql} = ANY (${draft.parameter(arrayText(values), arrayOf(type))})`;
    const items = values.map((value) => comparableValue(draft, value, type, 'equality'));
    return `${operand.sql} IN (${items.join(', ')})`;
  },

  extreme(kind, { sql, type }) {
    if (familyOf(type) !== 'boolean') return `${kind}(${sql})`;
    return `${kind === 'min' ? 'bool_and' : 'bool_or'}(${sql})`;
  },

  matchesAnyCase: (subject, pattern) => `${subject} ~ ('(?i)' || ${pattern})`,
};
