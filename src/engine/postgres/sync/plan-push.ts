import type { Settings } from '../../../config/settings.js';
import { quoteIdentifier } from '../../../sql/identifiers.js';
import { ConfigError, SetupError } from '../../../support/errors.js';
import type { Queryable } from '../../driver.js';
import { type CaptureStep, planCapture, planSchema } from '../capture/install.js';
import { hasRegistry } from '../views/registry.js';
import { readInventory } from './inventory.js';
import { createRegistry } from './registry.js';
import { type Skipped, step, type Step } from './step.js';
import { hasTablesOf, planTables } from './table-steps.js';
import { planVectorExtension } from './vector-extension.js';
import { hasViewsOf, planViews } from './view-steps.js';

export interface PushPlan {
  readonly steps: readonly Step[];
  readonly skipped: readonly Skipped[];
  readonly buildsViews: boolean;
}

/** All but capture on tables, which can be planned only once they exist. It only reads. */
export async function planPush(db: Queryable, settings: Settings, repairOnly = false): Promise<PushPlan> {
  const [source] = Object.keys(settings.sources);
  if (source !== undefined) {
    throw new ConfigError(
      `The source "${source}" needs RisingWave, and this database is PostgreSQL. ` +
        'Remove "sources", or point "database" at RisingWave.',
    );
  }
  const [schema] = settings.schemas;
  const names = [...Object.keys(settings.tables), ...Object.keys(settings.views)];
  const own = await planSchema(db, settings);
  if (own.obstacle !== null && names.length > 0) return planWithoutRights(db, settings, own.obstacle);
  if (own.obstacle !== null)
    return { steps: [], skipped: [captureSkipped(own.obstacle)], buildsViews: false };

  await useSearchPath(db, settings);
  const inventory = await readInventory(db, schema, names);
  const ownSteps = own.steps.map((each) => fromCapture(each, 'run'));
  if (repairOnly && !(hasTablesOf(settings, inventory) && hasViewsOf(settings, inventory))) {
    return { steps: ownSteps, skipped: [], buildsViews: false };
  }
  const tables = await planTables(db, settings, inventory);
  const views = await planViews(db, settings, inventory, tables.reshaped);
  const creates = tables.steps.length > 0 || views.builds.length > 0;
  const steps = [
    ...ownSteps,
    ...(creates && !inventory.hasRegistry ? [createRegistry] : []),
    ...(creates ? await planUserSchema(db, schema) : []),
    ...(tables.usesVectors || views.usesVectors ? await planVectorExtension(db, schema) : []),
    ...views.drops,
    ...tables.steps,
    ...views.builds,
  ];
  return { steps, skipped: tables.skipped, buildsViews: views.builds.length > 0 };
}

/** What declared views read is captured whatever the config says, since upkeep needs its changes. */
export async function planCaptureSteps(db: Queryable, settings: Settings): Promise<Step[]> {
  const { rows } = (await hasRegistry(db))
    ? await db.query(
        `SELECT DISTINCT to_regclass(source ->> 'table')::oid
         FROM viewtide.declared_views, jsonb_array_elements(plan -> 'sources') source`,
      )
    : { rows: [] };
  const steps = await planCapture(
    db,
    settings,
    rows.flatMap(([oid]) => oid ?? []),
  );
  return steps.map((each) => fromCapture(each, 'runHeavy'));
}

export function fromCapture({ description, statements }: CaptureStep, how: 'run' | 'runHeavy'): Step {
  return step(description, async (ddl) => {
    for (const statement of statements) await ddl[how](statement);
  });
}

function captureSkipped(obstacle: string): Skipped {
  return { name: 'change capture', reason: `Subscriptions will poll, because ${obstacle}.` };
}

/** A role with no rights, such as that of a server on a standby, can go on if all that is declared exists. */
async function planWithoutRights(db: Queryable, settings: Settings, obstacle: string): Promise<PushPlan> {
  const names = [...Object.keys(settings.tables), ...Object.keys(settings.views)];
  const { relations } = await readInventory(db, settings.schemas[0], names);
  const missing = names.find((name) => !relations.some((relation) => relation.name === name));
  if (missing !== undefined) throw new SetupError(`Cannot create "${missing}", because ${obstacle}.`);
  const unchecked = { name: names.join(', '), reason: `Not compared with the config, because ${obstacle}.` };
  return { steps: [], skipped: [captureSkipped(obstacle), unchecked], buildsViews: false };
}

/** Names in the config mean the same whoever pushes it. Extensions come last, for their types and operators. */
async function useSearchPath(db: Queryable, { schemas }: Settings): Promise<void> {
  const { rows } = await db.query(
    `SELECT DISTINCT n.nspname FROM pg_catalog.pg_extension e JOIN pg_catalog.pg_namespace n ON n.oid = e.extnamespace
     WHERE n.nspname <> 'pg_catalog' ORDER BY 1`,
  );
  const path = [...new Set([...schemas, 'public', ...rows.map(([name]) => name!)])].map(quoteIdentifier);
  await db.query(`SELECT pg_catalog.set_config('search_path', $1, true)`, [[...path, 'pg_temp'].join(', ')]);
}

async function planUserSchema(db: Queryable, schema: string): Promise<Step[]> {
  const { rows } = await db.query('SELECT 1 FROM pg_namespace WHERE nspname = $1', [schema]);
  const sql = `CREATE SCHEMA ${quoteIdentifier(schema)}`;
  return rows.length > 0 ? [] : [step(`Create schema ${schema}`, (ddl) => ddl.run(sql))];
}
