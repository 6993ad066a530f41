import { Console } from 'node:console';
import { onDatabaseServer, onEmbeddedDatabase } from '../agents/backends.js';
import { Relay } from '../agents/relay.js';
import { readSettings, type Flags } from '../flags.js';
import { printNotice } from '../output.js';
import { stopRequested } from '../running-server.js';

export async function run(flags: Flags): Promise<void> {
  // Standard output carries the protocol, and a config may well call console.log.
  globalThis.console = new Console(process.stderr);
  const settings = await readSettings(flags);
  const token = process.env['VIEWTIDE_TOKEN']?.trim() || undefined;
  if (settings.jwt && !token)
    printNotice('VIEWTIDE_TOKEN is not set, so the agent can use only what is public.');

  const backend = settings.database
    ? await onDatabaseServer(settings, token)
    : onEmbeddedDatabase(flags, settings, token);
  const relay = new Relay(backend.dial, process.stdout);
  try {
    await relay.connect();
    await Promise.race([relay.run(process.stdin), stopRequested()]);
  } finally {
    relay.stop();
    await backend.close();
  }
}
