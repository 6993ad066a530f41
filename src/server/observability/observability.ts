import type { Settings } from '../../config/settings.js';
import type { Telemetry } from '../../support/telemetry.js';
import { createLogger } from './logger.js';
import { createMetrics, type Metrics } from './metrics.js';

export function createObservability(
  settings: Settings,
  mode: 'dev' | 'serve',
): { telemetry: Telemetry; metrics: Metrics } {
  const log = createLogger(settings.server.logLevel, mode === 'dev');
  const { metrics, recorders } = createMetrics(log);
  return { telemetry: { log, ...recorders }, metrics };
}
