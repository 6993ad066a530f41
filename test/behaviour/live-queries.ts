import { createClient } from 'graphql-sse';
import { expect, it } from 'vitest';
import { subscribeWith } from '../support/clients.js';
import { valueOf } from '../support/mirror.js';
import { insert, remove, update, type World } from './world.js';

export function liveQueries(world: World) {
  function live(field: string) {
    const feed = world.app.subscribe(`subscription { ${field} }`);
    return async () => valueOf(await feed.next());
  }

  it('sends the result at once, and again only when it differs', async () => {
    const { team, id } = world.newTeam();
    const next = live(`task(where: { team: { _eq: "${team}" } }) { title }`);
    expect(await next()).toEqual([]);
    await insert(world, 'task', [{ id, team, title: 'one' }]);
    expect(await next()).toEqual([{ title: 'one' }]);
    await update(world, 'task', id, { points: 3 });
    await insert(world, 'task', [{ id: id + 1, team: `not ${team}`, title: 'other' }]);
    await update(world, 'task', id, { title: 'two' });
    expect(await next()).toEqual([{ title: 'two' }]);
    await remove(world, 'task', id);
    expect(await next()).toEqual([]);
  });

  it('refills a top-N when a row leaves it', async () => {
    const { team, id } = world.newTeam();
    await insert(
      world,
      'task',
      [1, 2, 3].map((points) => ({ id: id + points, team, points })),
    );
    const next = live(
      `task(where: { team: { _eq: "${team}" } }, order_by: { points: desc }, limit: 2) { points }`,
    );
    expect(await next()).toEqual([{ points: 3 }, { points: 2 }]);
    await remove(world, 'task', id + 3);
    expect(await next()).toEqual([{ points: 2 }, { points: 1 }]);
  });

  it('follows linked rows, also those that a change newly links', async () => {
    const { team, id } = world.newTeam();
    await insert(world, 'member', [
      { id, team, name: 'a' },
      { id: id + 1, team, name: 'b' },
    ]);
    await insert(world, 'task', [{ id, team, member_id: id }]);
    const next = live(`task_by_pk(id: ${id}) { member { name } }`);
    expect(await next()).toEqual({ member: { name: 'a' } });
    await update(world, 'task', id, { member_id: id + 1 });
    expect(await next()).toEqual({ member: { name: 'b' } });
    await update(world, 'member', id + 1, { name: 'c' });
    expect(await next()).toEqual({ member: { name: 'c' } });
    await remove(world, 'member', id + 1);
    expect(await next()).toEqual({ member: null });
  });

  it('follows tables that only its filter or its order reaches', async () => {
    const { team, id } = world.newTeam();
    await insert(world, 'member', [
      { id, team, name: 'a' },
      { id: id + 1, team, name: 'b' },
    ]);
    await insert(
      world,
      'task',
      [0, 1].map((n) => ({ id: id + n, team, member_id: id + n, points: n })),
    );
    const filtered = live(
      `task(where: { team: { _eq: "${team}" }, member: { name: { _eq: "c" } } }) { points }`,
    );
    const ordered = live(
      `task(where: { team: { _eq: "${team}" } }, order_by: { member: { name: asc } }) { points }`,
    );
    expect(await filtered()).toEqual([]);
    expect(await ordered()).toEqual([{ points: 0 }, { points: 1 }]);
    await update(world, 'member', id, { name: 'c' });
    expect(await filtered()).toEqual([{ points: 0 }]);
    expect(await ordered()).toEqual([{ points: 1 }, { points: 0 }]);
  });

  it('follows an aggregate and a declared view', async () => {
    const { team, id } = world.newTeam();
    const count = live(`task_aggregate(where: { team: { _eq: "${team}" } }) { aggregate { count } }`);
    const score = live(`score_by_pk(team: "${team}") { total }`);
    expect([await count(), await score()]).toEqual([{ aggregate: { count: 0 } }, null]);
    await insert(world, 'task', [
      { id, team, points: 2 },
      { id: id + 1, team, points: 3 },
    ]);
    expect([await count(), await score()]).toEqual([{ aggregate: { count: 2 } }, { total: '5' }]);
  });

  it('gives a newcomer a first result that holds its own write', async () => {
    const { team, id } = world.newTeam();
    const field = `task_aggregate(where: { team: { _eq: "${team}" } }) { aggregate { count } }`;
    await live(field)();
    for (let count = 1; count <= 5; count++) {
      await insert(world, 'task', [{ id: id + count, team }]);
      expect(await live(field)()).toEqual({ aggregate: { count } });
    }
  });

  it('serves server-sent events and sockets from one cohort', async () => {
    const { team, id } = world.newTeam();
    const query = `subscription { task(where: { team: { _eq: "${team}" } }) { title } }`;
    const client = createClient({ url: world.app.url, retryAttempts: 0 });
    const feeds = [subscribeWith(client, query), world.app.subscribe(query)];
    for (const feed of feeds) expect(await feed.next()).toEqual({ data: { task: [] } });
    await expect.poll(() => world.app.inner.gateway.stats()).toMatchObject({ subscribers: 2, cohorts: 1 });
    await insert(world, 'task', [{ id, team, title: 'two\n\ndata: lines' }]);
    for (const feed of feeds)
      expect(await feed.next()).toEqual({ data: { task: [{ title: 'two\n\ndata: lines' }] } });
    client.dispose();
    await expect.poll(() => world.app.inner.gateway.stats().subscribers).toBe(1);
  });
}
