import type { Settings } from '../../config/settings.js';
import type { Telemetry } from '../../support/telemetry.js';
import type { Driver } from '../driver.js';
import type { Engine } from '../engine.js';
import { readInstallation } from './capture/installation.js';
import { createLogKeeper } from './capture/log-keeper.js';
import { PostgresFeed } from './feed/feed.js';
import { createSnapshot } from './feed/snapshot.js';
import { introspect } from './introspection/introspect.js';
import { watchSchema } from './introspection/schema-watch.js';
import { toRequestError } from './session/errors.js';
import { createReader, createWriter } from './session/sessions.js';
import { createSyncTarget } from './sync/sync-target.js';
import { createUpkeep } from './views/upkeep.js';

const answerWithinMs = 3000;

const logBytesSql = `
  SELECT pg_total_relation_size(c.oid) FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE n.nspname = 'viewtide' AND c.relname = 'log'`;

/** The engine for PostgreSQL, on a server or embedded. Closing it closes the driver. */
export async function createPostgresEngine(
  driver: Driver,
  name: Engine['name'],
  description: string,
  settings: Settings,
  telemetry: Telemetry,
): Promise<Engine> {
  // This refuses a newer format before anything of it is used.
  await readInstallation(driver);
  const schemaListeners = new Set<() => void>();
  const keeper = createLogKeeper(driver, settings.retentionMs, telemetry.log);
  const schemaWatch = watchSchema(driver, () => {
    driver.forgetPrepared();
    void keeper.settle().then(upkeep.wake);
    for (const listener of schemaListeners) listener();
  });
  const feed = new PostgresFeed(driver, telemetry.log, {
    onUnsettled: () => void keeper.settle(),
    onMismatch: schemaWatch.check,
  });
  const upkeep = createUpkeep(driver, feed, settings, telemetry);
  const sync = createSyncTarget(driver, settings, telemetry);
  let started: Promise<void> | undefined;
  let logBytes = 0;

  async function start(): Promise<void> {
    await schemaWatch.start();
    await keeper.start();
    await upkeep.start();
  }

  async function probe(): Promise<boolean> {
    await driver.control.query('SELECT 1', [], { recurring: true });
    if (feed.isCutOff) await feed.flush();
    return true;
  }

  return {
    name,
    description,
    capabilities: { writeTransactions: true, onConflict: true },
    feed,
    reader: createReader(driver),
    sync: {
      ...sync,
      async apply(wanted, options) {
        const report = await sync.apply(wanted, options);
        if (report.steps.length > 0 && !options.dryRun) upkeep.wake();
        return report;
      },
    },

    async introspect() {
      // A restored log must be cleared before a cursor is given out under its new identity.
      await keeper.settle();
      return introspect(driver, settings);
    },
    read: (work, options) =>
      driver.transaction({ mode: 'snapshot', limitMs: options?.limitMs }, (open) =>
        work(createSnapshot(open)),
      ),
    async write(work) {
      const { result, viewsCatchUp } = await driver
        .transaction({ mode: 'write' }, async (open) => ({
          result: await work(createWriter(open)),
          viewsCatchUp: upkeep.follow(open),
        }))
        // A deferred constraint fails at the commit.
        .catch((error: unknown) => Promise.reject(toRequestError(error)));
      feed.noteWrite();
      await viewsCatchUp();
      return result;
    },

    start: () => (started ??= start()),
    onSchemaChange(listener) {
      schemaListeners.add(listener);
      return () => void schemaListeners.delete(listener);
    },
    isReady: () => orElse(probe(), false),
    async stats() {
      const measured = driver.query(logBytesSql).then(({ rows }) => Number(rows[0]?.[0] ?? 0));
      logBytes = await orElse(measured, logBytes);
      return { cursors: feed.isOpen ? 1 : 0, feedLagMs: feed.lagMs, viewLagMs: upkeep.lagMs(), logBytes };
    },
    async close() {
      schemaWatch.stop();
      keeper.stop();
      feed.close();
      await upkeep.stop();
      await driver.close();
    },
  };
}

/** `fallback`, where the answer fails or is late. */
function orElse<T>(answer: Promise<T>, fallback: T): Promise<T> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, answerWithinMs, fallback);
    void answer.then(resolve, () => resolve(fallback)).finally(() => clearTimeout(timer));
  });
}
