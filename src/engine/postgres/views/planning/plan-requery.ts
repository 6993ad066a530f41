import type { Node, SelectStmt } from 'libpg-query';
import { hashOf } from '../difference.js';
import type { RequeryStrategy } from '../view-plan.js';
import type { ResultColumn } from './describe.js';
import { parseExpression, printExpression } from './syntax.js';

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
  const lists = keys
    .filter(({ listed }) => listed)
    .map(({ sql }, index) => `(${sql} = ANY ($${2 * index + 2}) OR ($${2 * index + 3} AND ${sql} IS NULL))`);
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
