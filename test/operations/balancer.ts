import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** Hands each connection to the next loopback port that takes it. It knows nothing of readiness. */
export async function startBalancer(ports: number[]) {
  const sockets = new Set();
  let turn = 0;

  function forward(client, triesLeft) {
    const upstream = connect(ports[turn++ % ports.length], '127.0.0.1');
    upstream.on('error', () => {});
    const retry = () => (triesLeft > 1 ? forward(client, triesLeft - 1) : client.destroy());
    upstream.once('close', retry).once('connect', () => {
      upstream.off('close', retry).on('close', () => client.end());
      if (client.destroyed) upstream.destroy();
      client
        .on('close', () => upstream.destroy())
        .pipe(upstream)
        .pipe(client);
    });
  }

  const server = createServer((client) => {
    sockets.add(client.on('error', () => {}).on('close', () => sockets.delete(client)));
    forward(client, ports.length * 2);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}/graphql`,
    async stop() {
      for (const socket of sockets) socket.destroy();
      await once(server.close(), 'close');
    },
  };
}
