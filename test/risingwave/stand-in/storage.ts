import type { Backend } from './backend.js';
import { sqlName, type CatalogObject, type Change } from './objects.js';
import { quote } from './statement.js';
import type { Row } from './wire.js';

/** The PostgreSQL view that holds a materialized view's query. */
export const queryOf = ({ id }: CatalogObject) => `stand_in.query_${id}`;

function hasVisibleKey({ key, columns }: CatalogObject) {
  return key.length > 0 && key.every((name) => columns.some((column) => column.name === name));
}

/** The key where it is visible, and else the whole row. */
function identityOf(object: CatalogObject): (row: Row) => string {
  if (!hasVisibleKey(object)) return (row) => JSON.stringify(row);
  const places = object.key.map((key) => object.columns.findIndex(({ name }) => name === key));
  return (row) => JSON.stringify(places.map((place) => row[place]));
}

/** A table's rows once its pending writes are applied. No duplicate key is an error. */
export function afterPending(table: CatalogObject): Row[] {
  const identity = identityOf(table);
  const rows = new Map<string, Row[]>();
  const changes = [
    ...[...table.rows.values()].map((after): Change => ({ after })),
    ...table.pending.splice(0),
  ];
  for (const { before, after } of changes) {
    if (before) rows.get(identity(before))?.pop();
    if (!after) continue;
    const same = rows.get(identity(after)) ?? [];
    if (!hasVisibleKey(table) || same.length === 0) same.push(after);
    else if (!table.keepsFirst) same[0] = after;
    rows.set(identity(after), same);
  }
  return [...rows.values()].flat();
}

/** Makes `rows` the stored ones, and gives the net changes, with an update wherever a key stays. */
export async function replaceRows(backend: Backend, object: CatalogObject, rows: Row[]): Promise<Change[]> {
  const spare = new Map<string, string[]>();
  for (const [ctid, row] of object.rows) {
    const text = JSON.stringify(row);
    if (!spare.get(text)?.push(ctid)) spare.set(text, [ctid]);
  }
  const added = rows.filter((row) => !spare.get(JSON.stringify(row))?.pop());
  const gone = [...spare.values()].flat();
  const removed = gone.map((ctid) => object.rows.get(ctid)!);

  if (gone.length > 0)
    await backend.run(`DELETE FROM ${sqlName(object)} WHERE ctid = ANY ($1::tid[])`, [gone]);
  for (const ctid of gone) object.rows.delete(ctid);
  if (added.length > 0) {
    const given = [...object.columns.entries()].filter(([, { isGenerated }]) => !isGenerated);
    const stored = await backend.rows(
      `INSERT INTO ${sqlName(object)} (${given.map(([, { name }]) => quote(name))})
       SELECT ${given.map(([at, { type }]) => `(item ->> ${at})::${type}`)} FROM json_array_elements($1) AS item
       RETURNING ctid, *`,
      [JSON.stringify(added)],
    );
    for (const [ctid, ...row] of stored) object.rows.set(ctid!, row);
  }

  const identity = identityOf(object);
  const old = new Map(hasVisibleKey(object) ? removed.map((row) => [identity(row), row]) : []);
  const arrivals = added.map((after) => ({ before: old.get(identity(after)), after }));
  const updated = new Set(arrivals.map(({ before }) => before));
  // Where a key changes, RisingWave may give the Insert before the Delete. This always does.
  return [...arrivals, ...removed.filter((row) => !updated.has(row)).map((before) => ({ before }))];
}
