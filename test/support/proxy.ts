import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

export type Proxy = Awaited<ReturnType<typeof startProxy>>;

/** A network that can fail, in front of the loopback server at `targetUrl`. Connect to `url` instead. */
export async function startProxy(targetUrl: string) {
  const url = new URL(targetUrl);
  const targetPort = Number(url.port);
  const sockets = new Set<Socket>();
  let stalled = false;

  function forward(from: Socket, to: Socket): void {
    sockets.add(from);
    from.setNoDelay(true);
    from.on('data', (chunk) => to.write(chunk));
    from.on('error', () => {});
    from.on('close', () => {
      sockets.delete(from);
      to.end();
    });
    if (stalled) from.pause();
  }

  const server = createServer((client) => {
    const upstream = connect(targetPort, '127.0.0.1');
    forward(client, upstream);
    forward(upstream, client);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  url.port = String(port);

  function cut(): void {
    for (const socket of sockets) socket.destroy();
  }

  return {
    url: url.href,
    port,
    /** Closes every open connection. New ones work. */
    cut,
    /** Passes nothing until `resume`, and closes nothing. With `'open'`, new connections still work. */
    stall(which: 'all' | 'open' = 'all'): void {
      stalled = which === 'all';
      for (const socket of sockets) socket.pause();
    },
    resume(): void {
      stalled = false;
      for (const socket of sockets) socket.resume();
    },
    async stop(): Promise<void> {
      cut();
      await once(server.close(), 'close');
    },
  };
}
