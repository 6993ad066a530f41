import { isDeepStrictEqual } from 'node:util';
import { openApp, type App } from '../../app/open-app.js';
import type { Settings } from '../../config/settings.js';
import { checkCanListen, checkHostIsSafe } from '../../server/http/listen.js';
import { push } from '../../sync/push.js';
import { readSettings, type Flags } from '../flags.js';
import { messageOf, printNotice } from '../output.js';
import { announce, listen, stopRequested, type RunningServer } from '../running-server.js';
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
  let server = await listen(await open(settings), settings);
  void stopRequested().then(() => {
    stopping = true;
    wake();
  });
  announce(flags, server, settings.server.graphiql ?? true);

  for (;;) {
    if (!changed && !stopping) await new Promise<void>((resolve) => (wake = resolve));
    if (stopping) break;
    changed = false;
    const before = server;
    const next = await readSettings(flags, watch.add).catch(reportBrokenEdit);
    if (next && !isDeepStrictEqual(next, server.settings)) server = await reload(server, next);
    if (server !== before && server.settings === next) announce(flags, server, next.server.graphiql ?? true);
  }
  watch.stop();
  await server.app.close();
}

function open(settings: Settings, pushes = true): Promise<App> {
  return openApp(settings, { mode: 'dev', push: pushes, onProgress: printNotice });
}

/** Gives a server on the new settings or, where they do not work, on the old. */
async function reload(old: RunningServer, next: Settings): Promise<RunningServer> {
  const sharesFolder = !old.settings.database && !next.database && old.settings.dataDir === next.dataDir;
  const port = next.server.port === old.settings.server.port ? old.port : next.server.port;
  let app: App | undefined;
  try {
    if (port === old.port) checkHostIsSafe(next.server.host, next);
    else await checkCanListen(next);
    // Only one app can hold an embedded database, so the old one tries the push for the new.
    if (sharesFolder) await push(old.app.engine, next, { onProgress: printNotice });
    else app = await open(next);
  } catch (error) {
    reportBrokenEdit(error);
    return old;
  }

  await old.app.close();
  try {
    return await listen(app ?? (await open(next)), next, port);
  } catch (error) {
    const restored = await listen(await open(old.settings, false), old.settings, old.port);
    reportBrokenEdit(error);
    return restored;
  }
}

function reportBrokenEdit(error: unknown): undefined {
  printNotice(`${messageOf(error)}\nStill serving the last config that worked.`);
}
