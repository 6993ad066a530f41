import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { Cluster } from './cluster.js';
import { Session } from './session.js';
import { converse } from './wire.js';

/**
 * A server on a loopback port that behaves as RisingWave's source says, over an empty PostgreSQL 18
 * database at `url`. It refuses what RisingWave refuses, and wherever RisingWave may do the awkward
 * thing, it does.
 */
export async function startStandIn(url: string) {
  const cluster = await Cluster.start(url);
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    const session = new Session(cluster);
    sockets.add(socket.on('error', () => {}));
    // A client that vanishes ends the conversation with an error, and that is all there is to it.
    void converse(socket, session)
      .catch(() => {})
      .then(() => {
        sockets.delete(socket.destroy());
        return session.close();
      });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const cut = () => sockets.forEach((socket) => socket.destroy());

  return {
    url: `postgres://root@127.0.0.1:${(server.address() as AddressInfo).port}/dev?sslmode=disable`,
    cluster,
    controls: cluster.controls,
    cut,
    async stop() {
      server.close();
      cut();
      await cluster.stop();
    },
  };
}

export type StandIn = Awaited<ReturnType<typeof startStandIn>>;
