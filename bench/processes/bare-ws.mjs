// The floor: ws with just enough of graphql-transport-ws to give each subscriber its own id.
import { createServer } from 'node:http';
import pg from 'pg';
import { answerCalls } from '../harness/answer-calls.mjs';
import { requireFromRoot } from '../harness/root.mjs';
import { listen } from './listen.mjs';

const { WebSocketServer } = requireFromRoot('ws');
const prefixes = new Map();
let current;

function broadcast(payload) {
  current = `${payload}}`;
  for (const [socket, prefix] of prefixes) socket.send(prefix + current);
}

function onMessage(data) {
  const { type, id } = JSON.parse(data);
  if (type === 'connection_init') this.send('{"type":"connection_ack"}');
  if (type !== 'subscribe') return;
  const prefix = `{"id":${JSON.stringify(id)},"type":"next","payload":`;
  prefixes.set(this, prefix);
  this.send(prefix + current);
}

function onClose() {
  prefixes.delete(this);
}

answerCalls({
  /** With a `database`, it relays every notification on the channel `relay`. */
  async start({ data, database }) {
    broadcast(JSON.stringify({ data }));
    if (database) {
      const client = new pg.Client(database);
      await client.on('notification', ({ payload }) => broadcast(payload)).connect();
      await client.query('listen relay');
    }
    const server = createServer();
    new WebSocketServer({ server, clientTracking: false, perMessageDeflate: false }).on(
      'connection',
      (socket) => socket.on('message', onMessage).on('close', onClose).on('error', onClose),
    );
    return listen(server);
  },
  publish: (data) => broadcast(JSON.stringify({ data })),
});
