import { expect, it } from 'vitest';
import { batchOf, Mirror } from '../support/mirror.js';
import { appWith, changes, itemSql, live, rawSocket } from './support.js';

const patient = { config: { limits: { pingIntervalMs: 600_000 } } };

it('lets a stream reader who stopped catch up from its cursor, and delays nobody', async () => {
  const app = await appWith(itemSql, patient);
  const [quick, slow, mirror] = [
    changes(app, { fields: 'id label' }),
    await rawSocket(app.url),
    new Mirror(),
  ];
  slow.subscribe('1', `subscription { item_changes ${batchOf('id label')} }`);
  mirror.accept((await slow.messages.next()).payload);
  await quick.next();
  slow.socket.pause();
  for (let from = 0; from < 30_000; from += 1000) {
    await app.sql(
      `INSERT INTO item SELECT n, repeat('x', 1000) FROM generate_series(${from}, ${from + 999}) n`,
    );
    expect((await quick.next()).inserted).toHaveLength(1000);
  }
  expect(app.inner.gateway.stats().slowReaders).toBe(1);

  slow.socket.resume();
  for (let rows = 0; rows < 30_000;)
    rows += mirror.accept((await slow.messages.next()).payload)?.inserted.length ?? 0;
  expect([mirror.resets, mirror.rows.length]).toEqual([1, 30_000]);
});

it('gives a live-query reader who stopped the newest state, not every state', async () => {
  const app = await appWith(`${itemSql} INSERT INTO item VALUES (0, repeat('x', 1000000))`, patient);
  const [quick, slow] = [live(app, 'item { id label }'), await rawSocket(app.url)];
  slow.subscribe('1', 'subscription { item { id label } }');
  await Promise.all([quick.next(), slow.messages.next()]);
  slow.socket.pause();
  for (let id = 1; id <= 40; id++) {
    await app.sql('UPDATE item SET id = $1', [id]);
    expect((await quick.next())[0].id).toBe(id);
  }
  slow.socket.resume();
  const seen = [];
  while (seen.at(-1) !== 40) seen.push((await slow.messages.next()).payload.data.item[0].id);
  expect(seen.length).toBeLessThan(30);
  expect(seen).toEqual(seen.toSorted((a, b) => a - b));
});
