import { setTimeout as sleep } from 'node:timers/promises';
import { seededRandom } from '../harness/statistics.mjs';
import { repeatFor, within } from '../harness/waiting.mjs';

const random = seededRandom(1);

/**
 * Milliseconds from sending each write until the subscriber has it. `prepare` gives a write and its test.
 * Each pause is from one to two times `pauseMs`, so that writes do not fall in step with a poll.
 */
export async function writeLatencies(subscriber, { writes, pauseMs }, prepare) {
  const latencies = [];
  while (latencies.length < writes) {
    if (pauseMs > 0) await sleep(pauseMs * (1 + random()));
    const { write, isSeen } = prepare();
    const arrival = subscriber.until(() => isSeen(subscriber.value));
    const sentMs = performance.now();
    const [arrivedMs] = await within(Promise.all([arrival, write()]), 'a write to reach its subscriber');
    latencies.push(arrivedMs - sentMs);
  }
  return latencies;
}

/** The server's CPU microseconds for each message, where one `update` reaches `sockets` subscribers. */
export async function cpuPerMessage(server, { sockets, roundMs }, update) {
  const before = await server.call('cpu');
  const { count } = await repeatFor(roundMs, 1, update);
  return ((await server.call('cpu')) - before) / (count * sockets);
}
