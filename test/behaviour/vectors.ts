import { expect, it } from 'vitest';
import { valueOf } from '../support/mirror.js';
import { insert, update, type World } from './world.js';

export function vectors(world: World) {
  async function threeSpots() {
    const { team, id } = world.newTeam();
    const places = [
      [3, 4],
      [1, 0],
      [0, 2],
    ];
    await insert(
      world,
      'spot',
      places.map((place, n) => ({ id: id + n, team, place })),
    );
    return { id, where: `where: { team: { _eq: "${team}" } }` };
  }

  it.each([
    ['L2', [[0, 2], 1]],
    ['L1', [[0, 2], 1]],
    ['COSINE', [[0, 2], 0]],
    ['INNER_PRODUCT', [[3, 4], -12]],
  ])('finds the nearest by %s', async (metric, [place, distance]) => {
    const { where } = await threeSpots();
    const data = await world.app.data(
      `{ spot_nearest(vector: [0, 3], metric: ${metric}, limit: 1, ${where}) { distance node { place } } }`,
    );
    expect(data.spot_nearest).toEqual([{ distance, node: { place } }]);
  });

  it('names both lengths for a vector of the wrong one', async () => {
    const { errors } = await world.app.request('{ spot_nearest(vector: [1, 2, 3]) { distance } }');
    expect(errors[0].extensions.code).toBe('BAD_USER_INPUT');
    expect(errors[0].message).toMatch(/\b2\b.*\b3\b|\b3\b.*\b2\b/);
  });

  it('keeps a search from a stored row live, as that row and the others move', async () => {
    const { id, where } = await threeSpots();
    const feed = world.app.subscribe(
      `subscription { spot_nearest(like: { id: ${id} }, limit: 1, ${where}) { node { id } } }`,
    );
    const nearest = async () => valueOf(await feed.next())[0].node.id - id;
    expect(await nearest()).toBe(2);
    await update(world, 'spot', id, { place: [2, 0] });
    expect(await nearest()).toBe(1);
    await update(world, 'spot', id + 2, { place: [2, 0.5] });
    expect(await nearest()).toBe(2);
  });
}
