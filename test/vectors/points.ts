/** Seeded points around a few centres. */
export function clusteredPoints(dimensions, clusters) {
  let state = 7;
  const uniform = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const centres = Array.from({ length: clusters }, () => Array.from({ length: dimensions }, normal));
  const point = () =>
    centres[Math.floor(uniform() * clusters)].map((value) => Number((value + normal() / 3).toFixed(3)));
  return (count) => Array.from({ length: count }, point);
}

/** A FROM item `points (text, id)`. */
export function pointsTable(points) {
  return `unnest(string_to_array('${points.map((point) => `[${point}]`).join(' ')}', ' ')) with ordinality points (text, id)`;
}
