import assert from 'node:assert/strict';
import type { Feed, Json } from './clients.js';

export const batchOf = (fields: string) =>
  `{ reset cursor inserted { ${fields} } updated { ${fields} } deleted { ${fields} } }`;

export const sorted = (rows: Json[]) =>
  rows.toSorted((a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b), 'en', { numeric: true }));

/** The one field of a result. Throws its errors. */
export function valueOf({ data, errors }: Json): Json {
  if (errors) throw new Error(JSON.stringify(errors));
  return Object.values(data)[0];
}

/** Folds a change stream, and throws at whatever the protocol forbids. */
export class Mirror {
  cursor: string | null = null;
  resets = 0;
  #held = new Map<string, Json[]>();
  #pending: Json[] = [];

  /** Without `keyOf`, rows are a multiset. */
  constructor(private readonly keyOf: ((row: Json) => unknown) | null = (row) => row.id) {}

  get rows(): Json[] {
    return sorted([...this.#held.values()].flat());
  }

  /** Forgets a point that was begun and not ended, as a client must when it reconnects. */
  interrupt() {
    this.#pending = [];
  }

  /** Returns the changes since the previous cursor, once a message ends them. */
  accept(result: Json) {
    const batch = valueOf(result);
    if (batch.reset) this.#pending = [];
    this.#pending.push(batch);
    if (batch.cursor === null) return undefined;

    const messages = this.#pending;
    this.#pending = [];
    const [inserted, updated, deleted] = ['inserted', 'updated', 'deleted'].map((list) =>
      messages.flatMap((message) => message[list]),
    );
    const { reset } = messages[0];
    if (reset) {
      assert.deepEqual([updated, deleted], [[], []], 'a snapshot has only inserts');
      this.#held.clear();
      this.resets++;
    }
    this.#apply(inserted, updated, deleted);
    this.cursor = batch.cursor;
    return { reset, inserted: sorted(inserted), updated: sorted(updated), deleted: sorted(deleted) };
  }

  /** Reads up to the next cursor. */
  async next(feed: Feed) {
    for (;;) {
      const point = this.accept(await feed.next());
      if (point) return point;
    }
  }

  /** Reads until it holds these rows at a cursor. */
  async reach(feed: Feed, rows: Json[]) {
    const wanted = JSON.stringify(sorted(rows));
    while (this.cursor === null || JSON.stringify(this.rows) !== wanted) await this.next(feed);
  }

  #apply(inserted: Json[], updated: Json[], deleted: Json[]) {
    const keyOf = (row: Json) => JSON.stringify(this.keyOf ? this.keyOf(row) : row);
    if (this.keyOf) {
      const keys = [...inserted, ...updated, ...deleted].map(keyOf);
      assert.equal(new Set(keys).size, keys.length, 'a key is in at most one list');
    } else assert.deepEqual(updated, [], 'rows with no key are never updated');

    for (const row of deleted)
      assert.deepEqual(this.#held.get(keyOf(row))?.pop(), row, 'a deleted row is the one that was held');
    for (const row of updated) {
      assert.ok(this.#held.get(keyOf(row))?.length, `updated, but not held: ${keyOf(row)}`);
      this.#held.set(keyOf(row), [row]);
    }
    for (const row of inserted) {
      const equals = this.#held.get(keyOf(row)) ?? [];
      assert.ok(!this.keyOf || equals.length === 0, `inserted twice: ${keyOf(row)}`);
      equals.push(row);
      this.#held.set(keyOf(row), equals);
    }
  }
}

/** What `Mirror.next` gives for these lists. */
export const point = (lists: object = {}) => ({
  reset: false,
  inserted: [],
  updated: [],
  deleted: [],
  ...lists,
});
