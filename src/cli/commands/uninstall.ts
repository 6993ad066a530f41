import { uninstall } from '../../sync/uninstall.js';
import { readSettings, type Flags } from '../flags.js';
import { printResult, reportLines } from '../output.js';
import { withEngine } from '../with-engine.js';

export async function run(flags: Flags): Promise<void> {
  const report = await withEngine(await readSettings(flags), uninstall);
  const headline =
    report.steps.length === 0
      ? 'Viewtide has nothing installed in this database.'
      : 'Removed what Viewtide added. Your tables and rows are still there.';
  printResult(flags, report, [headline, ...reportLines(report)]);
}
