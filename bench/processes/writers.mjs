// Writers have a process of their own, so that reading messages does not slow them.
import pg from 'pg';
import { answerCalls } from '../harness/answer-calls.mjs';
import { repeatFor, sharedClockMs } from '../harness/waiting.mjs';

const text = 'insert into events (player_id, score, sent_ms) values ($1, $2, $3)';
let clients;

answerCalls({
  async start({ database, writers }) {
    clients = Array.from({ length: writers }, () => new pg.Client(database));
    await Promise.all(clients.map((client) => client.connect()));
  },
  /** Each row is a transaction. Player 0 is left to the scenario. */
  write: ({ durationMs, players }) =>
    repeatFor(durationMs, clients.length, (count, writer) =>
      clients[writer].query({
        name: 'insert',
        text,
        values: [1 + ((count * 7919) % (players - 1)), count % 100, sharedClockMs()],
      }),
    ),
});
