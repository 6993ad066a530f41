import type { Settings } from '../../../config/settings.js';
import type { Telemetry } from '../../../support/telemetry.js';
import type { Driver, Queryable } from '../../driver.js';
import type { ApplyOptions, SyncReport, SyncTarget } from '../../sync-target.js';
import { planRemoval } from '../capture/install.js';
import { readInstallation } from '../capture/installation.js';
import { createUpkeep, type TableFeed } from '../views/upkeep.js';
import { exclusively, holdViews } from './exclusively.js';
import { readInventory } from './inventory.js';
import { fromCapture, planCaptureSteps, planPush, type PushPlan } from './plan-push.js';
import { dropRegistry } from './registry.js';
import { runSteps, withProgress } from './run-steps.js';
import { dropView } from './view-steps.js';

const noFeed: TableFeed = { watchTables: () => ({ ready: Promise.resolve(), stop() {} }), poke() {} };

/** A push is one transaction: it happens whole or not at all. */
export function createSyncTarget(driver: Driver, connection: Settings, telemetry: Telemetry): SyncTarget {
  const preview = (settings: Settings, repairOnly = false): Promise<PushPlan> =>
    driver.transaction({ mode: 'snapshot' }, async (db) => {
      const plan = await planPush(db, settings, repairOnly);
      return { ...plan, steps: [...plan.steps, ...(await planCaptureSteps(db, settings))] };
    });

  return {
    async pending(settings) {
      return (await preview(settings)).steps.map(({ description, losesData }) => ({
        description,
        losesData,
      }));
    },

    async apply(settings, options) {
      const { steps, skipped } = await preview(settings, options.repairOnly);
      if (steps.length === 0) return { steps: [], skipped };
      const { buildsViews, ...report } = await exclusively(driver, options.onProgress, (db) =>
        applyWithin(db, settings, options),
      );
      if (options.dryRun) return report;
      driver.forgetPrepared();
      if (buildsViews) {
        const { catchUp } = createUpkeep(driver, noFeed, connection, telemetry);
        await withProgress('Prepare the views for upkeep', options.onProgress, catchUp);
      }
      return report;
    },

    async uninstall() {
      const quiet = { dryRun: false, onProgress() {} };
      const steps = await exclusively(driver, quiet.onProgress, async (db) => {
        // This refuses a newer format before anything of it is read.
        await readInstallation(db);
        const { views, hasRegistry } = await readInventory(db, connection.schemas[0], []);
        const drops = [...views.map(dropView), ...(hasRegistry ? [dropRegistry] : [])];
        await holdViews(db, drops, quiet.onProgress);
        const dropped = await runSteps(db, drops, quiet);
        const removal = (await planRemoval(db)).map((each) => fromCapture(each, 'run'));
        return [...dropped, ...(await runSteps(db, removal, quiet))];
      });
      driver.forgetPrepared();
      return { steps, skipped: [] };
    },
  };
}

async function applyWithin(
  db: Queryable,
  settings: Settings,
  options: ApplyOptions,
): Promise<SyncReport & Pick<PushPlan, 'buildsViews'>> {
  // Another push may have finished since the preview.
  const plan = await planPush(db, settings, options.repairOnly);
  options.approve(plan.steps);
  await holdViews(db, plan.steps, options.onProgress);
  // A view can be planned only against its tables, so a dry run creates them, empty, and takes that back.
  if (options.dryRun) await db.query('SAVEPOINT dry_run');
  const done = await runSteps(db, plan.steps, options);
  // Last, because a trigger's lock holds off the table's writers until the commit.
  const captured = await runSteps(db, await planCaptureSteps(db, settings), options);
  if (options.dryRun) await db.query('ROLLBACK TO SAVEPOINT dry_run');
  return { ...plan, steps: [...done, ...captured] };
}
