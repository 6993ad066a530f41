import { afterAll, afterEach, beforeAll, describe } from 'vitest';
import { serveDatabase, type TestApp } from '../support/app.js';
import type { Target } from '../support/targets.js';
import { changeStreams } from './change-streams.js';
import { liveQueries } from './live-queries.js';
import { queries } from './queries.js';
import { vectors } from './vectors.js';
import { configFor, type World } from './world.js';

/** What every engine must do, through real HTTP and sockets. Each test keeps to rows of its own team. */
export function behaviourSuite(target: Target) {
  describe(`on ${target.name}`, () => {
    let teams = 0;
    const config = configFor(target);
    const world: World = {
      target,
      app: undefined as unknown as TestApp,
      newTeam: () => ({ team: `team ${++teams}`, id: teams * 100_000 }),
      async restart() {
        const { database } = world.app;
        await world.app.stop();
        world.app = await serveDatabase(database, { config });
      },
    };
    beforeAll(async () => {
      world.app = await serveDatabase(await target.create(), { config });
    });
    afterEach(() => world.app.closeSockets());
    afterAll(async () => {
      await world.app.stop();
      await world.app.database.drop();
    });

    describe('queries and mutations', () => {
      queries(world);
    });
    describe('live queries', () => {
      liveQueries(world);
    });
    describe('change streams', () => {
      changeStreams(world);
    });
    if (target.vectors)
      describe('nearest neighbours', () => {
        vectors(world);
      });
  });
}
