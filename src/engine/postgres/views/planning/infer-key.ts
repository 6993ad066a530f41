import type { SelectStmt } from 'libpg-query';
import { distinctExpressions, isGrouped, multipliesRows, soleSubquery } from './clauses.js';
import type { Functions } from './functions.js';
import { asColumn, equalColumns, type Join, readJoins, type TableColumn } from './joins.js';
import { outputFor, outputNames, referenceTo } from './outputs.js';
import type { SourceTable } from './source-tables.js';
import { targetsOf, Unproved } from './syntax.js';

/** Outputs on which no two rows of the result agree, if the query shows any. */
export function inferKey(
  select: SelectStmt,
  sources: readonly SourceTable[],
  functions: Functions,
): string[] | null {
  if (select.larg || multipliesRows(select, functions)) return null;
  const grouped = isGrouped(select, functions);
  const candidates = [
    grouped
      ? select.groupClause?.map((node) => outputFor(select, node))
      : keyOfInput(select, sources, functions),
    distinctExpressions(select)?.map((node) => outputFor(select, node)),
  ];
  const key = candidates.find((columns) => columns?.length && !columns.includes(undefined));
  return key ? [...new Set(key as string[])] : null;
}

function keyOfInput(
  select: SelectStmt,
  sources: readonly SourceTable[],
  functions: Functions,
): (string | undefined)[] | undefined {
  const inner = soleSubquery(select, functions);
  if (inner) {
    const key = inferKey(inner.select, sources, functions);
    return key?.map((column) => outputFor(select, referenceTo(select, inner.alias, column)));
  }
  let joins: Join[];
  try {
    joins = readJoins(select, sources);
  } catch (error) {
    if (error instanceof Unproved) return undefined;
    throw error;
  }
  const selected = targetsOf(select).map(({ val }) => asColumn(val, joins));
  const outputOf = ({ join, column }: TableColumn): string | undefined =>
    outputNames(select)[selected.findIndex((each) => each?.join === join && each.column === column)];
  const outputsOf = (join: Join): (string | undefined)[] =>
    join.source.key.length === 0 ? [undefined] : join.source.key.map((column) => outputOf({ join, column }));

  const leading = joins.filter((join) => !join.left && determines(join, joins, select));
  // A null in the key of a left-joined view cannot be told from no match, but the two never meet.
  return [...leading.map(outputsOf), joins.flatMap(outputsOf)].find((key) => !key.includes(undefined));
}

/** Does each row of `first` meet at most one row of every other table? */
function determines(first: Join, joins: readonly Join[], select: SelectStmt): boolean {
  const everywhere = [select.whereClause, ...joins.filter(({ left }) => !left).map(({ on }) => on)];
  const known = new Set([first]);
  for (let size = 0; size < known.size;) {
    size = known.size;
    for (const join of joins) {
      // Whether a left join matches may depend on any table before it.
      if (join.left && !joins.slice(0, joins.indexOf(join)).every((each) => known.has(each))) continue;
      const pairs = (join.left ? [join.on] : everywhere).flatMap((condition) =>
        equalColumns(condition, joins),
      );
      const isFixed = (column: string): boolean =>
        pairs.some(([own, other]) => own.join === join && own.column === column && known.has(other.join));
      if (join.source.key.length > 0 && join.source.key.every(isFixed)) known.add(join);
    }
  }
  return known.size === joins.length;
}
