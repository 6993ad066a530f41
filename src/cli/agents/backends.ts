import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { App } from '../../app/open-app.js';
import type { Settings } from '../../config/settings.js';
import { SetupError } from '../../support/errors.js';
import { readSettings, type Flags } from '../flags.js';
import { Door } from './door.js';
import { knock } from './knock.js';
import type { Line } from './relay.js';

/** Where `viewtide mcp` gets its answers. */
export interface Backend {
  dial(): Promise<Line>;
  close(): Promise<void>;
}

/** Long enough for another command to create the embedded database and open its door. */
const heldWaitMs = 45_000;

async function open(settings: Settings): Promise<App> {
  const { openApp } = await import('../../app/open-app.js');
  return openApp(settings, { mode: 'serve', push: false });
}

export async function onDatabaseServer(settings: Settings, token: string | undefined): Promise<Backend> {
  const app = await open(settings);
  return {
    async dial() {
      const [input, output] = [new PassThrough(), new PassThrough()];
      void app.serveAgent({ input, output, token, writes: settings.mcp.writes }).finally(() => output.end());
      return { toServer: input, fromServer: output };
    },
    close: app.close,
  };
}

/** Through the door of whichever process holds the database. Where none does, that becomes this one. */
export function onEmbeddedDatabase(
  flags: Flags,
  { dataDir, mcp }: Settings,
  token: string | undefined,
): Backend {
  let door: Door | undefined;

  async function hold(): Promise<void> {
    await door?.close();
    // The config may have changed while `dev` was the one to hold it.
    const settings = { ...(await readSettings(flags)), database: undefined, dataDir };
    door = new Door(true);
    if (await door.leadTo(await open(settings), settings)) return;
    await door.close();
    throw new SetupError('Cannot serve the embedded database without a local socket.');
  }

  return {
    async dial() {
      const deadlineMs = performance.now() + heldWaitMs;
      for (;;) {
        const socket = await knock(dataDir, { kind: 'agent', token, writes: mcp.writes });
        if (socket) return { toServer: socket, fromServer: socket };
        await hold().catch((error: unknown) => {
          const isHeld = error instanceof SetupError && error.message.includes(' is in use by ');
          if (!isHeld || performance.now() > deadlineMs) throw error;
          return sleep(200);
        });
      }
    },
    close: async () => door?.close(),
  };
}
