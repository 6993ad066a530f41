import type { Socket } from 'node:net';
import type { Connection } from '../connection.js';
import { unavailable } from '../failures.js';

const checkIntervalMs = 500;

/**
 * Drops a connection whose statement meets only silence: a network that loses packets reports nothing.
 * `isStalled` is asked each time another `quietMs` has passed without a byte. Time is counted in
 * checks, so that a pause of this process is not taken for the network's.
 */
export function watchForStall(
  connection: Connection,
  quietMs: number,
  isStalled: (silentMs: number) => boolean | Promise<boolean>,
): void {
  const socket = connection.client.connection.stream as Socket;
  let bytesRead = socket.bytesRead;
  let silentMs = 0;
  let askAtMs = quietMs;

  async function check(): Promise<void> {
    if (!connection.running || socket.bytesRead !== bytesRead) {
      [bytesRead, silentMs, askAtMs] = [socket.bytesRead, 0, quietMs];
      return;
    }
    silentMs += checkIntervalMs;
    if (silentMs < askAtMs) return;
    askAtMs = Infinity;
    const bytesBefore = bytesRead;
    const verdict = await isStalled(silentMs);
    if (socket.bytesRead !== bytesBefore) return;
    if (verdict) connection.destroy(unavailable('The database stopped answering. Try again shortly.'));
    askAtMs = silentMs + quietMs;
  }

  const timer = setInterval(() => void check(), checkIntervalMs).unref();
  void connection.closed.then(() => clearInterval(timer));
}
