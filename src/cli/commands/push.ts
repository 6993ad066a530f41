import { push } from '../../sync/push.js';
import { readSettings, type Flags } from '../flags.js';
import { counted, printNotice, printResult, reportLines } from '../output.js';
import { withEngine } from '../with-engine.js';

export async function run(flags: Flags & { dryRun?: boolean; allowDrop?: boolean }): Promise<void> {
  const { dryRun = false, allowDrop = false } = flags;
  const settings = await readSettings(flags);
  const report = await withEngine(settings, (engine) =>
    push(engine, settings, { dryRun, allowDrop, onProgress: printNotice }),
  );
  const steps = counted(report.steps.length, 'step');
  const done = dryRun ? `Nothing was changed. A push would take ${steps}:` : `Pushed ${steps}:`;
  const headline = report.steps.length === 0 ? 'The database already matches the config.' : done;
  printResult(flags, { dryRun, ...report }, [headline, ...reportLines(report, dryRun)]);
}
