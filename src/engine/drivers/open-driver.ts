import type { Telemetry } from '../../support/telemetry.js';
import type { DriverSettings, OpenedDriver } from './opened-driver.js';

export async function openDriver(settings: DriverSettings, telemetry: Telemetry): Promise<OpenedDriver> {
  if (settings.database === undefined) {
    const { openEmbeddedDriver } = await import('./embedded/embedded-driver.js');
    return openEmbeddedDriver(settings, telemetry);
  }
  const { openServerDriver } = await import('./server/server-driver.js');
  return openServerDriver(settings.database, settings, telemetry);
}
