import type { Column } from '../../../../catalog/catalog.js';
import type { Assignments, InsertPlan, OnConflict } from '../../../../plan/write.js';
import type { Draft } from '../../../../sql/draft.js';
import { MAX_PARAMETERS } from '../../../../sql/draft.js';
import { filterSql } from '../../../../sql/filter.js';
import { quoteIdentifier } from '../../../../sql/identifiers.js';
import { assignmentList, TARGET } from './update-sql.js';
import { MARK_CONFLICT } from './origin.js';

/** Half is left for the filters of the statement. */
const MAX_LISTED_VALUES = Math.floor(MAX_PARAMETERS / 2);

/** Rows that go into one statement. */
export interface Batch {
  readonly columns: readonly Column[];
  readonly rows: readonly Assignments[];
  /** Only a VALUES list can ask for a default in some rows and not in others. It takes a parameter a value. */
  readonly form: 'list' | 'arrays';
}

/** As few statements as can be, in the order given, so that sequences number the rows in that order. */
export function batchesOf(rows: readonly Assignments[]): Batch[] {
  const uses = new Map<Column, number>();
  let values = 0;
  for (const row of rows) {
    for (const column of row.keys()) uses.set(column, (uses.get(column) ?? 0) + 1);
    values += row.size;
  }
  const columns = [...uses.keys()];
  const omitted = columns.filter((column) => uses.get(column) !== rows.length);
  if (omitted.length === 0)
    return [{ columns, rows, form: rows.length === 1 && values > 0 ? 'list' : 'arrays' }];
  if (values > MAX_LISTED_VALUES && !omitted.some((column) => column.hasDefault)) {
    return [{ columns, rows, form: 'arrays' }];
  }

  const lists: Assignments[][] = [];
  let room = -1;
  for (const row of rows) {
    if (row.size > room) {
      lists.push([]);
      room = MAX_LISTED_VALUES;
    }
    lists.at(-1)?.push(row);
    room -= row.size;
  }
  return lists.map((list) => ({ columns, rows: list, form: 'list' }));
}

/** All but RETURNING. With `marked`, the statement tells `originSql` which rows it updated. */
export function insertSql(draft: Draft, plan: InsertPlan, batch: Batch, marked: boolean): string {
  const names = batch.columns.map(({ name }) => quoteIdentifier(name)).join(', ');
  const into = `INSERT INTO ${plan.relation.id} AS ${TARGET}${names === '' ? '' : ` (${names})`}`;
  const source = batch.form === 'list' ? listSource(draft, batch) : arraySource(draft, batch);
  return `${into} ${source}${plan.onConflict ? conflictClause(draft, plan.onConflict, marked) : ''}`;
}

function listSource(draft: Draft, { columns, rows }: Batch): string {
  if (rows.length > 1) draft.recurring = false;
  const tuples = rows.map((row) => {
    const values = columns.map((column) => {
      const value = row.get(column);
      return value === undefined ? 'DEFAULT' : draft.parameter(value, column.type);
    });
    return `(${values.join(', ')})`;
  });
  return `VALUES ${tuples.join(', ')}`;
}

function arraySource(draft: Draft, { columns, rows }: Batch): string {
  const alias = draft.alias();
  const table = draft.dialect.table(
    draft,
    alias,
    columns.map(({ type }) => type),
    rows.map((row) => columns.map((column) => row.get(column) ?? null)),
  );
  return `SELECT ${columns.map((_, index) => `${alias}.v${index}`).join(', ')} FROM ${table}`;
}

function conflictClause(draft: Draft, conflict: OnConflict, marked: boolean): string {
  const target = ` ON CONFLICT (${conflict.constraint.columns.map(quoteIdentifier).join(', ')})`;
  if (conflict.updateColumns.length === 0) return `${target} DO NOTHING`;
  const proposed = [...new Set(conflict.updateColumns)]
    .filter((column) => !conflict.set.has(column))
    .map(({ name }) => `${quoteIdentifier(name)} = excluded.${quoteIdentifier(name)}`);
  const set = [...proposed, ...assignmentList(draft, conflict.set)].join(', ');
  const where = filterSql(draft, TARGET, conflict.where);
  return `${target} DO UPDATE SET ${set} WHERE ${marked ? `CASE WHEN ${where} THEN ${MARK_CONFLICT} END` : where}`;
}
