import type { Column } from '../../../../catalog/catalog.js';
import { columnsOf } from '../../../../plan/filter.js';
import type { InsertPlan } from '../../../../plan/write.js';
import { integerLiteral } from '../../../../sql/draft.js';
import type { TextRow } from '../../../../values/text-row.js';
import type { Run } from '../../../session/run.js';
import { unsupported } from '../../errors.js';
import { keyColumnsOf, storageOf } from '../../relation.js';
import { nullRefused } from './statement.js';

/** The rows of an insert as they will be stored, in the columns that must be known beforehand. */
export interface Proposal {
  readonly columns: readonly Column[];
  readonly rows: readonly TextRow[];
}

/**
 * Nothing can be rolled back, and no row of a statement can ask for a default by itself. So the
 * defaults of the key, of what the rule reads and of what only some rows give are worked out first.
 */
export async function propose(read: Run, { relation, rows, check }: InsertPlan): Promise<Proposal> {
  const key = keyColumnsOf(relation);
  const needed = new Set([...key, ...columnsOf(check), ...rows.flatMap((row) => [...row.keys()])]);
  const unknowable = [...needed].find(({ insertable }) => !insertable);
  if (unknowable) {
    throw unsupported(
      `The key or the insert rule of "${relation.name}" needs a column whose value RisingWave cannot tell before it stores the row. Insert with SQL instead.`,
    );
  }
  // A statement must name a column, and one that takes neither a value nor a default must be seen to be null.
  const spare = needed.size === 0 ? relation.columns.find(({ insertable }) => insertable) : undefined;
  const columns = relation.columns.filter(
    (column) =>
      needed.has(column) || column === spare || (column.insertable && !column.nullable && !column.hasDefault),
  );

  const defaults = new Map(storageOf(relation).defaults);
  const lacking = columns.filter((column) => column.hasDefault && rows.some((row) => !row.has(column)));
  const outputs = lacking.map(({ name, type }) => `(${defaults.get(name)})::${type.sql}`).join(', ');
  const filled = outputs
    ? await read(() => `SELECT ${outputs} FROM generate_series(1, ${integerLiteral(rows.length)})`)
    : [];

  return {
    columns,
    rows: rows.map((row, index) =>
      columns.map((column) => {
        const value = (row.has(column) ? row.get(column) : filled[index]?.[lacking.indexOf(column)]) ?? null;
        // RisingWave itself would take a null key.
        if (value === null && (!column.nullable || key.includes(column))) throw nullRefused(column, relation);
        return value;
      }),
    ),
  };
}
