import type { Objects } from './objects.js';
import { NAME, unquote } from './statement.js';

const METRICS: Record<string, string> = { '<->': 'l2', '<=>': 'cosine', '<+>': 'l1', '<#>': 'inner_product' };

/** A bare distance as the only sort key of one relation, with no filter and no offset. */
const SHAPE = new RegExp(
  String.raw`\(\w+\.(${NAME}) (<[-=+#]>) (?:\$\d+|'[^']*')::vector\(\d+\)\) AS (\w+) FROM (${NAME}) AS \w+ ORDER BY \3 LIMIT (\d+)(?=\)|$)`,
);

/** The index that the optimizer would use, and the statement changed so that it answers as that index does. */
export function planVectorSearch(objects: Objects, sql: string, efSearch: number) {
  const [search, column, operator, , relation, limit] = SHAPE.exec(sql) ?? [];
  const index = objects.all.find(
    ({ vector, uses }) =>
      search &&
      vector?.column === unquote(column!) &&
      vector.metric === METRICS[operator!] &&
      uses[0] === objects.lookUp(relation!),
  );
  if (!index) return { sql, index: undefined };
  const reach = index.vector!.method === 'hnsw' ? Math.min(Number(limit), efSearch) : limit;
  const served = search!
    .replace('<=>', '<==>')
    .replace(' ORDER BY', ` WHERE ${column} IS NOT NULL ORDER BY`)
    .replace(/\d+$/, String(reach));
  return { sql: sql.replace(search!, () => served), index };
}
