import type { Settings } from '../../config/settings.js';
import type { Stop } from '../../support/stop.js';
import type { Telemetry } from '../../support/telemetry.js';
import { openDriver } from '../drivers/open-driver.js';
import type { OpenedDriver } from '../drivers/opened-driver.js';
import type { Engine } from '../engine.js';
import { committedEpoch, Timeline } from './epochs.js';
import { explained } from './errors.js';
import { createFeed } from './feed/feed.js';
import { replay } from './feed/replay.js';
import { introspect } from './introspection/introspect.js';
import { watchSchema } from './schema-watch.js';
import { createReader, createSnapshotReader } from './session/readers.js';
import { scan } from './session/scan.js';
import { createWriter } from './session/writes/writer.js';
import { sessionsOf } from './sessions.js';
import { createSyncTarget } from './sync/sync-target.js';

export async function createRisingWaveEngine(
  driver: OpenedDriver,
  settings: Settings,
  telemetry: Telemetry,
): Promise<Engine> {
  // A cursor holds its connection for as long as it is watched, so cursors have a pool apart from requests.
  const background = await openDriver(
    { ...settings, pool: { ...settings.pool, max: Infinity } },
    { ...telemetry, statementDone() {} },
  );
  const withSession = sessionsOf(background);
  const timeline = new Timeline(driver);
  const reader = createReader(timeline);
  const writer = createWriter(reader, timeline, sessionsOf(driver), settings.jwt !== undefined);

  const listeners = new Set<{ readonly listener: () => void }>();
  const onSchemaChange = (): void => listeners.forEach(({ listener }) => listener());
  const feed = createFeed({ withSession, timeline, log: telemetry.log, onSchemaChange });
  let stopWatching: Stop | undefined;

  return {
    name: 'risingwave',
    description: driver.product.description,
    capabilities: { writeTransactions: false, onConflict: false },
    feed,
    reader,
    sync: createSyncTarget(background, timeline),

    introspect: () => introspect(explained(background), settings),
    read: (work) =>
      timeline.inSnapshot((transaction, epoch) =>
        work({
          ...createSnapshotReader(transaction),
          position: async () => String(epoch),
          scan: (plan) => scan(transaction, plan),
          changesSince: (relation, from, groupBy) =>
            replay(withSession, { relation, after: Number(from), through: epoch, groupBy }),
        }),
      ),
    write: (work) => work(writer),

    async start() {
      stopWatching ??= await watchSchema(background, onSchemaChange);
    },
    onSchemaChange(listener) {
      const entry = { listener };
      listeners.add(entry);
      return () => void listeners.delete(entry);
    },
    isReady: () =>
      committedEpoch(driver.control).then(
        () => true,
        () => false,
      ),
    // A view commits in the same epoch as its tables, and the size of the log is RisingWave's own affair.
    stats: async () => ({ ...feed.stats(), viewLagMs: 0, logBytes: 0 }),
    async close() {
      stopWatching?.();
      feed.close();
      await Promise.all([background.close(), driver.close()]);
    },
  };
}
