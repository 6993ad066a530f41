import { setTimeout as sleep } from 'node:timers/promises';
import type { Settings } from '../../../config/settings.js';
import { quoteIdentifier } from '../../../sql/identifiers.js';
import type { Driver, Queryable } from '../../driver.js';
import type { ApplyOptions, SyncReport, SyncTarget } from '../../sync-target.js';
import { committedEpoch, type Timeline } from '../epochs.js';
import { command, sessionsOf } from '../sessions.js';
import { exclusively } from './lease.js';
import { planPush, trialSql, type PushPlan } from './plan-push.js';
import { planRemoval } from './plan-removal.js';
import { refusal, reportOf, runSteps, type Runner } from './run-steps.js';

const GROUNDWORK_ATTEMPTS = 5;
const GROUNDWORK_PAUSE_MS = 500;

/** `driver` must be able to lend three connections at once: for the steps, their progress and the lease. */
export function createSyncTarget(driver: Driver, timeline: Timeline): SyncTarget {
  const withSession = sessionsOf(driver, true);

  async function applyOn(session: Queryable, settings: Settings, options: ApplyOptions): Promise<SyncReport> {
    const { approve, onProgress } = options;
    const preview = await planPush(session, settings, options.repairOnly);
    const previewed = [...preview.groundwork, ...preview.steps];
    if (previewed.length === 0) return { steps: [], skipped: preview.skipped };
    approve(previewed);
    await prepare(session, settings, preview);
    if (options.dryRun) return { steps: reportOf(previewed), skipped: preview.skipped };

    const runner = { session, observer: driver, onProgress };
    const groundwork = await layGroundwork(preview, runner);
    const onWaiting = (): void => onProgress('Waiting for another push to finish');
    return sessionsOf(driver)((keeper) =>
      exclusively(keeper, onWaiting, async (requireLease) => {
        // Another push may have run since the preview, through another frontend.
        await command(session, 'FLUSH');
        const plan = await planPush(session, settings, options.repairOnly);
        approve(plan.steps);
        const done = await runSteps(plan.steps, { ...runner, beforeEach: requireLease });
        timeline.note(await committedEpoch(session));
        return { steps: [...groundwork.steps, ...done.steps], skipped: [...plan.skipped, ...done.skipped] };
      }),
    );
  }

  return {
    async pending(settings) {
      const { groundwork, steps } = await planPush(driver, settings);
      return [...groundwork, ...steps].map(({ description, losesData }) => ({ description, losesData }));
    },
    apply: (settings, options) => withSession((session) => applyOn(session, settings, options)),
    uninstall: () =>
      withSession(async (session) =>
        runSteps(await planRemoval(session), { session, observer: driver, onProgress() {} }),
      ),
  };
}

/** Names in a view mean the same whoever pushes it, and a view is not dropped for one that cannot be built. */
async function prepare(session: Queryable, { schemas }: Settings, { replacements }: PushPlan): Promise<void> {
  await command(
    session,
    `SET search_path = ${[...new Set([...schemas, 'public'])].map(quoteIdentifier).join(', ')}`,
  );
  for (const view of replacements) {
    await command(session, trialSql(schemas[0], view)).catch((error: unknown) => {
      throw refusal(`RisingWave cannot build the view "${view.name}"`, error, 'Nothing was changed.');
    });
  }
}

/** Two first pushes may meet here, and IF NOT EXISTS does not cover a table that is still being created. */
async function layGroundwork({ groundwork }: PushPlan, runner: Runner): Promise<SyncReport> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await runSteps(groundwork, runner);
    } catch (error) {
      if (attempt === GROUNDWORK_ATTEMPTS) throw error;
      await sleep(GROUNDWORK_PAUSE_MS);
    }
  }
}
