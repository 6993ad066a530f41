import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { CloseCode, GRAPHQL_TRANSPORT_WS_PROTOCOL, handleProtocols } from 'graphql-ws';
import { WebSocketServer, type WebSocket } from 'ws';
import type { TransportContext } from '../context.js';
import { clientAddress } from '../guards/addresses.js';
import { Outlet } from '../outlet.js';
import { Connection, tryAgainLater } from './connection.js';

export interface Sockets {
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void;
  readonly count: number;
  /** Lets queries and mutations in flight answer, then closes with a code that clients retry. */
  close(): Promise<void>;
}

const serviceRestart = 1012;
const answerWaitMs = 15_000;
const goodbyeWaitMs = 1000;

export function createSockets(context: TransportContext, openConnections: () => number): Sockets {
  const { limits, server: serverSettings } = context.settings;
  const connections = new Map<WebSocket, Connection>();
  const server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    perMessageDeflate: false,
    autoPong: false,
    maxPayload: limits.bodyBytes,
    handleProtocols,
  });

  // One set of listeners serves every socket, to keep each one small.
  function onMessage(this: WebSocket, data: Buffer): void {
    connections.get(this)?.receive(data);
  }
  function onPing(this: WebSocket, data: Buffer): void {
    if (connections.get(this)?.outlet.congested === false) this.pong(data);
  }
  function onPong(this: WebSocket): void {
    const connection = connections.get(this);
    if (connection) connection.answeredPing = true;
  }
  function onClose(this: WebSocket): void {
    connections.get(this)?.release();
    connections.delete(this);
  }

  const pings = setInterval(() => {
    for (const [socket, connection] of connections) {
      // A slow reader's ping waits behind its backlog, so progress counts as an answer.
      if (!connection.answeredPing && !connection.outlet.hasDrained) socket.terminate();
      else if (connection.isOpen) socket.ping();
      connection.answeredPing = connection.outlet.hasDrained = false;
    }
  }, limits.pingIntervalMs).unref();

  function accept(socket: WebSocket, stream: Duplex, address: string | undefined): void {
    // `ws` has already closed the socket with the fitting code.
    socket.on('error', ignore);
    if (socket.protocol !== GRAPHQL_TRANSPORT_WS_PROTOCOL) {
      return socket.close(
        CloseCode.SubprotocolNotAcceptable,
        'Use the graphql-transport-ws subprotocol, as the graphql-ws package does',
      );
    }
    if (openConnections() >= limits.sockets) {
      context.telemetry.errorSent('LIMIT_EXCEEDED');
      return socket.close(
        tryAgainLater,
        `LIMIT_EXCEEDED: ${limits.sockets} sockets are open. Try again later, or raise limits.sockets.`,
      );
    }
    connections.set(
      socket,
      new Connection(context, socket, new Outlet(stream, limits.socketBufferBytes), address),
    );
    socket.on('message', onMessage).on('ping', onPing).on('pong', onPong).on('close', onClose);
  }

  /** True once none is left open. */
  function dismiss(isDue: (connection: Connection) => boolean): boolean {
    const open = [...connections.values()].filter(({ isOpen }) => isOpen);
    for (const connection of open.filter(isDue)) connection.close(serviceRestart, 'The server is restarting');
    return open.every(({ isOpen }) => !isOpen);
  }

  return {
    upgrade(request, stream, head) {
      const address = clientAddress(request, serverSettings);
      server.handleUpgrade(request, stream, head, (socket) => accept(socket, stream, address));
    },
    get count() {
      return connections.size;
    },
    async close() {
      clearInterval(pings);
      await until(() => dismiss(({ running }) => running === 0), answerWaitMs);
      dismiss(() => true);
      await until(() => connections.size === 0, goodbyeWaitMs);
      for (const socket of connections.keys()) socket.terminate();
    },
  };
}

function ignore(): void {}

async function until(isDone: () => boolean, timeoutMs: number): Promise<void> {
  const deadlineMs = Date.now() + timeoutMs;
  while (!isDone() && Date.now() < deadlineMs) await sleep(10);
}
