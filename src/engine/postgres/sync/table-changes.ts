import { qualify, quoteIdentifier } from '../../../sql/identifiers.js';
import { ConfigError } from '../../../support/errors.js';
import { didYouMean } from '../../../support/suggest.js';
import type { Queryable } from '../../driver.js';
import { alterColumn } from './alter-column.js';
import { type ColumnDefinition, parseColumn } from './column-definition.js';
import { inDependencyOrder } from './dependency-order.js';
import type { StoredRelation, TableDefinition } from './inventory.js';
import { type Skipped, step, type Step } from './step.js';
import type { DeclaredTable, TablePlan } from './declared.js';
import { isVectorType } from './vector-extension.js';

interface ParsedTable extends DeclaredTable {
  readonly table: string;
  readonly label: string;
  readonly columns: ReadonlyMap<string, ColumnDefinition>;
}

/** For declared tables that are missing, differ from the config, or were not made by `push`. */
export async function planTableChanges(
  db: Queryable,
  declared: readonly DeclaredTable[],
): Promise<TablePlan> {
  const tables = inDependencyOrder(
    declared.map(parseTable),
    (table, other) =>
      table !== other &&
      !other.stored &&
      [...table.columns.values()].some(({ referencedTables }) => referencedTables.includes(other.name)),
    (cycle) => `The tables ${cycle} refer to each other. Push them without one REFERENCES, then add it.`,
  );
  const steps: Step[] = [];
  const skipped: Skipped[] = [];
  const reshaped: string[] = [];
  for (const table of tables) {
    const { stored } = table;
    if (stored && !stored.definition) {
      skipped.push(await checkUsersTable(db, table, stored));
      continue;
    }
    const shaping = stored ? await alterTable(db, table, stored, stored.definition!) : [createTable(table)];
    if (shaping.length > 0) reshaped.push(table.table);
    steps.push(...recorded(table, [...shaping, ...indexSteps(table)]));
  }
  const own = tables.filter(({ stored }) => stored?.definition !== null);
  const usesVectors = own.some(({ columns }) =>
    [...columns.values()].some(({ typeName }) => isVectorType(typeName)),
  );
  return { steps, skipped, reshaped, usesVectors };
}

function parseTable(declared: DeclaredTable): ParsedTable {
  const { schema, name, config, definition } = declared;
  const columns = new Map(
    definition.columns.map(([column, text]) => [
      column,
      parseColumn(`Column "${column}" of table "${name}"`, text),
    ]),
  );
  for (const column of [
    ...definition.primaryKey,
    ...(config.indexes ?? []).flatMap((index) => index.columns),
  ]) {
    if (columns.has(column)) continue;
    const suggestion = didYouMean(column, columns.keys());
    throw new ConfigError(`Table "${name}" has no column "${column}" for its key or index.${suggestion}`);
  }
  return { ...declared, columns, table: qualify(schema, name), label: `${schema}.${name}` };
}

/** The last step also notes what the table now is. */
function recorded({ table, label, definition }: ParsedTable, steps: readonly Step[]): Step[] {
  const last = steps.at(-1) ?? step(`Note the new spelling of table ${label}`, async () => {});
  const run: Step['run'] = async (ddl) => {
    await last.run(ddl);
    await ddl.query(
      `INSERT INTO viewtide.declared_tables VALUES ($1::regclass, $2)
       ON CONFLICT (relation) DO UPDATE SET definition = excluded.definition`,
      [table, JSON.stringify(definition)],
    );
  };
  return [...steps.slice(0, -1), { ...last, run }];
}

function primaryKeySql(columns: readonly string[]): string[] {
  return columns.length === 0 ? [] : [`PRIMARY KEY (${columns.map(quoteIdentifier).join(', ')})`];
}

function createTable({ table, label, columns, definition }: ParsedTable): Step {
  const parts = [...columns].map(([name, { sql }]) => `${quoteIdentifier(name)} ${sql}`);
  const sql = `CREATE TABLE ${table} (${[...parts, ...primaryKeySql(definition.primaryKey)].join(', ')})`;
  return step(`Create table ${label}`, (ddl) => ddl.run(sql));
}

