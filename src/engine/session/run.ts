import type { Compose, Statement } from '../../sql/draft.js';
import type { TextRow } from '../../values/text-row.js';
import type { Queryable } from '../driver.js';

/** Runs the statement that `compose` writes. */
export type Run = (compose: Compose) => Promise<TextRow[]>;

export async function execute(
  database: Queryable,
  { text, values, recurring }: Statement,
): Promise<TextRow[]> {
  return (await database.query(text, values, { recurring, bounded: true })).rows;
}

/** Sorts rows that end with a number from 1 to `count` into that many lists, less the number. */
export function splitByNumber(rows: readonly TextRow[], count: number): TextRow[][] {
  const lists = Array.from({ length: count }, (): TextRow[] => []);
  for (const row of rows) lists[Number(row[row.length - 1]) - 1]?.push(row.slice(0, -1));
  return lists;
}
