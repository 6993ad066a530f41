import type { Node, SelectStmt } from 'libpg-query';
import { quoteIdentifier } from '../../../../sql/identifiers.js';
import type { IndexHint } from '../view-plan.js';
import type { Functions } from './functions.js';
import { asColumn, equalColumns, type Join, type TableColumn } from './joins.js';
import { findAll, parseExpression, printExpression, rewrite } from './syntax.js';
import { asTimeBucket } from './time-buckets.js';

/** A change to one table looks up its partners in the others. */
export function joinHints(select: SelectStmt, joins: readonly Join[]): IndexHint[] {
  const pairs = [select.whereClause, ...joins.map(({ on }) => on)].flatMap((each) =>
    equalColumns(each, joins),
  );
  return joins.flatMap((join) =>
    joins.flatMap((partner) =>
      columnHint(
        pairs.filter(([own, other]) => own.join === join && other.join === partner).map(([own]) => own),
      ),
    ),
  );
}

/** A touched key looks up its rows. */
export function keyHints(keys: readonly Node[], joins: readonly Join[], functions: Functions): IndexHint[] {
  const columns = keys.flatMap((key) => asColumn(asTimeBucket(key)?.time ?? key, joins) ?? []);
  if (columns.length > 0) return columnHint(columns.filter(({ join }) => join === columns[0]!.join));

  for (const key of keys) {
    const owners = new Set(
      findAll('ColumnRef', key).map((ColumnRef) => asColumn({ ColumnRef }, joins)!.join),
    );
    if (owners.size !== 1 || !findAll('FuncCall', key).every(functions.isImmutable)) continue;
    const bare = rewrite(key, (node) => {
      const found = asColumn(node, joins);
      return found && parseExpression(quoteIdentifier(found.column));
    });
    return [{ table: [...owners][0]!.source.table, columns: [], on: printExpression(bare) }];
  }
  return [];
}

function columnHint(ofOneTable: readonly TableColumn[]): IndexHint[] {
  const columns = [...new Set(ofOneTable.map(({ column }) => column))];
  const table = ofOneTable[0]?.join.source.table;
  return table === undefined ? [] : [{ table, columns, on: columns.map(quoteIdentifier).join(', ') }];
}
