import { qualify, quoteIdentifier } from '../../../sql/identifiers.js';
import { revokeGrantsSql } from '../capture/format.js';
import { hashOf, wholeView, writeDifferenceSql } from '../views/difference.js';
import { isHashable, readColumns, rehearse, type ResultColumn } from '../views/planning/describe.js';
import type { PlannedView } from '../views/planning/plan-view.js';
import { orderSql } from '../views/storage.js';
import { allTalliesSql } from '../views/tallies.js';
import type { Target } from '../views/view-plan.js';
import { type Index, plainIndex } from './indexes.js';
import type { Ddl } from './step.js';
import type { DeclaredView } from './declared.js';

const STAGING = 'viewtide.staging';

function columnSql({ name, type, collate }: ResultColumn): string {
  return `${quoteIdentifier(name)} ${type}${collate}`;
}

export async function createFilled(ddl: Ddl, table: string, { columns, plan }: PlannedView): Promise<void> {
  await ddl.run(`CREATE TABLE ${table} (${columns.map(columnSql).join(', ')})`);
  await ddl.runHeavy(`INSERT INTO ${table} ${plan.query}`);
}

/** The table stays. A new one would look empty to a reader whose snapshot is older, and lose its grants. */
export async function refill(
  ddl: Ddl,
  view: DeclaredView,
  planned: PlannedView,
  oldIndexes: readonly string[],
): Promise<void> {
  const { dropped, added } = await compareColumns(ddl, view.table, planned.columns);
  const changes = [
    ...dropped.map(({ name }) => `DROP COLUMN ${quoteIdentifier(name)}`),
    ...added.map((column) => `ADD COLUMN ${columnSql(column)}`),
  ];
  const target = wholeView(planned.plan);
  if (changes.length === 0 && oldIndexes.length === 0) {
    return ddl.runHeavy(writeDifferenceSql(target, planned.plan.query, false));
  }
  // What follows locks out readers, so the query runs before it.
  await createFilled(ddl, STAGING, planned);
  for (const name of oldIndexes) await ddl.run(`DROP INDEX IF EXISTS ${qualify(view.schema, name)}`);
  if (changes.length > 0) await ddl.run(`ALTER TABLE ${view.table} ${changes.join(', ')}`);
  await ddl.runHeavy(writeDifferenceSql(target, `SELECT * FROM ${STAGING}`, false));
  await ddl.run(`DROP TABLE ${STAGING}`);
}

/**
 * Fits a plan to the table that the view has. A column that stays keeps its place, for a reader
 * whose snapshot is older would find only nulls in one that was dropped and added again.
 */
export async function fitToTable(ddl: Ddl, planned: PlannedView): Promise<PlannedView> {
  const { plan, columns } = planned;
  const { kept, added } = await compareColumns(ddl, plan.table, columns);
  const storedOrder = [...kept, ...added].map(({ name }) => name);
  if (storedOrder.every((name, index) => name === plan.columns[index])) return planned;
  const incremental =
    plan.incremental?.top === null
      ? { ...plan.incremental, target: { ...plan.incremental.target, storedOrder } }
      : plan.incremental;
  return { ...planned, plan: { ...plan, storedOrder, incremental } };
}

async function compareColumns(
  ddl: Ddl,
  table: string,
  wanted: readonly ResultColumn[],
): Promise<Record<'kept' | 'dropped' | 'added', ResultColumn[]>> {
  const present = await rehearse(ddl, async () => {
    await ddl.query('SET LOCAL search_path = pg_catalog');
    return readColumns(ddl, table);
  });
  const isAmong = (columns: readonly ResultColumn[], column: ResultColumn): boolean =>
    columns.some((other) => columnSql(other) === columnSql(column));
  return {
    kept: present.filter((column) => isAmong(wanted, column)),
    dropped: present.filter((column) => !isAmong(wanted, column)),
    added: wanted.filter((column) => !isAmong(present, column)),
  };
}

function scopeIndexSql({ scope }: Target): string {
  return `btree (${hashOf(scope.map(quoteIdentifier))})`;
}

export async function ownIndexes(
  ddl: Ddl,
  view: DeclaredView,
  { plan, columns }: PlannedView,
): Promise<Index[]> {
  const indexes: Index[] = [];
  const target = plan.incremental?.target;
  if (target?.table === view.table && target.scope.length > 0) {
    indexes.push(plainIndex(view, ['upkeep'], scopeIndexSql(target)));
  }
  // An inferred key must not make the view fail, and a B-tree refuses a value of a few kilobytes.
  const key = (plan.key ?? []).map((name) => columns.find((column) => column.name === name)!);
  const sorted = key
    .filter(({ fixedSize }) => fixedSize || view.key)
    .map(({ name }) => quoteIdentifier(name));
  if (sorted.length > 0) {
    indexes.push(plainIndex(view, ['key'], `btree (${sorted.join(', ')})`, view.key !== undefined));
  } else if (key.length === 1 && (await isHashable(ddl, key[0]!))) {
    indexes.push(plainIndex(view, ['key'], `hash (${quoteIdentifier(key[0]!.name)})`));
  }
  return indexes;
}

export async function createHelpers(ddl: Ddl, { plan, targetColumns }: PlannedView): Promise<void> {
  if (plan.incremental === null) return;
  const { input, strategy, target, top } = plan.incremental;
  if (strategy.kind === 'tally') {
    await ddl.run(`CREATE TABLE ${strategy.table} AS ${allTalliesSql(input, strategy)} WITH NO DATA`);
    await ddl.run(`CREATE INDEX ON ${strategy.table} (scope, variant)`);
    await allowDeletes(ddl, strategy.table);
  }
  if (top !== null) {
    await ddl.run(`CREATE TABLE ${target.table} (${targetColumns.map(columnSql).join(', ')})`);
    await allowDeletes(ddl, target.table);
    if (target.scope.length > 0)
      await ddl.run(`CREATE INDEX ON ${target.table} USING ${scopeIndexSql(target)}`);
    if (plan.order.length > 0) await ddl.run(`CREATE INDEX ON ${target.table} (${orderSql(plan.order)})`);
  }
  await ddl.query(revokeGrantsSql);
}

/** A publication FOR ALL TABLES forbids deleting from a table that has no replica identity. */
export function allowDeletes(ddl: Ddl, table: string): Promise<void> {
  return ddl.run(`ALTER TABLE ${table} REPLICA IDENTITY FULL`);
}
