import { isDeepStrictEqual } from 'node:util';
import { qualify } from '../../../sql/identifiers.js';
import { type PlannedView, planView } from '../views/planning/plan-view.js';
import { findAll, names } from '../views/planning/syntax.js';
import { parseViewQuery, tablesNamedIn } from '../views/planning/user-query.js';
import { actAsOwnerSql } from '../views/registry.js';
import { helperTables } from '../views/storage.js';
import { inDependencyOrder } from './dependency-order.js';
import { configuredIndexes, withoutRepeats } from './indexes.js';
import type { ViewDefinition } from './inventory.js';
import { type Ddl, step, type Step } from './step.js';
import { isVectorType } from './vector-extension.js';
import type { DeclaredView, ViewSteps } from './declared.js';
import { allowDeletes, createFilled, createHelpers, fitToTable, ownIndexes, refill } from './view-tables.js';

/** Those of `views` that are not `outdated` themselves read something that this push changes. */
export function planBuilds(
  views: readonly DeclaredView[],
  outdated: ReadonlySet<DeclaredView>,
): Omit<ViewSteps, 'drops'> {
  const selects = new Map(views.map((view) => [view, parseViewQuery(view.name, view.query)]));
  const reads = (view: DeclaredView, other: DeclaredView): boolean =>
    tablesNamedIn(selects.get(view)).some(
      ({ schema = other.schema, name }) => qualify(schema, name) === other.table,
    );
  const ordered = inDependencyOrder(views, reads, (cycle) => `A view cannot read itself: ${cycle}.`);
  const readsOutdated = (view: DeclaredView): boolean =>
    outdated.has(view) || views.some((other) => reads(view, other) && readsOutdated(other));

  const built = new Set<string>();
  const toStep = (view: DeclaredView): Step => {
    const verb = view.stored ? (readsOutdated(view) ? 'Replace' : 'Recheck') : 'Create';
    const run: Step['run'] = (ddl) =>
      withPlan(ddl, view, async (planned) => {
        // A new column must not keep its table locked while views that do not use it are filled.
        if (verb === 'Recheck' && stillFits(view, planned, built)) return;
        await build(ddl, view, planned);
        built.add(view.table);
      });
    return { ...step(`${verb} view ${view.schema}.${view.name}`, run), holds: view.stored?.id };
  };
  const casts = findAll('TypeCast', [...selects.values()]);
  return {
    builds: ordered.map(toStep),
    usesVectors: casts.some(({ typeName }) => isVectorType(names(typeName?.names).at(-1)!)),
  };
}

function stillFits({ stored }: DeclaredView, { plan }: PlannedView, built: ReadonlySet<string>): boolean {
  return isDeepStrictEqual(plan, stored?.plan) && !plan.sources.some(({ table }) => built.has(table));
}

/** A stronger role must not fill a view with rows that row-level security hides from the view's owner. */
async function withPlan(
  ddl: Ddl,
  view: DeclaredView,
  work: (planned: PlannedView) => Promise<void>,
): Promise<void> {
  const planned = await planView(ddl, view);
  if (!view.stored) return work(planned);
  if (!planned.plan.secured) return work(await fitToTable(ddl, planned));
  const { rows } = await ddl.query(`SELECT current_setting('role')`);
  await ddl.query(`SELECT ${actAsOwnerSql('$1::regclass')}`, [view.table]);
  await work(await fitToTable(ddl, await planView(ddl, view)));
  await ddl.query(`SELECT set_config('role', $1, true)`, [rows[0]![0]!]);
}

/**
 * Fills the view's own table, and leaves its helper tables empty and its position null: changes to
 * a source are logged only once the push has committed, so upkeep must start with a rebuild.
 */
async function build(ddl: Ddl, view: DeclaredView, planned: PlannedView): Promise<void> {
  const { stored, table } = view;
  const indexes = withoutRepeats([
    ...(await ownIndexes(ddl, view, planned)),
    ...configuredIndexes(view, view.indexes),
  ]);
  const definition: ViewDefinition = { digest: view.digest, indexes: indexes.map(({ name }) => name) };

  if (stored) {
    await ddl.query('DELETE FROM viewtide.declared_views WHERE id = $1', [String(view.id)]);
    const oldIndexes = stored.definition.indexes.filter((name) => !definition.indexes.includes(name));
    await refill(ddl, view, planned, oldIndexes);
    await ddl.run(`DROP TABLE IF EXISTS ${Object.values(helperTables(view.id)).join(', ')}`);
  } else {
    await createFilled(ddl, table, planned);
    await allowDeletes(ddl, table);
  }
  for (const { name, createSql } of indexes) {
    const existing = await ddl.query('SELECT to_regclass($1)', [qualify(view.schema, name)]);
    if (existing.rows[0]![0] === null) await ddl[stored ? 'runHeavy' : 'run'](await createSql(ddl));
  }
  await ddl.runHeavy(`ANALYZE ${table}`);
  // With no policy, this hides every row from the roles that default privileges let in.
  if (planned.plan.secured !== (stored?.plan.secured ?? false)) {
    await ddl.run(`ALTER TABLE ${table} ${planned.plan.secured ? 'ENABLE' : 'DISABLE'} ROW LEVEL SECURITY`);
  }
  await createHelpers(ddl, planned);
  await ddl.query(
    'INSERT INTO viewtide.declared_views (id, relation, definition, plan) VALUES ($1, $2::regclass, $3, $4)',
    [String(view.id), table, JSON.stringify(definition), JSON.stringify(planned.plan)],
  );
}
