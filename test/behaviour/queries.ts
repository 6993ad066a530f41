import { expect, it } from 'vitest';
import { insert, remove, update, type World } from './world.js';

export function queries(world: World) {
  async function threeTasks() {
    const { team, id } = world.newTeam();
    await insert(world, 'member', [{ id, team, name: 'first' }]);
    await insert(world, 'task', [
      { id: id + 1, team, member_id: id, title: "it's; --", done: false, points: 5 },
      { id: id + 2, team, member_id: id, title: 'Beta', done: true, points: 1 },
      { id: id + 3, team, member_id: null, title: null, done: false, points: 9 },
    ]);
    return { team, id, mine: `team: { _eq: "${team}" }` };
  }

  it('filters, orders and pages', async () => {
    const { id, mine } = await threeTasks();
    expect(
      await world.app.data(`{
        page: task(where: { ${mine} }, order_by: { points: desc }, limit: 2, offset: 1) { points }
        like: task(where: { ${mine}, title: { _ilike: "b%" } }) { title }
        text: task(where: { ${mine}, title: { _eq: "it's; --" } }) { points }
        none: task(where: { ${mine}, title: { _is_null: true } }) { points }
        one: task_by_pk(id: ${id + 2}) { done }
        missing: task_by_pk(id: ${id + 9}) { done }
      }`),
    ).toEqual({
      page: [{ points: 5 }, { points: 1 }],
      like: [{ title: 'Beta' }],
      text: [{ points: 5 }],
      none: [{ points: 9 }],
      one: { done: true },
      missing: null,
    });
  });

  it('follows links, with a limit for each parent', async () => {
    const { mine } = await threeTasks();
    expect(
      await world.app.data(`{
        member(where: { ${mine}, tasks: { done: { _eq: true } } }) {
          tasks(order_by: { points: desc }, limit: 1) { points member { name } }
          tasks_aggregate { aggregate { count } }
        }
      }`),
    ).toEqual({
      member: [
        { tasks: [{ points: 5, member: { name: 'first' } }], tasks_aggregate: { aggregate: { count: 2 } } },
      ],
    });
  });

  it('aggregates', async () => {
    const { mine } = await threeTasks();
    const data = await world.app.data(
      `{ task_aggregate(where: { ${mine} }) { aggregate { count min { points } max { points } } } }`,
    );
    expect(data.task_aggregate.aggregate).toEqual({ count: 3, min: { points: 1 }, max: { points: 9 } });
  });

  it('pages a connection to its end', async () => {
    const { mine } = await threeTasks();
    const query = `query ($after: String) {
      task_connection(where: { ${mine} }, order_by: { done: asc }, first: 2, after: $after) {
        totalCount edges { node { points } } pageInfo { hasNextPage endCursor }
      }
    }`;
    const first = (await world.app.data(query)).task_connection;
    const second = (await world.app.data(query, { after: first.pageInfo.endCursor })).task_connection;
    expect([...first.edges, ...second.edges].map(({ node }) => node.points)).toEqual([5, 9, 1]);
    expect([first.totalCount, first.pageInfo.hasNextPage, second.pageInfo.hasNextPage]).toEqual([
      3,
      true,
      false,
    ]);
  });

  it('shows a write to the next query, in tables and in views', async () => {
    const { team, id } = await threeTasks();
    const score = async () =>
      (await world.app.data(`{ score_by_pk(team: "${team}") { total tasks } }`)).score_by_pk;
    expect(await score()).toEqual({ total: '15', tasks: '3' });
    await update(world, 'task', id + 1, { points: 6 });
    expect(await score()).toEqual({ total: '16', tasks: '3' });
    await remove(world, 'task', id + 3);
    expect(await score()).toEqual({ total: '7', tasks: '2' });
    expect(
      await world.app.data(`mutation { delete_task(where: { team: { _eq: "${team}" } }) { affected_rows } }`),
    ).toEqual({
      delete_task: { affected_rows: 2 },
    });
    expect(await score()).toBeNull();
  });

  it('refuses a duplicate key, and keeps the row that was there', async () => {
    const { team, id } = await threeTasks();
    const { errors } = await world.app.request(
      `mutation { insert_task_one(object: { id: ${id + 1}, team: "${team}", points: 0 }) { id } }`,
    );
    expect(errors[0].extensions.code).toBe('CONSTRAINT_VIOLATION');
    expect(await world.app.data(`{ task_by_pk(id: ${id + 1}) { points } }`)).toEqual({
      task_by_pk: { points: 5 },
    });
  });

  it('saves all the mutations of a request or none', async () => {
    const { team, id } = await threeTasks();
    const { errors } = await world.app.request(`mutation {
      good: insert_task_one(object: { id: ${id + 4}, team: "${team}" }) { id }
      bad: insert_task_one(object: { id: ${id + 1}, team: "${team}" }) { id }
    }`);
    expect(errors[0].extensions.code).toBe(
      world.target.transactions ? 'CONSTRAINT_VIOLATION' : 'UNSUPPORTED',
    );
    expect(await world.app.data(`{ task_by_pk(id: ${id + 4}) { id } }`)).toEqual({ task_by_pk: null });
  });

  it('is healthy and ready', async () => {
    const statuses = ['/healthz', '/readyz'].map(
      async (path) => (await fetch(new URL(path, world.app.url))).status,
    );
    expect(await Promise.all(statuses)).toEqual([200, 200]);
  });
}
