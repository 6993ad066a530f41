import { readFileSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { join } from 'node:path';
import type { Settings } from '../../config/settings.js';
import type { Stop } from '../../support/stop.js';

/** The first line through the door. The answer is an empty line, or a closed socket for no. */
export type Greeting =
  | { readonly kind: 'agent'; readonly token: string | undefined; readonly writes: boolean }
  | { readonly kind: 'borrower' };

/** Holds the address of the door of whichever process has the embedded database open. */
export function addressFile(dataDir: string): string {
  return join(dataDir, 'door');
}

export function readAddress(dataDir: string): string | undefined {
  try {
    return readFileSync(addressFile(dataDir), 'utf8') || undefined;
  } catch {
    return undefined;
  }
}

/** Undefined where nobody is there, or the answer is no. */
export async function knock(dataDir: string, greeting: Greeting): Promise<Socket | undefined> {
  const path = readAddress(dataDir);
  if (!path) return undefined;
  const socket = connect({ path }).on('error', () => {});
  socket.write(`${JSON.stringify(greeting)}\n`);
  return new Promise((resolve) => {
    socket.once('data', () => resolve(socket)).once('close', () => resolve(undefined));
  });
}

/** Has `viewtide mcp`, where it holds the embedded database, close it and stay out until the stop. */
export async function borrowDatabase({ database, dataDir }: Settings): Promise<Stop> {
  const socket = database ? undefined : await knock(dataDir, { kind: 'borrower' });
  return () => void socket?.destroy();
}
