import { isDeepStrictEqual } from 'node:util';
import { quoteIdentifier } from '../../../sql/identifiers.js';
import { ConfigError } from '../../../support/errors.js';
import { sqlNameOf, type StoredObject } from '../introspection/inventory.js';
import { command } from '../sessions.js';
import { findWords, tokenize } from '../tokens.js';
import { columnSql } from './declared/tables.js';
import type { Layout } from './declared/wanted.js';
import { writeEntry } from './registry.js';
import { labelOf, type Step } from './step.js';

/** RisingWave can add and drop columns outside the key. Anything else takes a new table. */
export function canAlter(before: Layout, after: Layout): boolean {
  const fixed = ({ appendOnly, primaryKey, columns }: Layout): unknown => [
    appendOnly,
    primaryKey.map((key) => columns.find(([name]) => name === key)),
  ];
  return isDeepStrictEqual(fixed(before), fixed(after));
}

/** `before` is null for a table that Viewtide did not create, to which it only adds. */
export function alterSteps(table: StoredObject, before: Layout | null, after: Layout): Step[] {
  const exists = (column: string): boolean => table.columns.some(({ name }) => name === column);
  const wanted = new Map(after.columns);
  const dropped = (before?.columns ?? [])
    .filter(([name, sql]) => exists(name) && wanted.get(name) !== sql)
    // A column cannot be dropped while a generated one reads it.
    .sort(([, a], [, b]) => Number(has(b, 'as')) - Number(has(a, 'as')));
  const added = after.columns.filter(([name]) => !exists(name) || dropped.some(([gone]) => gone === name));
  for (const column of added) requireAddable(table, column);
  const recorded = new Map(before?.columns);

  function step(description: string, action: string, losesData: boolean): Step {
    const sql = `ALTER TABLE ${sqlNameOf(table)} ${action}`;
    return { description, losesData, sql: [sql], run: async (session) => void (await command(session, sql)) };
  }
  const steps = [
    ...dropped.map(([name]) =>
      step(
        `Drop column ${labelOf(table)}.${name}${wanted.has(name) ? ', which RisingWave cannot change in place' : ''}`,
        `DROP COLUMN ${quoteIdentifier(name)}`,
        true,
      ),
    ),
    ...added.map((column) =>
      step(`Add column ${labelOf(table)}.${column[0]}`, `ADD COLUMN ${columnSql(column)}`, false),
    ),
  ];
  if (!before || isDeepStrictEqual(recorded, wanted)) return steps;

  // Between the two, so that a push that is cut off never takes a new column for the old one of its name.
  const entry = {
    schema: table.schema,
    name: table.name,
    objectId: table.id,
    definition: JSON.stringify(after),
  };
  const next = steps[dropped.length] ?? steps.at(-1);
  const record: Step['run'] = (session) => writeEntry(session, entry);
  if (!next)
    return [
      { description: `Record the columns of ${labelOf(table)}`, losesData: false, sql: [], run: record },
    ];
  const [first, second] = added.length > 0 ? [record, next.run] : [next.run, record];
  return steps.map((each) =>
    each === next ? { ...each, run: (session) => first(session).then(() => second(session)) } : each,
  );
}

function has(sql: string, ...words: string[]): boolean {
  return findWords(tokenize(sql), 0, ...words) >= 0;
}

/** Checked while planning: by the time that RisingWave refused it, the column's old values would be gone. */
function requireAddable(table: StoredObject, [name, sql]: Layout['columns'][number]): void {
  const subject = `Column "${name}" of table "${table.name}" is new or changed, but RisingWave adds no`;
  if (has(sql, 'as'))
    throw new ConfigError(
      `${subject} generated column to a table. Compute it in a view. Nothing was changed.`,
    );
  if (has(sql, 'not', 'null') && !has(sql, 'default'))
    throw new ConfigError(`${subject} not-null column without a default. Give it one. Nothing was changed.`);
}
