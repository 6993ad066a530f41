import { number } from './figures.mjs';

const subscribers = 1_000_000;

/** Rows of the estimate for a million subscribers: those for which the facts have been measured. */
export function sizingRows(facts) {
  const {
    socketBytes,
    tenantSocketBytes,
    tenantSockets,
    messageMicroseconds,
    messageBytes,
    joinMicroseconds,
  } = facts;
  const gibibytes = (bytes) => `${number((bytes * subscribers) / 2 ** 30)} GiB`;
  const seconds = (microseconds) => number((microseconds * subscribers) / 1e6);
  return [
    socketBytes && [
      'Memory, where they share a few queries',
      `${number(socketBytes)} bytes a socket`,
      gibibytes(socketBytes),
    ],
    tenantSocketBytes && [
      'Memory, where each has its own result of 20 rows',
      `${number(tenantSocketBytes)} bytes a socket`,
      gibibytes(tenantSocketBytes),
    ],
    messageMicroseconds && [
      'CPU to send each a shared result once a second',
      `${number(messageMicroseconds)} µs a message`,
      `${seconds(messageMicroseconds)} cores`,
    ],
    messageBytes && [
      'Network for those results, before framing',
      `${number(messageBytes)} bytes a result`,
      `${number((messageBytes * 8 * subscribers) / 1e9)} Gbit/s`,
    ],
    joinMicroseconds && [
      'CPU for all to join',
      `${number(joinMicroseconds)} µs a join`,
      `${seconds(joinMicroseconds)} core-seconds`,
    ],
    tenantSockets && [
      'Server processes, at the most sockets that were measured on one',
      `${number(tenantSockets)} sockets`,
      number(Math.ceil(subscribers / tenantSockets)),
    ],
  ].filter(Boolean);
}
