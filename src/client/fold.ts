import type { Changes } from './batches.js';
import { canonical } from './canonical.js';

/** Gives the rows after each set of changes. A row that did not change, and a list that did not, keep their identity. */
export function createFold(key: readonly string[] | null): (changes: Changes<object>) => readonly object[] {
  /** Without a key a row is its own identity, and may have copies. */
  let held = new Map<string, object[]>();
  let rows: readonly object[] = [];

  function identityOf(row: object): string {
    if (!key) return canonical(row);
    const missing = key.find((field) => !(field in row));
    if (missing) throw new Error(`Select the key "${missing}" in inserted, updated and deleted.`);
    return canonical(key.map((field) => row[field as keyof object]));
  }

  return ({ reset, inserted, updated, deleted }) => {
    if (!key && updated.length > 0) throw new Error('These rows have a key. Name its fields in "key".');
    const before = held;
    if (reset) held = new Map();

    for (const row of deleted) {
      const identity = identityOf(row);
      const copies = held.get(identity);
      if (!copies)
        throw new Error('A deleted row is unknown. Check "key", or select the same fields in each list.');
      if (copies.length > 1) copies.pop();
      else held.delete(identity);
    }
    for (const row of [...updated, ...inserted]) {
      const identity = identityOf(row);
      const copies = (key ? undefined : held.get(identity)) ?? [];
      const old = before.get(identity)?.[copies.length];
      copies.push(old && (!key || canonical(old) === canonical(row)) ? old : row);
      held.set(identity, copies);
    }

    const next = [...held.values()].flat();
    if (next.length !== (reset ? 0 : rows.length) + inserted.length - deleted.length)
      throw new Error(`"key" does not tell the rows apart. Name every field of their key.`);
    if (next.length !== rows.length || next.some((row, index) => row !== rows[index])) rows = next;
    return rows;
  };
}
