import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { App } from '../../app/open-app.js';
import type { Settings } from '../../config/settings.js';
import { messageOf, printNotice } from '../output.js';
import { addressFile, readAddress, type Greeting } from './knock.js';

/**
 * Only one process can open the embedded database, so `viewtide mcp` comes in through that one, by a socket
 * that only the same user can reach. The door outlives a reload: agents wait at it for the next app.
 */
export class Door {
  readonly #server = createServer((socket) => this.#greet(socket));
  readonly #sockets = new Set<Socket>();
  readonly #admitted = new Set<Socket>();
  #waiting: (() => void)[] = [];
  #app: App | undefined;
  #folder: string | undefined;
  #dataDir: string | undefined;

  /** With `lends`, another command may ask for the database, and gets it. */
  constructor(private readonly lends = false) {}

  /** Agents reach `app` from now on. False where there can be no door, which must not stop a server. */
  async leadTo(app: App, { database, dataDir }: Settings): Promise<boolean> {
    this.#removeAddress();
    this.#app = app;
    for (const admit of this.#waiting.splice(0)) admit();
    if (database) return false;
    try {
      if (!this.#server.listening) await this.#listen();
      writeFileSync(addressFile(dataDir), this.#server.address() as string, { mode: 0o600 });
      this.#dataDir = dataDir;
      return true;
    } catch (error) {
      printNotice(
        `"viewtide mcp" cannot reach this process: ${messageOf(error)}. Set TMPDIR to a folder that you can write to.`,
      );
      return false;
    }
  }

  /** The app goes first, so that calls that wait are answered with their cursors. */
  async closeApp(): Promise<void> {
    const app = this.#app;
    this.#app = undefined;
    for (const socket of this.#admitted) socket.pause();
    await app?.close();
    for (const socket of this.#admitted) socket.destroySoon();
  }

  async close(): Promise<void> {
    await this.closeApp();
    this.#removeAddress();
    this.#server.close();
    for (const socket of this.#sockets) socket.destroySoon();
    if (this.#folder) rmSync(this.#folder, { recursive: true, force: true });
  }

  /** Not in the database's folder, whose path may be too long for a socket. */
  async #listen(): Promise<void> {
    this.#folder ??= mkdtempSync(join(tmpdir(), 'viewtide-'));
    const path = join(process.platform === 'win32' ? '\\\\?\\pipe' : '', this.#folder, 'door');
    await once(this.#server.listen({ path, exclusive: true }), 'listening');
  }

  #removeAddress(): void {
    if (this.#dataDir && readAddress(this.#dataDir) === this.#server.address())
      rmSync(addressFile(this.#dataDir), { force: true });
    this.#dataDir = undefined;
  }

  #greet(socket: Socket): void {
    this.#sockets.add(socket);
    socket.on('error', () => {});
    socket.on('close', () => {
      this.#sockets.delete(socket);
      this.#admitted.delete(socket);
    });
    // Nothing follows the greeting until it has been answered.
    let line = '';
    const read = (chunk: Buffer): void => {
      line += chunk.toString();
      if (!line.endsWith('\n')) return;
      socket.off('data', read);
      this.#answer(socket, line).catch(() => socket.destroy());
    };
    socket.on('data', read);
  }

  async #answer(socket: Socket, line: string): Promise<void> {
    const greeting = JSON.parse(line) as Greeting;
    if (greeting.kind === 'borrower') return this.#lend(socket);
    socket.pause();
    while (!this.#app) await new Promise<void>((resolve) => this.#waiting.push(resolve));
    this.#admitted.add(socket);
    socket.write('\n');
    await this.#app.serveAgent({
      input: socket,
      output: socket,
      token: greeting.token,
      writes: greeting.writes,
    });
    socket.destroySoon();
  }

  /** The door stays until the borrower leaves, or the agents would open the database again before it could. */
  async #lend(socket: Socket): Promise<void> {
    if (!this.lends || !this.#app) return void socket.destroy();
    const left = new Promise((resolve) => socket.once('close', resolve));
    await this.closeApp();
    socket.write('\n');
    await left;
    await this.close();
  }
}
