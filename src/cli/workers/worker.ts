import { openApp } from '../../app/open-app.js';
import type { Settings } from '../../config/settings.js';
import { ConfigError } from '../../support/errors.js';
import { readSettings, type Flags } from '../flags.js';
import { messageOf } from '../output.js';
import { announcementOf, listen, stopRequested } from '../running-server.js';
import type { FromPrimary, FromWorker } from './messages.js';

/** The primary prints a failure, once for all workers. */
export async function runWorker(flags: Flags): Promise<void> {
  try {
    await serve(await readSettings(flags));
  } catch (error) {
    await tell({ kind: 'failed', message: messageOf(error), isConfig: error instanceof ConfigError });
  }
}

async function serve(settings: Settings): Promise<void> {
  const app = await openApp(settings, { mode: 'serve', push: false });
  const scrapes: ((text: string) => void)[] = [];
  app.metrics.renderWith(
    () => new Promise((resolve) => scrapes.push(resolve) && void tell({ kind: 'render' })),
  );
  const told = new Promise<void>((stop) => {
    process.on('message', (message: FromPrimary) => {
      if (message.kind === 'stop') stop();
      if (message.kind === 'read')
        void app.metrics.read().then((readings) => tell({ kind: 'readings', readings }));
      if (message.kind === 'rendered') scrapes.shift()?.(message.text);
    });
  });
  const server = await listen(app, settings);
  const signalled = stopRequested();
  await tell({ kind: 'listening', announcement: announcementOf(server) });
  await Promise.race([told, signalled]);
  await app.close();
}

function tell(message: FromWorker): Promise<unknown> {
  return new Promise((resolve) => process.send!(message, resolve));
}
