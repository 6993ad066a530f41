import { ConfigError, SetupError } from '../../../support/errors.js';
import { DatabaseError, type Queryable } from '../../driver.js';
import type { SyncReport } from '../../sync-target.js';
import { rootCause } from '../errors.js';
import type { Skipped, Step } from './step.js';

const PROGRESS_MS = 2000;

export interface Runner {
  readonly session: Queryable;
  /** Asked for the progress of a backfill, while `session` waits for it. */
  readonly observer: Queryable;
  readonly onProgress: (message: string) => void;
  readonly beforeEach?: () => void;
}

export async function runSteps(steps: readonly Step[], runner: Runner): Promise<SyncReport> {
  const done: Step[] = [];
  const skipped: Skipped[] = [];
  for (const step of steps) {
    runner.beforeEach?.();
    const note = await withProgress(step, runner).catch((error: unknown) => {
      throw refusal(`RisingWave refused the step "${step.description}"`, error, KEPT);
    });
    if (note) skipped.push(note);
    else done.push(step);
  }
  return { steps: reportOf(done), skipped };
}

const KEPT = 'The steps before it stay done, and the next push goes on from there.';

export function reportOf(steps: readonly Step[]): SyncReport['steps'] {
  return steps.map(({ description, losesData, sql }) => ({ description, losesData, sql }));
}

/** What the optimizer refuses is the config's fault, and anything else that of the surroundings. */
export function refusal(subject: string, error: unknown, consequence: string): unknown {
  if (!(error instanceof DatabaseError)) return error;
  const isSetup = /permission denied|recover|Service unavailable|connector/i.test(error.message);
  // A syntax error quotes its statement, and that of a source has a password.
  const reason = rootCause(error).replace(/(password = )'(?:[^']|'')*'?/gi, "$1'***'");
  return new (isSetup ? SetupError : ConfigError)(`${subject}: ${reason}\n${consequence}`);
}

async function withProgress(step: Step, { session, observer, onProgress }: Runner): Promise<Skipped | void> {
  let isRunning = true;
  async function tell(): Promise<void> {
    const jobs = await observer
      .query('SELECT progress FROM rw_catalog.rw_ddl_progress ORDER BY ddl_id DESC LIMIT 1')
      .catch(() => undefined);
    if (isRunning) onProgress(`${step.description}: ${jobs?.rows[0]?.[0] ?? 'still running'}`);
  }
  const timer = setInterval(() => void tell(), PROGRESS_MS);
  try {
    return await step.run(session);
  } finally {
    isRunning = false;
    clearInterval(timer);
  }
}
