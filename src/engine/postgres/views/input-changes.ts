import { quoteIdentifier } from '../../../sql/identifiers.js';
import type { Input, JoinedTable } from './view-plan.js';

/** The column of a table's changes that says how often a row came (above 0) or went. */
export const WEIGHT = 'viewtide_weight';

/** One way in which a table takes part in a term of the sum. */
interface Part {
  readonly join: string;
  readonly weight?: string;
  readonly condition?: string;
}

/** Defines `viewtide_changed(weight, v0, …)` as the whole input, each row once. */
export function wholeInputSql(input: Input, values: readonly string[]): string {
  return define(values, [term(input, values, input.tables.map(asStored), 1)]);
}

/**
 * Defines `viewtide_changed(weight, v0, …)` as the rows that entered and left the input. `changes`
 * maps each changed table to the name of its changed rows.
 *
 * Only the present state of a table can be read. Its old state is the present less its changes,
 * and joins distribute over that, so the difference is a sum over every non-empty set of changed
 * tables, with alternating sign. Rows that never existed may appear, and cancel out.
 */
export function changedInputSql(
  input: Input,
  values: readonly string[],
  changes: ReadonlyMap<string, string>,
): string {
  let combinations: Part[][] = [[]];
  input.tables.forEach((table, index) => {
    const rows = changes.get(table.table);
    const parts = [asStored(table, index), ...(rows === undefined ? [] : asChanged(table, index, rows))];
    combinations = combinations.flatMap((before) => parts.map((part) => [...before, part]));
  });
  const terms = combinations.slice(1).map((parts) => {
    const changed = parts.filter((part) => part.weight !== undefined).length;
    return term(input, values, parts, changed % 2 === 1 ? 1 : -1);
  });
  return define(values, terms);
}

/** The size of the sum, which grows fast with the number of tables that changed together. */
export function countTerms(input: Input, changed: ReadonlyMap<string, unknown>): number {
  const tables = input.tables.filter(({ table }) => changed.has(table));
  return tables.reduce((count, { left }) => count * (left ? 3 : 2), 1) - 1;
}

function define(values: readonly string[], terms: readonly string[]): string {
  const columns = ['weight', ...values.map((_, index) => `v${index}`)];
  return `viewtide_changed(${columns.join(', ')}) AS (${terms.join('\nUNION ALL\n')})`;
}

function term(input: Input, values: readonly string[], parts: readonly Part[], sign: 1 | -1): string {
  const weight = [`(${sign})::bigint`, ...parts.flatMap((part) => part.weight ?? [])].join(' * ');
  const conditions = [input.where, ...parts.flatMap((part) => part.condition ?? [])];
  const from = parts.map((part) => part.join).join(' ');
  return `SELECT ${[weight, ...values].join(', ')} FROM ${from} WHERE ${conditions.join(' AND ')}`;
}

function join(rows: string, { alias, left, on }: JoinedTable, index: number): string {
  const item = `${rows} ${quoteIdentifier(alias)}`;
  return index === 0 ? item : `${left ? 'LEFT JOIN' : 'JOIN'} ${item} ON ${on}`;
}

function asStored(table: JoinedTable, index: number): Part {
  return { join: join(table.table, table, index) };
}

function asChanged(table: JoinedTable, index: number, rows: string): Part[] {
  const alias = quoteIdentifier(table.alias);
  const matched = { join: join(rows, { ...table, left: false }, index), weight: `${alias}.${WEIGHT}` };
  if (!table.left) return [matched];

  // The row of nulls comes when the last match goes, and goes when the first match comes.
  // Counting one more match than was gained is enough to tell.
  const matching = (from: string): string => `FROM ${from} ${alias} WHERE ${table.on}`;
  const unmatched = {
    join: join(table.table, { ...table, on: 'false' }, index),
    condition: `EXISTS (SELECT ${matching(rows)})`,
    weight: `(
      SELECT (SELECT (count(*) = 0)::int - (count(*) = viewtide_gain.rows)::int FROM (
        SELECT ${matching(table.table)} AND viewtide_gain.rows <> 0 LIMIT greatest(viewtide_gain.rows, 0) + 1
      ) viewtide_match)
      FROM (SELECT sum(${alias}.${WEIGHT})::bigint AS rows ${matching(rows)}) viewtide_gain)`,
  };
  return [matched, unmatched];
}
