import assert from 'node:assert/strict';
import { within } from '../harness/waiting.mjs';
import { Subscriber } from './subscriber.mjs';

/** Resolves at the first result. */
export async function subscribe(url, request) {
  const subscriber = new Subscriber(url, request);
  const hasResult = () => subscriber.count > 0 && subscriber.value !== undefined;
  await within(subscriber.until(hasResult), 'a first result');
  return subscriber;
}

/** Subscribers, `atOnce` joining at a time: more than the accept backlog would wait for TCP to retry. */
export async function gather(url, count, requestOf, atOnce = 250) {
  const crowd = Array.from({ length: count });
  let next = 0;
  async function lane() {
    for (let index = next++; index < count; index = next++)
      crowd[index] = await subscribe(url, requestOf(index));
  }
  await Promise.all(Array.from({ length: atOnce }, lane));
  return crowd;
}

/** Checks, byte for byte, that each subscriber's last message is the payload that it should have. */
export function expectPayloads(crowd, payloadOf) {
  for (const [index, { id, text }] of crowd.entries())
    assert.equal(text, `{"id":"${id}","type":"next","payload":${payloadOf(index)}}`);
}

/** Runs `publish`, and waits for one more message on every socket. */
export async function deliver(crowd, publish) {
  const arrivals = crowd.map((subscriber) => {
    const before = subscriber.count;
    return subscriber.until(() => subscriber.count > before);
  });
  await within(Promise.all([publish(), ...arrivals]), 'a message on every socket');
}

export const disperse = (crowd) =>
  within(Promise.all(crowd.map((subscriber) => subscriber.close())), 'sockets to close');