async function alterTable(
  db: Queryable,
  { table, label, columns, definition }: ParsedTable,
  stored: StoredRelation,
  before: TableDefinition,
): Promise<Step[]> {
  const steps: Step[] = [];
  const alter = (description: string, action: string, losesData = false): number =>
    steps.push(step(description, (ddl) => ddl.run(`ALTER TABLE ${table} ${action}`), losesData));
  const rekeyed = JSON.stringify(before.primaryKey) !== JSON.stringify(definition.primaryKey);
  if (rekeyed && before.primaryKey.length > 0) {
    const key = await db.query(`SELECT conname FROM pg_constraint WHERE conrelid = $1 AND contype = 'p'`, [
      stored.oid,
    ]);
    for (const [name] of key.rows)
      alter(`Drop the primary key of ${label}`, `DROP CONSTRAINT ${quoteIdentifier(name!)}`);
  }
  const earlier = new Map(before.columns);
  for (const name of earlier.keys()) {
    if (columns.has(name) || !stored.columns.has(name)) continue;
    alter(`Drop column ${label}.${name}`, `DROP COLUMN ${quoteIdentifier(name)}`, true);
  }
  for (const [column, after] of columns) {
    const place = { table, column, label: `${label}.${column}` };
    const text = earlier.get(column);
    // A default or a constraint may have the whole table read or rewritten, which a dry run must not.
    const add = `ALTER TABLE ${table} ADD COLUMN ${quoteIdentifier(column)}`;
    if (!stored.columns.has(column))
      steps.push(
        step(`Add column ${place.label}`, (ddl) =>
          ddl.runHeavy(`${add} ${after.sql}`, `${add} ${after.type}`),
        ),
      );
    else if (text === undefined) await checkColumn(db, stored, column, after);
    else steps.push(...(await alterColumn(db, place, parseColumn(place.label, text), after)));
  }
  for (const key of rekeyed ? primaryKeySql(definition.primaryKey) : []) {
    steps.push(
      step(`Add the primary key of ${label}`, (ddl) => ddl.runHeavy(`ALTER TABLE ${table} ADD ${key}`)),
    );
  }
  return steps;
}

function indexSteps({ schema, label, stored, indexes, definition }: ParsedTable): Step[] {
  const existing = stored?.indexes ?? [];
  const creations = indexes
    .filter(({ name }) => !existing.includes(name))
    .map(({ name, createSql }) =>
      step(`Create index ${name} on ${label}`, async (ddl) =>
        ddl[stored ? 'runHeavy' : 'run'](await createSql(ddl)),
      ),
    );
  // An index may have gone with its column. Dropping comes last, as it locks out readers too.
  const drops = (stored?.definition?.indexes ?? [])
    .filter((name) => existing.includes(name) && !definition.indexes.includes(name))
    .map((name) =>
      step(`Drop index ${name}`, (ddl) => ddl.runHeavy(`DROP INDEX IF EXISTS ${qualify(schema, name)}`)),
    );
  return [...creations, ...drops];
}

async function checkUsersTable(db: Queryable, table: ParsedTable, stored: StoredRelation): Promise<Skipped> {
  if (!stored.isTable) {
    throw new ConfigError(`${table.label} exists and is not a table. Give the declared table another name.`);
  }
  for (const [column, definition] of table.columns) await checkColumn(db, stored, column, definition);
  const reason = 'Viewtide did not create this table, so push checks its columns and changes nothing in it.';
  return { name: table.label, reason };
}

async function checkColumn(
  db: Queryable,
  stored: StoredRelation,
  column: string,
  wanted: ColumnDefinition,
): Promise<void> {
  const { rows } = await db.query('SELECT to_regtype($1)::oid = $2::oid, format_type($2::oid, NULL)', [
    wanted.type,
    stored.columns.get(column) ?? null,
  ]);
  const [same, actual] = rows[0]!;
  if (same === 't') return;
  const found =
    actual === null ? `has no column "${column}"` : `has "${column}" as ${actual}, not ${wanted.type}`;
  throw new ConfigError(
    `Table ${stored.schema}.${stored.name} ${found}. Viewtide changes only what it created: ` +
      'alter the table yourself, or make the config agree with it.',
  );
}
