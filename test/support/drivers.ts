import { defaultLimits } from '../../src/config/limits.js';
import { openDriver } from '../../src/engine/drivers/open-driver.js';
import { silentTelemetry } from '../../src/support/telemetry.js';

interface DriverConfig {
  database?: string;
  dataDir?: string;
  pool?: { max?: number; idleTimeoutMs?: number; connectTimeoutMs?: number; startupWaitMs?: number };
  limits?: { statementTimeoutMs?: number };
}

/** A bare driver, with no engine above it. */
export function openTestDriver(
  { database, dataDir = '', pool, limits }: DriverConfig,
  telemetry = silentTelemetry,
) {
  return openDriver(
    {
      database,
      dataDir,
      pool: { max: 10, idleTimeoutMs: 30_000, connectTimeoutMs: 30_000, startupWaitMs: 0, ...pool },
      limits: { ...defaultLimits, statementTimeoutMs: 120_000, ...limits },
    },
    telemetry,
  );
}
