import { openApp } from '../../app/open-app.js';
import { checkCanListen } from '../../server/http/listen.js';
import { readSettings, type Flags } from '../flags.js';
import { announce, listen, stopRequested } from '../running-server.js';

export async function run(flags: Flags): Promise<void> {
  const settings = await readSettings(flags);
  await checkCanListen(settings);
  const server = await listen(await openApp(settings, { mode: 'serve', push: false }), settings);
  const stopped = stopRequested();
  announce(flags, server, settings.server.graphiql ?? false);
  await stopped;
  await server.app.close();
}
