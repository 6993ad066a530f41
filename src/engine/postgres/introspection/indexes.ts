import type { Queryable } from '../../driver.js';
import { groupBy, oidArray, queryObjects } from './query-objects.js';

// An expression, or another collation than the column's, has no name here.
const indexesSql = `
  SELECT x.indrelid AS relation, ARRAY(
    SELECT (SELECT attname FROM pg_attribute
      WHERE attrelid = x.indrelid AND attnum = x.indkey[place] AND attcollation = x.indcollation[place])
    FROM generate_series(0, x.indnkeyatts - 1) place ORDER BY place) AS columns
  FROM unnest($1::oid[]) listed JOIN pg_index x ON x.indrelid = listed
  JOIN pg_class c ON c.oid = x.indexrelid JOIN pg_am m ON m.oid = c.relam
  WHERE m.amname = 'btree' AND x.indisvalid AND x.indpred IS NULL
  ORDER BY x.indrelid, c.relname`;

/** The leading plain columns of each ordered index that covers every row, by the relation's oid. */
export async function readOrderedIndexes(
  database: Queryable,
  oids: readonly string[],
): Promise<Map<string, string[][]>> {
  type Index = { relation: string; columns: (string | null)[] };
  const all = await queryObjects<Index>(database, indexesSql, [oidArray(oids)]);
  const leading = ({ columns }: Index): string[] =>
    (columns.includes(null) ? columns.slice(0, columns.indexOf(null)) : columns) as string[];
  const usable = all.filter(({ columns }) => columns[0] !== null);
  return new Map(
    [...groupBy(usable, ({ relation }) => relation)].map(([oid, indexes]) => [oid, indexes.map(leading)]),
  );
}
