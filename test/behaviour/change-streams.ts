import { expect, it } from 'vitest';
import { batchOf, Mirror, point, valueOf } from '../support/mirror.js';
import { insert, remove, update, type World } from './world.js';

export function changeStreams(world: World) {
  function stream(team: string, { where = '', rest = '', after = null as string | null } = {}) {
    return world.app.subscribe(
      `subscription ($after: String) {
        task_changes(where: { team: { _eq: "${team}" } ${where} }, after: $after ${rest}) ${batchOf('id title')}
      }`,
      { after },
    );
  }

  it('starts with a snapshot, then sends new rows for updates and old rows for deletes', async () => {
    const { team, id } = world.newTeam();
    await insert(world, 'task', [{ id, team, title: 'a' }]);
    const [feed, mirror] = [stream(team), new Mirror()];
    expect(await mirror.next(feed)).toEqual(point({ reset: true, inserted: [{ id, title: 'a' }] }));
    await insert(world, 'task', [{ id: id + 1, team, title: 'b' }]);
    expect(await mirror.next(feed)).toEqual(point({ inserted: [{ id: id + 1, title: 'b' }] }));
    await update(world, 'task', id, { title: 'c' });
    expect(await mirror.next(feed)).toEqual(point({ updated: [{ id, title: 'c' }] }));
    await remove(world, 'task', id);
    expect(await mirror.next(feed)).toEqual(point({ deleted: [{ id, title: 'c' }] }));
  });

  it.each([
    ['an equality', 'done: { _eq: false }'],
    ['a comparison that the database judges', 'points: { _lt: 10 }'],
  ])('deletes and inserts a row that leaves and enters %s', async (_, where) => {
    const { team, id } = world.newTeam();
    await insert(world, 'task', [{ id, team, title: 'a', done: false, points: 9 }]);
    const [feed, mirror] = [stream(team, { where }), new Mirror()];
    await mirror.next(feed);
    await update(world, 'task', id, { done: true, points: 10, title: 'hidden' });
    expect(await mirror.next(feed)).toEqual(point({ deleted: [{ id, title: 'a' }] }));
    await update(world, 'task', id, { done: false, points: 2, title: 'b' });
    expect(await mirror.next(feed)).toEqual(point({ inserted: [{ id, title: 'b' }] }));
  });

  it('follows a filter through a link', async () => {
    const { team, id } = world.newTeam();
    await insert(world, 'member', [{ id, team, name: 'out' }]);
    await insert(world, 'task', [{ id, team, member_id: id, title: 'a' }]);
    const [feed, mirror] = [stream(team, { where: 'member: { name: { _eq: "in" } }' }), new Mirror()];
    expect(await mirror.next(feed)).toEqual(point({ reset: true }));
    await update(world, 'member', id, { name: 'in' });
    expect(await mirror.next(feed)).toEqual(point({ inserted: [{ id, title: 'a' }] }));
    await remove(world, 'member', id);
    expect(await mirror.next(feed)).toEqual(point({ deleted: [{ id, title: 'a' }] }));
  });

  it('resumes after a restart with the net of what was missed', async () => {
    const { team, id } = world.newTeam();
    await insert(
      world,
      'task',
      [0, 1].map((n) => ({ id: id + n, team, title: 'old' })),
    );
    const mirror = new Mirror();
    await mirror.next(stream(team));
    await world.restart();
    await insert(
      world,
      'task',
      [2, 3].map((n) => ({ id: id + n, team, title: 'new' })),
    );
    await remove(world, 'task', id + 3);
    await update(world, 'task', id + 1, { title: 'passing' });
    await remove(world, 'task', id + 1);
    await update(world, 'task', id, { title: 'changed' });
    expect(await mirror.next(stream(team, { after: mirror.cursor }))).toEqual(
      point({
        inserted: [{ id: id + 2, title: 'new' }],
        updated: [{ id, title: 'changed' }],
        deleted: [{ id: id + 1, title: 'old' }],
      }),
    );
    expect(await mirror.next(stream(team, { after: mirror.cursor }))).toEqual(point());
  });

  it('sends only a cursor first, without a snapshot', async () => {
    const { team, id } = world.newTeam();
    await insert(world, 'task', [{ id, team, title: 'before' }]);
    const [feed, mirror] = [stream(team, { rest: 'snapshot: false' }), new Mirror()];
    expect(await mirror.next(feed)).toEqual(point());
    await insert(world, 'task', [{ id: id + 1, team, title: 'after' }]);
    expect(await mirror.next(feed)).toEqual(point({ inserted: [{ id: id + 1, title: 'after' }] }));
  });

  it("answers another filter's cursor, or a made-up one, with a reset or CURSOR_EXPIRED", async () => {
    const { team, id } = world.newTeam();
    await insert(world, 'task', [{ id, team, title: 'a' }]);
    const other = new Mirror();
    await other.next(stream(`not ${team}`));
    for (const after of [other.cursor, 'nonsense', '']) {
      expect(await new Mirror().next(stream(team, { after }))).toEqual(
        point({ reset: true, inserted: [{ id, title: 'a' }] }),
      );
      const { errors } = await stream(team, { after, rest: 'snapshot: false' }).next();
      expect(errors[0].extensions.code).toBe('CURSOR_EXPIRED');
    }
  });

  it('spans messages for a large write, and repeats it whole after a break in the middle', async () => {
    const { team, id } = world.newTeam();
    const [feed, mirror] = [stream(team), new Mirror()];
    await mirror.next(feed);
    const rows = Array.from({ length: 2500 }, (_, n) => ({ id: id + n, title: 'same' }));
    await insert(
      world,
      'task',
      rows.map((row) => ({ ...row, team })),
    );
    expect(valueOf(await feed.next())).toMatchObject({ reset: false, cursor: null });
    feed.close();
    expect(await mirror.next(stream(team, { after: mirror.cursor }))).toEqual(point({ inserted: rows }));
  });

  it('treats rows with no key as a multiset', async () => {
    const { team } = world.newTeam();
    const feed = world.app.subscribe(
      `subscription { ping_changes(where: { team: { _eq: "${team}" } }) ${batchOf('word')} }`,
    );
    const mirror = new Mirror(null);
    await mirror.next(feed);
    const twice = (word) => [{ word }, { word }];
    await insert(
      world,
      'ping',
      twice('a').map((row) => ({ ...row, team })),
    );
    expect(await mirror.next(feed)).toEqual(point({ inserted: twice('a') }));
    await world.app.data(
      `mutation { update_ping(where: { team: { _eq: "${team}" } }, _set: { word: "b" }) { affected_rows } }`,
    );
    expect(await mirror.next(feed)).toEqual(point({ inserted: twice('b'), deleted: twice('a') }));
  });

  it('streams a declared view, and resumes it', async () => {
    const { team, id } = world.newTeam();
    const query = `subscription ($after: String) {
      score_changes(where: { team: { _eq: "${team}" } }, after: $after) ${batchOf('team total')}
    }`;
    const [feed, mirror] = [world.app.subscribe(query), new Mirror((row) => row.team)];
    await mirror.next(feed);
    await insert(world, 'task', [{ id, team, points: 2 }]);
    expect(await mirror.next(feed)).toEqual(point({ inserted: [{ team, total: '2' }] }));
    feed.close();
    await insert(world, 'task', [{ id: id + 1, team, points: 3 }]);
    const resumed = world.app.subscribe(query, { after: mirror.cursor });
    expect(await mirror.next(resumed)).toEqual(point({ updated: [{ team, total: '5' }] }));
  });

  it('spells a value the same in a mutation result, a query, a live result and a change', async () => {
    const { team } = world.newTeam();
    const row = {
      id: '9007199254740993',
      exact: '1234567890123456789.123456789',
      taken: '2026-03-08T02:30:00.123456Z',
      day: '2026-03-08',
      tags: ['a,b', '"q"', 'NULL', null, ''],
      data: { list: [1, 'two', null], 'k"ey': '\\' },
    };
    const fields = Object.keys(row).join(' ');
    const where = `(where: { team: { _eq: "${team}" } })`;
    const changes = world.app.subscribe(`subscription { reading_changes${where} ${batchOf(fields)} }`);
    const live = world.app.subscribe(`subscription { reading${where} { ${fields} } }`);
    await Promise.all([changes.next(), live.next()]);
    const written = await world.app.request(
      `mutation ($row: reading_insert_input!) { insert_reading_one(object: $row) { ${fields} } }`,
      { row: { ...row, team } },
    );
    expect(valueOf(written)).toEqual(row);
    expect(valueOf(await world.app.request(`{ reading${where} { ${fields} } }`))).toEqual([row]);
    expect(valueOf(await live.next())).toEqual([row]);
    expect(valueOf(await changes.next()).inserted).toEqual([row]);
  });
}
