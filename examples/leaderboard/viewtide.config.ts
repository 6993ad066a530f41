import { defineConfig, sql } from 'viewtide';

export default defineConfig({
  tables: {
    players: {
      // Play style: attack, defence, speed and teamwork, each from 0 to 1.
      columns: { id: 'text', name: 'text not null', style: 'vector(4) not null' },
      primaryKey: ['id'],
      indexes: [{ columns: ['style'], using: 'hnsw', metric: 'cosine' }],
    },
    game_events: {
      columns: {
        player_id: 'text not null',
        score: 'int not null',
        at: 'timestamptz not null default now()',
      },
      indexes: [{ columns: ['player_id'] }],
      appendOnly: true,
    },
  },

  views: {
    leaderboard: {
      query: sql`
        SELECT player_id, SUM(score) AS total, COUNT(*) AS games
        FROM game_events
        GROUP BY player_id
        ORDER BY total DESC, player_id
        LIMIT 10
      `,
      key: ['player_id'],
    },
  },

  relations: {
    leaderboard: { links: { player: { to: 'players', on: { player_id: 'id' } } } },
    game_events: { links: { player: { to: 'players', on: { player_id: 'id' } } } },
  },

  server: { graphiql: true },
});
