import { qualify, quoteIdentifier } from '../../../sql/identifiers.js';
import { revokeGrantsSql } from '../capture/format.js';
import { hashOf, writeDifferenceSql } from '../views/difference.js';
import { isHashable, readColumns, rehearse, type ResultColumn } from '../views/planning/describe.js';
import { type PlannedView, planView } from '../views/planning/plan-view.js';
import { findAll, names } from '../views/planning/syntax.js';
import { parseViewQuery, tablesNamedIn } from '../views/planning/user-query.js';
import { helperTables, orderSql } from '../views/storage.js';
import { allTalliesSql } from '../views/tallies.js';
import type { Target } from '../views/view-plan.js';
import { inDependencyOrder } from './dependency-order.js';
import { configuredIndexes, type Index, plainIndex, withoutRepeats } from './indexes.js';
import type { ViewDefinition } from './inventory.js';
import { type Ddl, step } from './step.js';
import { isVectorType } from './vector-extension.js';
import type { DeclaredView, ViewSteps } from './view-steps.js';

const STAGING = 'viewtide.staging';

export function planBuilds(views: readonly DeclaredView[]): Omit<ViewSteps, 'drops'> {
  const parsed = views.map((view) => ({ ...view, select: parseViewQuery(view.name, view.query) }));
  const ordered = inDependencyOrder(
    parsed,
    (view, other) =>
      tablesNamedIn(view.select).some(
        ({ schema = other.schema, name }) => qualify(schema, name) === other.table,
      ),
    (cycle) => `A view cannot read itself: ${cycle}.`,
  );
  const casts = findAll(
    'TypeCast',
    parsed.map(({ select }) => select),
  );
  return {
    builds: ordered.map((view) =>
      step(`${view.stored ? 'Replace' : 'Create'} view ${view.schema}.${view.name}`, (ddl) =>
        build(ddl, view),
      ),
    ),
    usesVectors: casts.some(({ typeName }) => isVectorType(names(typeName?.names).at(-1)!)),
  };
}

/**
 * Fills the view's own table, and leaves its helper tables empty and its position null: changes to
 * a source are logged only once the push has committed, so upkeep must start with a rebuild.
 */
async function build(ddl: Ddl, view: DeclaredView): Promise<void> {
  const planned = await planView(ddl, view);
  const indexes = withoutRepeats([
    ...(await ownIndexes(ddl, view, planned)),
    ...configuredIndexes(view, view.indexes),
  ]);
  const definition: ViewDefinition = { digest: view.digest, indexes: indexes.map(({ name }) => name) };

  if (view.stored) {
    // This waits for upkeep to let go of the view, and holds it off.
    await ddl.query('DELETE FROM viewtide.declared_views WHERE id = $1', [String(view.id)]);
    await refill(
      ddl,
      view,
      planned,
      view.stored.definition.indexes.filter((name) => !definition.indexes.includes(name)),
    );
    await ddl.run(`DROP TABLE IF EXISTS ${Object.values(helperTables(view.id)).join(', ')}`);
  } else {
    await createFilled(ddl, view.table, planned);
    await allowDeletes(ddl, view.table);
  }
  for (const { name, createSql } of indexes) {
    const existing = await ddl.query('SELECT to_regclass($1)', [qualify(view.schema, name)]);
    if (existing.rows[0]![0] === null) await ddl[view.stored ? 'runHeavy' : 'run'](await createSql(ddl));
  }
  await ddl.runHeavy(`ANALYZE ${view.table}`);
  await createHelpers(ddl, planned);
  await ddl.query(
    'INSERT INTO viewtide.declared_views (id, relation, definition, plan) VALUES ($1, $2::regclass, $3, $4)',
    [String(view.id), view.table, JSON.stringify(definition), JSON.stringify(planned.plan)],
  );
}

function columnSql({ name, type, collate }: ResultColumn): string {
  return `${quoteIdentifier(name)} ${type}${collate}`;
}

async function createFilled(ddl: Ddl, table: string, { columns, plan }: PlannedView): Promise<void> {
  await ddl.run(`CREATE TABLE ${table} (${columns.map(columnSql).join(', ')})`);
  await ddl.runHeavy(`INSERT INTO ${table} ${plan.query}`);
}

/** The table stays. A new one would look empty to a reader whose snapshot is older, and lose its grants. */
async function refill(
  ddl: Ddl,
  view: DeclaredView,
  planned: PlannedView,
  oldIndexes: readonly string[],
): Promise<void> {
  const changes = await columnChanges(ddl, view.table, planned.columns);
  const target = { table: view.table, columns: planned.plan.columns, scope: [] };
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

/** A column can only be added last, so those kept are the first wanted ones that are there in order. */
async function columnChanges(ddl: Ddl, table: string, wanted: readonly ResultColumn[]): Promise<string[]> {
  const present = await rehearse(ddl, async () => {
    await ddl.query('SET LOCAL search_path = pg_catalog');
    return readColumns(ddl, table);
  });
  const missing = wanted.map(columnSql);
  const drops: string[] = [];
  for (const column of present) {
    if (columnSql(column) === missing[0]) missing.shift();
    else drops.push(`DROP COLUMN ${quoteIdentifier(column.name)}`);
  }
  return [...drops, ...missing.map((column) => `ADD COLUMN ${column}`)];
}

function scopeIndexSql({ scope }: Target): string {
  return `btree (${hashOf(scope.map(quoteIdentifier))})`;
}

async function ownIndexes(ddl: Ddl, view: DeclaredView, { plan, columns }: PlannedView): Promise<Index[]> {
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

async function createHelpers(ddl: Ddl, { plan, targetColumns }: PlannedView): Promise<void> {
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
function allowDeletes(ddl: Ddl, table: string): Promise<void> {
  return ddl.run(`ALTER TABLE ${table} REPLICA IDENTITY FULL`);
}
