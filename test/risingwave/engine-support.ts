import { onTestFinished } from 'vitest';
import type { Config } from '../../src/config/config.js';
import { resolveSettings } from '../../src/config/resolve.js';
import { connectEngine } from '../../src/engine/connect.js';
import { silentTelemetry } from '../../src/support/telemetry.js';
import { push, type PushOptions } from '../../src/sync/push.js';
import type { TestDatabase } from '../support/databases.js';

/** An engine with no server above it, for one test. */
export async function engineOn(database: TestDatabase, config: Config = {}) {
  const settingsOf = (more: Config) => resolveSettings({ ...database.config, ...more });
  const engine = await connectEngine(settingsOf(config), silentTelemetry);
  onTestFinished(() => engine.close());
  const report = (more: Config, options?: PushOptions) => push(engine, settingsOf(more), options);
  return {
    engine,
    report,
    /** The steps, less the hashes in their names. */
    push: async (more: Config, options?: PushOptions) =>
      (await report(more, options)).steps.map(({ description }) => description.replace(/_[\da-f]{8}$/, '')),
    /** Of all objects outside Viewtide's schema. */
    async names() {
      const rows = await database.sql(`SELECT r.name FROM rw_catalog.rw_relations r
        JOIN rw_catalog.rw_schemas s ON s.id = r.schema_id WHERE s.name = 'public' ORDER BY 1`);
      return rows.map(({ name }) => name!.replace(/_[\da-f]{8}$/, ''));
    },
  };
}
