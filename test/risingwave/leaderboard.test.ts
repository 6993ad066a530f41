import { expect, it } from 'vitest';
import example from '../../examples/leaderboard/viewtide.config.js';
import { batchOf, Mirror, point, valueOf } from '../support/mirror.js';
import { forThisTest, risingwave, serveForThisTest } from './target.js';

it("pushes and streams the leaderboard example's config", async () => {
  const app = await serveForThisTest(await forThisTest(risingwave.create()), example);
  await app.data(`mutation { insert_players(objects: [
    { id: "a", name: "Ann", style: [1, 0, 0, 0] }, { id: "b", name: "Bob", style: [1, 1, 0, 0] }, { id: "c", name: "Cy", style: [0, 0, 1, 0] }
  ]) { affected_rows } }`);
  const score = (id: string, points: number) =>
    app.data(
      `mutation { insert_game_events_one(object: { player_id: "${id}", score: ${points} }) { score } }`,
    );
  await score('a', 5);

  const feed = app.subscribe(
    `subscription { leaderboard_changes ${batchOf('player_id total games player { name }')} }`,
  );
  const mirror = new Mirror((row) => row.player_id);
  const ann = { player_id: 'a', total: '5', games: '1', player: { name: 'Ann' } };
  expect(await mirror.next(feed)).toEqual(point({ reset: true, inserted: [ann] }));
  await score('a', 2);
  expect(await mirror.next(feed)).toEqual(point({ updated: [{ ...ann, total: '7', games: '2' }] }));

  const ranks = app.subscribe('subscription { leaderboard { player_id } }');
  await ranks.next();
  await score('b', 9);
  expect(valueOf(await ranks.next())).toEqual([{ player_id: 'b' }, { player_id: 'a' }]);
  expect(
    await app.data('{ players_nearest(like: { id: "a" }, metric: COSINE, limit: 1) { node { name } } }'),
  ).toEqual({
    players_nearest: [{ node: { name: 'Bob' } }],
  });
});
