import type { Node, SelectStmt } from 'libpg-query';
import { hashOf, isListedSql, listParameters } from '../difference.js';
import type { RequeryStrategy } from '../view-plan.js';
import type { ResultColumn } from './describe.js';
import { parseExpression, printExpression } from './syntax.js';
import { asTimeBucket } from './time-buckets.js';

/** `print` gives the whole query around a version of `select`. */
export function planRequery(
  select: SelectStmt,
  scope: readonly Node[],
  types: readonly ResultColumn[],
  print: (select: SelectStmt) => string,
): RequeryStrategy {
  // Only for a built-in type is `=` sure to be the equality that groups rows.
  const keys = scope.map((node, index) => ({
    sql: printExpression(node),
    listed: types[index]!.builtIn !== null,
  }));
  const lists = scope
    .map((node, index) => ({ node, ...keys[index]!, type: types[index]!.builtIn! }))
    .filter(({ listed }) => listed)
    .flatMap(({ node, sql, type }, index) => {
      const [values, hasNull] = listParameters(index);
      const among = isListedSql(sql, index);
      const bucket = type.startsWith('timestamp') ? asTimeBucket(node) : undefined;
      if (!bucket) return [among];
      return [
        among,
        `((${bucket.covers(`${values}::${type}[]`)}) OR (${hasNull} AND ${printExpression(bucket.time)} IS NULL))`,
      ];
    });
  const conditions = [
    ...(select.whereClause ? [printExpression(select.whereClause)] : []),
    ...lists,
    `${hashOf(keys.map(({ sql }) => sql))} = ANY ($1::bigint[])`,
  ];
  return {
    kind: 'requery',
    keys,
    whole: print(select),
    restricted: print({ ...select, whereClause: parseExpression(conditions.join(' AND ')) }),
  };
}
