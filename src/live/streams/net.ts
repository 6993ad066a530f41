import type { List } from './stream-spec.js';

export interface Identities<Row> {
  /** Equal for two rows exactly when one is no change from the other. */
  whole(row: Row): string;
  key: ((row: Row) => string) | null;
}

/** Cancels signed rows as a multiset, so that their order does not matter, then pairs them by key. */
export function net<Row>(
  changes: Iterable<{ readonly row: Row; readonly count: number }>,
  identities: Identities<Row>,
): Record<List, Row[]> {
  const sums = new Map<string, { readonly row: Row; count: number }>();
  for (const { row, count } of changes) {
    const identity = identities.whole(row);
    const sum = sums.get(identity);
    if (sum) sum.count += count;
    else sums.set(identity, { row, count });
  }

  const added: Row[] = [];
  const removed: Row[] = [];
  for (const { row, count } of sums.values()) {
    for (let copies = Math.abs(count); copies > 0; copies--) (count > 0 ? added : removed).push(row);
  }
  const { key } = identities;
  if (!key || added.length === 0 || removed.length === 0)
    return { inserted: added, updated: [], deleted: removed };

  // A key from the config is not enforced, so it may stand for several rows.
  const gone = new Map<string, Row[]>();
  for (const row of removed) if (!gone.get(key(row))?.push(row)) gone.set(key(row), [row]);
  const inserted: Row[] = [];
  const updated: Row[] = [];
  for (const row of added) (gone.get(key(row))?.pop() ? updated : inserted).push(row);
  return { inserted, updated, deleted: [...gone.values()].flat() };
}
