import { isDeepStrictEqual } from 'node:util';
import { checkBeforePush } from '../../app/check-config.js';
import { openApp, type App } from '../../app/open-app.js';
import type { Settings } from '../../config/settings.js';
import type { Engine } from '../../engine/engine.js';
import { buildApi } from '../../graphql/build-api.js';
import { checkCanListen, checkHostIsSafe } from '../../server/http/listen.js';
import { push } from '../../sync/push.js';
import { Door } from '../agents/door.js';
import { readSettings, type Flags } from '../flags.js';
import { messageOf, printNotice } from '../output.js';
import {
  announce,
  announcementOf,
  startServer,
  stopRequested,
  type RunningServer,
} from '../running-server.js';
import { watchFiles } from '../watch-files.js';

export async function run(flags: Flags): Promise<void> {
  let changed = false;
  let stopping = false;
  let wake = (): void => {};
  const watch = watchFiles(() => {
    changed = true;
    wake();
  });

  const settings = await readSettings(flags, watch.add);
  await checkCanListen(settings);
  const door = new Door();
  let server = await startServer(door, settings, () => open(settings));
  void stopRequested().then(() => {
    stopping = true;
    wake();
  });
  announce(flags, announcementOf(server, true));

  for (;;) {
    if (!changed && !stopping) await new Promise<void>((resolve) => (wake = resolve));
    if (stopping) break;
    changed = false;
    const before = server;
    const next = await readSettings(flags, watch.add).catch(reportBrokenEdit);
    if (next && !isDeepStrictEqual(next, server.settings)) server = await reload(door, server, next);
    if (server !== before && server.settings === next) announce(flags, announcementOf(server, true));
  }
  watch.stop();
  await door.close();
}

function open(settings: Settings, pushes = true): Promise<App> {
  return openApp(settings, { mode: 'dev', push: pushes, onProgress: printNotice });
}

/** Gives a server on the new settings or, where they do not work, on the old. */
async function reload(door: Door, old: RunningServer, next: Settings): Promise<RunningServer> {
  const port = next.server.port === old.settings.server.port ? old.port : next.server.port;
  let app: App | undefined;
  try {
    if (port === old.port) checkHostIsSafe(next.server.host, next);
    else await checkCanListen(next);
    // Two apps on one database would each push their own config over the other's.
    if (databaseOf(next) === databaseOf(old.settings)) await rehearse(old.app.engine, next);
    else app = await open(next);
  } catch (error) {
    reportBrokenEdit(error);
    return old;
  }

  await door.closeApp();
  try {
    return await startServer(door, next, async () => app ?? open(next), port);
  } catch (error) {
    // Taking back a push that went through may lose data, and is then left undone.
    const reopen = (): Promise<App> => open(old.settings).catch(() => open(old.settings, false));
    const restored = await startServer(door, old.settings, reopen, old.port);
    reportBrokenEdit(error);
    return restored;
  }
}

function databaseOf({ database, dataDir }: Settings): string {
  return database ?? dataDir;
}

/** Throws for the mistakes that can be found without changing anything. */
async function rehearse(engine: Engine, settings: Settings): Promise<void> {
  const catalog = await engine.introspect();
  checkBeforePush(catalog, settings);
  const { steps } = await push(engine, settings, { dryRun: true, onProgress: printNotice });
  // Without --allow-drop this only words the refusal.
  if (steps.some((step) => step.losesData)) await push(engine, settings);
  if (steps.length === 0) buildApi({ catalog, settings, engine });
}

function reportBrokenEdit(error: unknown): undefined {
  printNotice(`${messageOf(error)}\nStill serving the last config that worked.`);
}
