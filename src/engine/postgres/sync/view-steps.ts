import { createHash } from 'node:crypto';
import type { Settings, ViewSettings } from '../../../config/settings.js';
import { qualify } from '../../../sql/identifiers.js';
import { ConfigError } from '../../../support/errors.js';
import type { Queryable } from '../../driver.js';
import { anySourceChanged } from '../views/sources.js';
import { helperTables } from '../views/storage.js';
import { PLAN_VERSION } from '../views/view-plan.js';
import type { Inventory, StoredView } from './inventory.js';
import { step, type Step } from './step.js';

export interface DeclaredView extends ViewSettings {
  readonly id: number;
  readonly schema: string;
  readonly name: string;
  readonly table: string;
  readonly digest: string;
  readonly stored: StoredView | undefined;
}

export interface ViewSteps {
  /** These come before the tables' steps, which may take over a name. */
  readonly drops: readonly Step[];
  readonly builds: readonly Step[];
  readonly usesVectors: boolean;
}

/** `reshaped` lists the tables that this push changes. */
export async function planViews(
  db: Queryable,
  settings: Settings,
  inventory: Inventory,
  reshaped: readonly string[],
): Promise<ViewSteps> {
  const declared = declaredViews(settings, inventory);
  const unwanted = inventory.views.filter((view) => !declared.some(({ stored }) => stored === view));
  const changed = new Set<DeclaredView>();
  for (const view of declared) if (!(await isInPlace(db, view))) changed.add(view);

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
  return { drops, ...planBuilds(declared.filter((view) => changed.has(view))) };
}

function declaredViews(
  { views, schemas: [schema], schemas }: Settings,
  inventory: Inventory,
): DeclaredView[] {
  let lastId = Math.max(0, ...inventory.views.map(({ id }) => id));
  return Object.entries(views).map(([name, view]) => {
    const table = qualify(schema, name);
    const relation = inventory.relations.find((each) => each.schema === schema && each.name === name);
    const stored = relation && inventory.views.find((each) => each.relation === relation);
    if (relation && !stored && !relation.definition) {
      throw new ConfigError(
        `View "${name}" needs the name ${schema}.${name}, which is taken by something that Viewtide did not ` +
          'create. Give the view another name.',
      );
    }
    const indexes = view.indexes.map(({ columns, unique, using, metric }) => [
      columns,
      unique,
      using,
      metric,
    ]);
    const entry = JSON.stringify([table, schemas, view.query, view.key, indexes, view.refreshMs]);
    const digest = createHash('sha256').update(entry).digest('hex');
    return { ...view, id: stored?.id ?? ++lastId, schema, name, table, digest, stored };
  });
}

async function isInPlace(db: Queryable, { stored, digest }: DeclaredView): Promise<boolean> {
  return (
    stored?.relation !== undefined &&
    stored.definition.digest === digest &&
    stored.plan.version === PLAN_VERSION &&
    stored.plan.columns.every((column) => stored.relation!.columns.has(column)) &&
    stored.definition.indexes.every((index) => stored.relation!.indexes.includes(index)) &&
    !(await anySourceChanged(db, stored.plan.sources))
  );
}

export function dropView({ id, relation, plan }: StoredView): Step {
  return step(`Drop view ${relation ? `${relation.schema}.${relation.name}` : plan.table}`, async (ddl) => {
    // This waits for upkeep to let go of the view.
    await ddl.query('DELETE FROM viewtide.declared_views WHERE id = $1', [String(id)]);
    if (relation) await ddl.run(`DROP TABLE ${qualify(relation.schema, relation.name)}`);
    await ddl.run(`DROP TABLE IF EXISTS ${Object.values(helperTables(id)).join(', ')}`);
  });
}
