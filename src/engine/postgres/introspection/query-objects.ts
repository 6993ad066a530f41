import type { SqlText } from '../../../values/text-row.js';
import type { Queryable } from '../../driver.js';

/** A query's rows as objects, by way of JSON: an `oid` comes as a string. */
export async function queryObjects<T>(
  database: Queryable,
  query: string,
  values: readonly SqlText[] = [],
): Promise<T[]> {
  const { rows } = await database.query(
    `SELECT pg_catalog.row_to_json(found.*) FROM (${query}) found`,
    values,
  );
  return rows.map(([json]) => JSON.parse(json!) as T);
}

export function oidArray(oids: Iterable<string>): string {
  return `{${[...oids].join(',')}}`;
}

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}
