import { createHash } from 'node:crypto';
import type { Settings } from '../../../config/settings.js';
import { qualify } from '../../../sql/identifiers.js';
import { ConfigError } from '../../../support/errors.js';
import type { Queryable } from '../../driver.js';
import { anySourceChanged } from '../views/sources.js';
import { helperTables } from '../views/storage.js';
import { PLAN_VERSION } from '../views/view-plan.js';
import type { DeclaredView, ViewSteps } from './declared.js';
import type { Inventory, StoredView } from './inventory.js';
import { step, type Step } from './step.js';

/** `reshaped` lists the tables that this push changes. */
export async function planViews(
  db: Queryable,
  settings: Settings,
  inventory: Inventory,
  reshaped: readonly string[],
): Promise<ViewSteps> {
  const declared = declaredViews(settings, inventory);
  const unwanted = inventory.views.filter((view) => !declared.some(({ stored }) => stored === view));
  const outdated = new Set<DeclaredView>();
  for (const view of declared) if (!(await isInPlace(db, view))) outdated.add(view);
  const changed = new Set(outdated);

  const touched = [
    ...reshaped,
    ...unwanted.map(({ plan }) => plan.table),
    ...[...changed].map(({ table }) => table),
  ];
  // The list grows while it is walked, which reaches the dependants of dependants.
  for (const table of touched) {
    for (const view of declared) {
      if (changed.has(view) || !view.stored!.plan.sources.some((source) => source.table === table)) continue;
      changed.add(view);
      touched.push(view.table);
    }
  }

  const drops = unwanted.map(dropView);
  if (changed.size === 0) return { drops, builds: [], usesVectors: false };
  const { planBuilds } = await import('./view-builds.js');
  return {
    drops,
    ...planBuilds(
      declared.filter((view) => changed.has(view)),
      outdated,
    ),
  };
}

/** Are the views that the database lists those of this config, and planned by this release? */
export function hasViewsOf(settings: Settings, inventory: Inventory): boolean {
  const digests = Object.keys(settings.views).map((name) => digestOf(settings, name));
  return (
    inventory.views.length === digests.length &&
    inventory.views.every(
      ({ definition, plan }) => digests.includes(definition.digest) && plan.version === PLAN_VERSION,
    )
  );
}

function digestOf({ views, schemas }: Settings, name: string): string {
  const { query, key, indexes, refreshMs } = views[name]!;
  const listed = indexes.map(({ columns, unique, using, metric }) => [columns, unique, using, metric]);
  const entry = JSON.stringify([name, schemas, query, key, listed, refreshMs]);
  return createHash('sha256').update(entry).digest('hex');
}

function declaredViews(settings: Settings, inventory: Inventory): DeclaredView[] {
  const [schema] = settings.schemas;
  let lastId = Math.max(0, ...inventory.views.map(({ id }) => id));
  return Object.entries(settings.views).map(([name, view]) => {
    const table = qualify(schema, name);
    const relation = inventory.relations.find((each) => each.schema === schema && each.name === name);
    const stored = relation && inventory.views.find((each) => each.relation === relation);
    if (relation && !stored && !relation.definition) {
      throw new ConfigError(
        `View "${name}" needs the name ${schema}.${name}, which is taken by something that Viewtide did not ` +
          'create. Give the view another name.',
      );
    }
    const digest = digestOf(settings, name);
    return { ...view, id: stored?.id ?? ++lastId, schema, name, table, digest, stored };
  });
}

async function isInPlace(db: Queryable, { stored, digest }: DeclaredView): Promise<boolean> {
  return (
    stored?.relation !== undefined &&
    stored.definition.digest === digest &&
    stored.plan.version === PLAN_VERSION &&
    stored.plan.columns.length === stored.relation.columns.size &&
    stored.plan.columns.every((column) => stored.relation!.columns.has(column)) &&
    stored.definition.indexes.every((index) => stored.relation!.indexes.includes(index)) &&
    !(await anySourceChanged(db, stored.plan.sources))
  );
}

export function dropView({ id, relation, plan }: StoredView): Step {
  const run: Step['run'] = async (ddl) => {
    await ddl.query('DELETE FROM viewtide.declared_views WHERE id = $1', [String(id)]);
    if (relation) await ddl.run(`DROP TABLE ${qualify(relation.schema, relation.name)}`);
    await ddl.run(`DROP TABLE IF EXISTS ${Object.values(helperTables(id)).join(', ')}`);
  };
  const label = relation ? `${relation.schema}.${relation.name}` : plan.table;
  return { ...step(`Drop view ${label}`, run), holds: id };
}
