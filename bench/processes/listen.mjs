import { once } from 'node:events';

/** Listens on a free loopback port, with the backlog that Viewtide has. */
export async function listen(server) {
  await once(server.listen({ host: '127.0.0.1', port: 0, backlog: 4096 }), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}/graphql` };
}
