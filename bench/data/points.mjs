import { range, seededRandom, sum } from '../harness/statistics.mjs';

/** One tenant is 1% of the rows, spread over all the clusters. */
export const tenants = 100;

/** Stored points, and other points to search from, in normal clouds around random centres. */
export function clusteredPoints({ rows, searches, dimensions, clusters }) {
  const random = seededRandom(7);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const centres = range(clusters).map(() => range(dimensions).map(normal));
  const point = () =>
    centres[Math.floor(random() * clusters)].map((value) => Number((value + 0.5 * normal()).toFixed(4)));
  return { stored: range(rows).map(point), searched: range(searches).map(point) };
}

/** The ids of the ten nearest, by looking at every point. */
export function nearestByHand(stored, vector, tenant) {
  return range(stored.length)
    .filter((id) => tenant === undefined || id % tenants === tenant)
    .map((id) => ({ id, square: sum(stored[id].map((value, axis) => (value - vector[axis]) ** 2)) }))
    .toSorted((a, b) => a.square - b.square)
    .slice(0, 10)
    .map(({ id }) => id);
}
