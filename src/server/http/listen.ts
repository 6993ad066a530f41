import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';
import type { Settings } from '../../config/settings.js';
import { ConfigError, SetupError } from '../../support/errors.js';
import { isLoopback } from '../guards/addresses.js';
import { openServerCure } from '../guards/origins.js';

/** Thousands of subscribers come back at once after a restart. The system may cap it. */
const backlog = 4096;

export function checkHostIsSafe(host: string, { jwt, server }: Settings): void {
  if (jwt || server.allowAnonymous || isLoopback(host)) return;
  throw new ConfigError(
    `With no jwt, listening on ${host} would let anyone read and write. ${openServerCure}`,
  );
}

export async function listenOn(
  server: Server,
  port: number,
  host: string,
): Promise<{ origin: string; port: number }> {
  try {
    await once(server.listen({ port, host: host.replace(/^\[(.*)\]$/, '$1'), backlog }), 'listening');
  } catch (cause) {
    throw new SetupError(describeFailure(cause as NodeJS.ErrnoException, port, host), { cause });
  }
  const bound = (server.address() as AddressInfo).port;
  const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  return { origin: `http://${isIPv6(reachable) ? `[${reachable}]` : reachable}:${bound}`, port: bound };
}

function describeFailure({ code, message }: NodeJS.ErrnoException, port: number, host: string): string {
  switch (code) {
    case 'EADDRINUSE':
      return `Port ${port} is already in use on ${host}. Stop what is using it, or choose another with --port.`;
    case 'EACCES':
      return `This user may not listen on port ${port}. Choose one above 1023 with --port.`;
    case 'EADDRNOTAVAIL':
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
      return `${host} is not an address of this machine. Choose another with --host or HOST.`;
    default:
      return `Cannot listen on ${host}, port ${port}: ${message}`;
  }
}

/** Fails as `listen` would, so that a command can find out before it changes the database. */
export async function checkCanListen(settings: Settings): Promise<void> {
  const { host, port } = settings.server;
  checkHostIsSafe(host, settings);
  const probe = createServer();
  await listenOn(probe, port, host);
  probe.close().closeAllConnections();
  await once(probe, 'close');
}
