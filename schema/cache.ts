// Written by `viewtide generate`. Do not edit.

type Row = Readonly<Record<string, unknown>>;

// A row that was selected without its whole key stays inside its parent.
const hasKey = (row: Row, key: string[]): boolean => key.every((field) => row[field] != null);

const apolloKey = (...key: string[]) => ({ keyFields: (row: Row) => hasKey(row, key) && key });

const urqlKey =
  (...key: string[]) =>
  (row: Row): string | null => {
    if (!hasKey(row, key)) return null;
    const values = key.map((field) => row[field]);
    return values.length === 1 && typeof values[0] !== 'object' ? String(values[0]) : JSON.stringify(values);
  };

/** Apollo Client: `new InMemoryCache({ typePolicies })` */
export const typePolicies = {
  PageInfo: { keyFields: false },
  game_events: { keyFields: false },
  game_events_aggregate: { keyFields: false, merge: true },
  game_events_aggregate_fields: { keyFields: false, merge: true },
  game_events_avg_fields: { keyFields: false, merge: true },
  game_events_changes_batch: { keyFields: false },
  game_events_max_fields: { keyFields: false, merge: true },
  game_events_min_fields: { keyFields: false, merge: true },
  game_events_mutation_response: { keyFields: false },
  game_events_stddev_fields: { keyFields: false, merge: true },
  game_events_sum_fields: { keyFields: false, merge: true },
  game_events_variance_fields: { keyFields: false, merge: true },
  leaderboard: apolloKey('player_id'),
  leaderboard_aggregate: { keyFields: false, merge: true },
  leaderboard_aggregate_fields: { keyFields: false, merge: true },
  leaderboard_avg_fields: { keyFields: false, merge: true },
  leaderboard_changes_batch: { keyFields: false },
  leaderboard_connection: { keyFields: false, merge: true },
  leaderboard_edge: { keyFields: false },
  leaderboard_max_fields: { keyFields: false, merge: true },
  leaderboard_min_fields: { keyFields: false, merge: true },
  leaderboard_stddev_fields: { keyFields: false, merge: true },
  leaderboard_sum_fields: { keyFields: false, merge: true },
  leaderboard_variance_fields: { keyFields: false, merge: true },
  players: apolloKey('id'),
  players_aggregate: { keyFields: false, merge: true },
  players_aggregate_fields: { keyFields: false, merge: true },
  players_changes_batch: { keyFields: false },
  players_connection: { keyFields: false, merge: true },
  players_edge: { keyFields: false },
  players_max_fields: { keyFields: false, merge: true },
  players_min_fields: { keyFields: false, merge: true },
  players_mutation_response: { keyFields: false },
  players_neighbor: { keyFields: false },
} as const;

/** urql Graphcache: `cacheExchange({ keys })` */
export const keys = {
  PageInfo: () => null,
  game_events: () => null,
  game_events_aggregate: () => null,
  game_events_aggregate_fields: () => null,
  game_events_avg_fields: () => null,
  game_events_changes_batch: () => null,
  game_events_max_fields: () => null,
  game_events_min_fields: () => null,
  game_events_mutation_response: () => null,
  game_events_stddev_fields: () => null,
  game_events_sum_fields: () => null,
  game_events_variance_fields: () => null,
  leaderboard: urqlKey('player_id'),
  leaderboard_aggregate: () => null,
  leaderboard_aggregate_fields: () => null,
  leaderboard_avg_fields: () => null,
  leaderboard_changes_batch: () => null,
  leaderboard_connection: () => null,
  leaderboard_edge: () => null,
  leaderboard_max_fields: () => null,
  leaderboard_min_fields: () => null,
  leaderboard_stddev_fields: () => null,
  leaderboard_sum_fields: () => null,
  leaderboard_variance_fields: () => null,
  players: urqlKey('id'),
  players_aggregate: () => null,
  players_aggregate_fields: () => null,
  players_changes_batch: () => null,
  players_connection: () => null,
  players_edge: () => null,
  players_max_fields: () => null,
  players_min_fields: () => null,
  players_mutation_response: () => null,
  players_neighbor: () => null,
};
