import type { Column } from '../catalog/catalog.js';
import type { Filter } from '../plan/filter.js';
import { columnsOf } from '../plan/filter.js';
import { invariant } from '../support/errors.js';
import type { TextRow } from '../values/text-row.js';
import type { Draft } from './draft.js';
import { whereClause } from './filter.js';
import { quoteIdentifier } from './identifiers.js';

/** Selects the number, from 1, of each of `rows` that satisfies `where`. They hold values of `columns`. */
export function matchesSql(
  draft: Draft,
  where: Filter,
  columns: readonly Column[],
  rows: readonly TextRow[],
): string {
  const read = columnsOf(where);
  const places = read.map(({ name }) => columns.findIndex((column) => column.name === name));
  invariant(!places.includes(-1), 'judged rows hold every column that the filter reads');

  const [given, alias] = [draft.alias(), draft.alias()];
  const table = draft.dialect.table(
    draft,
    given,
    read.map(({ type }) => type),
    rows.map((row) => places.map((place) => row[place] ?? null)),
  );
  let number = 'n';
  while (read.some(({ name }) => name === number)) number += '_';
  const outputs = read.map(({ name, collation }, index) => {
    const collate = collation === null ? '' : ` COLLATE ${collation}`;
    return `${given}.v${index}${collate} AS ${quoteIdentifier(name)}`;
  });
  const named = `(SELECT ${[...outputs, `${given}.n AS ${number}`].join(', ')} FROM ${table}) AS ${alias}`;
  return `SELECT ${alias}.${number} FROM ${named}${whereClause(draft, alias, where)}`;
}
