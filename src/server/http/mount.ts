import { STATUS_CODES, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { Server as TlsServer } from 'node:tls';
import type { Stop } from '../../support/stop.js';
import type { HttpError } from './http-error.js';
import { pathOf } from './route.js';

export interface Endpoint {
  request(request: IncomingMessage, response: ServerResponse): void;
  webSocket(request: IncomingMessage, socket: Duplex, head: Buffer): void;
}

/**
 * Takes one path's requests and sockets before any listener sees them. Node calls every listener, and
 * frameworks answer what they do not know with 404, so adding one more listener would not do.
 */
export function mount(server: Server, path: string, endpoint: Endpoint): Stop {
  const emitToOthers = server.emit.bind(server) as (event: string | symbol, ...args: unknown[]) => boolean;
  let mounted = true;

  function intercept(event: string | symbol, ...args: unknown[]): boolean {
    if (!mounted || (event !== 'request' && event !== 'upgrade')) return emitToOthers(event, ...args);
    const [request, socket, head] = args as [IncomingMessage, Duplex, Buffer];
    const ours = pathOf(request.url) === path;
    if (event === 'request') {
      if (!ours) return emitToOthers(event, ...args);
      endpoint.request(request, args[1] as ServerResponse);
    } else if (ours && request.headers.upgrade?.toLowerCase() === 'websocket') {
      endpoint.webSocket(request, socket, head);
    } else if (ours) {
      declineUpgrade(server, request, socket, head);
    } else {
      return emitToOthers(event, ...args);
    }
    return true;
  }

  // Node reports upgrades only while something listens for them.
  const declineUnlessWanted = Object.assign(
    (request: IncomingMessage, socket: Duplex, head: Buffer): void => {
      const listeners = server.listeners('upgrade');
      const wanted = listeners.some((listener) => !('declinesUpgrades' in listener));
      if (!wanted && listeners[0] === declineUnlessWanted) declineUpgrade(server, request, socket, head);
    },
    { declinesUpgrades: true },
  );

  const before = server.emit;
  server.emit = intercept;
  server.on('upgrade', declineUnlessWanted);
  return () => {
    mounted = false;
    server.off('upgrade', declineUnlessWanted);
    if (server.emit === intercept) server.emit = before;
  };
}

/** Serves it as the ordinary request that it also is. Java's HTTP client, for one, offers h2c on each. */
function declineUpgrade(server: Server, request: IncomingMessage, socket: Duplex, head: Buffer): void {
  const lines = [`${request.method} ${request.url} HTTP/${request.httpVersion}`];
  for (let index = 0; index < request.rawHeaders.length; index += 2) {
    const name = request.rawHeaders[index]!;
    if (name.toLowerCase() !== 'upgrade') lines.push(`${name}: ${request.rawHeaders[index + 1]}`);
  }
  socket.unshift(Buffer.concat([Buffer.from(`${lines.join('\r\n')}\r\n\r\n`, 'latin1'), head]));
  server.emit(server instanceof TlsServer ? 'secureConnection' : 'connection', socket);
}

export function refuseUpgrade(socket: Duplex, { status, body }: HttpError): void {
  const lines = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
    'Connection: close',
    'Content-Type: application/json; charset=utf-8',
    `Content-Length: ${Buffer.byteLength(body)}`,
  ];
  socket.on('error', () => socket.destroy());
  socket.end(`${lines.join('\r\n')}\r\n\r\n${body}`, () => socket.destroy());
}
