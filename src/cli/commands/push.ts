import { checkBeforePush, checkConfig } from '../../app/check-config.js';
import type { Settings } from '../../config/settings.js';
import type { Engine } from '../../engine/engine.js';
import { ConfigError, SetupError } from '../../support/errors.js';
import { push } from '../../sync/push.js';
import { readSettings, type Flags } from '../flags.js';
import { counted, printNotice, printResult, reportLines } from '../output.js';
import { withEngine } from '../with-engine.js';

export async function run(flags: Flags & { dryRun?: boolean; allowDrop?: boolean }): Promise<void> {
  const { dryRun = false, allowDrop = false } = flags;
  const settings = await readSettings(flags);
  const report = await withEngine(settings, async (engine) => {
    const mistake = await findMistake(checkBeforePush, engine, settings);
    if (mistake) throw mistake;
    const report = await push(engine, settings, { dryRun, allowDrop, onProgress: printNotice });
    const changes = report.steps.length > 0;
    // Otherwise a deployment would learn of it only when `serve` refuses to start.
    const late = dryRun && changes ? undefined : await findMistake(checkConfig, engine, settings);
    if (!late) return report;
    throw changes ? new ConfigError(`The config was pushed, but cannot be served. ${late.message}`) : late;
  });
  const steps = counted(report.steps.length, 'step');
  const done = dryRun ? `Nothing was changed. A push would take ${steps}:` : `Pushed ${steps}:`;
  const headline = report.steps.length === 0 ? 'The database already matches the config.' : done;
  printResult(flags, { dryRun, ...report }, [headline, ...reportLines(report, dryRun)]);
}

/** A database with nothing to serve is no mistake here: a push may drop the last table. */
async function findMistake(
  check: typeof checkConfig,
  engine: Engine,
  settings: Settings,
): Promise<ConfigError | undefined> {
  if (Object.keys(settings.relations).length === 0) return undefined;
  const catalog = await engine.introspect();
  try {
    check(catalog, settings);
    return undefined;
  } catch (error) {
    if (error instanceof ConfigError) return error;
    if (error instanceof SetupError) return undefined;
    throw error;
  }
}
