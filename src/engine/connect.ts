import type { Settings } from '../config/settings.js';
import type { Telemetry } from '../support/telemetry.js';
import type { Driver } from './driver.js';
import { openDriver } from './drivers/open-driver.js';
import type { Engine } from './engine.js';
import { createPostgresEngine } from './postgres/postgres-engine.js';

/** Opens the database that the settings name. `onDriver` gets the driver, which the engine will close. */
export async function connectEngine(
  settings: Settings,
  telemetry: Telemetry,
  onDriver?: (driver: Driver) => void,
): Promise<Engine> {
  const driver = await openDriver(settings, telemetry);
  try {
    onDriver?.(driver);
    const { name, description } = driver.product;
    if (name === 'risingwave') {
      const { createRisingWaveEngine } = await import('./risingwave/risingwave-engine.js');
      return await createRisingWaveEngine(driver, settings, telemetry);
    }
    return await createPostgresEngine(driver, name, description, settings, telemetry);
  } catch (error) {
    await driver.close();
    throw error;
  }
}
