import { expect, test } from 'vitest';
import { tenants } from '../../examples/dashboard/tenants.js';
import { numberIn, untilConnection, useExample } from './support.js';

const example = useExample('dashboard');

const callsOf = (page) => numberIn(page.locator('#calls'));
const sendCalls = (page) => page.getByRole('button', { name: 'Send 25 calls' }).click();
const lastMinuteOf = (page) =>
  numberIn(page.locator('section', { hasText: 'Last minute' }).locator('strong'));

async function openAs(tenant) {
  const page = await example.openTab();
  await page.getByRole('button', { name: tenant }).click();
  const endpoints = async () => (await page.locator('li code').allTextContents()).sort();
  await expect.poll(endpoints).toEqual(tenants[tenant].toSorted());
  await untilConnection(page, 'live');
  return page;
}

test("a write shows in the same tenant's other tab, and another tenant is sent nothing of it", async () => {
  const [writing, watching, other] = [await openAs('ferry'), await openAs('ferry'), await openAs('harbour')];
  const frames = [];
  other.on('websocket', (socket) => socket.on('framereceived', ({ payload }) => frames.push(payload)));
  await other.getByRole('button', { name: 'lighthouse' }).click();
  await other.getByText('/beacons').waitFor();
  const [ours, theirs] = [await callsOf(watching), await callsOf(other)];

  // The chart's sum only falls as time passes, so a rise comes from the stream.
  for (let sent = 25, rose = false; !rose; sent += 25) {
    const charted = await lastMinuteOf(watching);
    await sendCalls(writing);
    await expect.poll(() => callsOf(watching)).toBe(ours + sent);
    rose = (await lastMinuteOf(watching)) > charted;
    expect(sent).toBeLessThan(500);
  }

  // Its own later write has arrived, so anything of the earlier ones would have too.
  await sendCalls(other);
  await expect.poll(() => callsOf(other)).toBe(theirs + 25);
  expect(new Set(frames.join().match(/(?<="tenant":")\w+/g))).toEqual(new Set(['lighthouse']));
});

test('the page recovers from a restart that voids its token, without a reload', async () => {
  const page = await openAs('harbour');
  const before = await callsOf(page);
  await example.restart(() => untilConnection(page, 'reconnecting'));
  await untilConnection(page, 'live');
  await sendCalls(page);
  await expect.poll(() => callsOf(page)).toBe(before + 25);
});
