/* eslint-disable */
import type { TypedDocumentNode as DocumentNode } from '@graphql-typed-document-node/core';
export type Maybe<T> = T | null;
export type InputMaybe<T> = T | null | undefined;
export type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
export type MakeOptional<T, K extends keyof T> = Omit<T, K> & { [SubKey in K]?: Maybe<T[SubKey]> };
export type MakeMaybe<T, K extends keyof T> = Omit<T, K> & { [SubKey in K]: Maybe<T[SubKey]> };
export type MakeEmpty<T extends { [key: string]: unknown }, K extends keyof T> = { [_ in K]?: never };
export type Incremental<T> = T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
/** All built-in and custom scalars, mapped to their actual values */
export type Scalars = {
  ID: { input: string; output: string; }
  String: { input: string; output: string; }
  Boolean: { input: boolean; output: boolean; }
  Int: { input: number; output: number; }
  Float: { input: number; output: number; }
  /** A 64-bit integer, as an exact string. Input may also be a number. */
  bigint: { input: string | number; output: string; }
  /** A decimal number, as an exact string. Input may also be a number. */
  numeric: { input: string | number; output: string; }
  /** An instant in ISO 8601, in UTC: "2026-03-08T02:30:00.123456Z". */
  timestamptz: { input: string; output: string; }
  /** A list of numbers. */
  vector: { input: number[]; output: number[]; }
};

/** Every condition given must hold. */
export type Int_Comparison_Exp = {
  _eq?: InputMaybe<Scalars['Int']['input']>;
  _gt?: InputMaybe<Scalars['Int']['input']>;
  _gte?: InputMaybe<Scalars['Int']['input']>;
  _in?: InputMaybe<Array<Scalars['Int']['input']>>;
  _is_null?: InputMaybe<Scalars['Boolean']['input']>;
  _lt?: InputMaybe<Scalars['Int']['input']>;
  _lte?: InputMaybe<Scalars['Int']['input']>;
  _neq?: InputMaybe<Scalars['Int']['input']>;
  _nin?: InputMaybe<Array<Scalars['Int']['input']>>;
};

export type Mutation = {
  __typename?: 'Mutation';
  delete_players?: Maybe<Players_Mutation_Response>;
  delete_players_by_pk?: Maybe<Players>;
  insert_game_events?: Maybe<Game_Events_Mutation_Response>;
  insert_game_events_one?: Maybe<Game_Events>;
  insert_players?: Maybe<Players_Mutation_Response>;
  insert_players_one?: Maybe<Players>;
  update_players?: Maybe<Players_Mutation_Response>;
  update_players_by_pk?: Maybe<Players>;
  /** Runs the updates in order. */
  update_players_many?: Maybe<Array<Maybe<Players_Mutation_Response>>>;
};


export type MutationDelete_PlayersArgs = {
  where: Players_Bool_Exp;
};


export type MutationDelete_Players_By_PkArgs = {
  id: Scalars['String']['input'];
};


export type MutationInsert_Game_EventsArgs = {
  objects: Array<Game_Events_Insert_Input>;
};


export type MutationInsert_Game_Events_OneArgs = {
  object: Game_Events_Insert_Input;
};


export type MutationInsert_PlayersArgs = {
  objects: Array<Players_Insert_Input>;
  on_conflict?: InputMaybe<Players_On_Conflict>;
};


export type MutationInsert_Players_OneArgs = {
  object: Players_Insert_Input;
  on_conflict?: InputMaybe<Players_On_Conflict>;
};


export type MutationUpdate_PlayersArgs = {
  _set?: InputMaybe<Players_Set_Input>;
  where: Players_Bool_Exp;
};


export type MutationUpdate_Players_By_PkArgs = {
  _set?: InputMaybe<Players_Set_Input>;
  pk_columns: Players_Pk_Columns_Input;
};


export type MutationUpdate_Players_ManyArgs = {
  updates: Array<Players_Updates>;
};

export type PageInfo = {
  __typename?: 'PageInfo';
  endCursor?: Maybe<Scalars['String']['output']>;
  hasNextPage: Scalars['Boolean']['output'];
  hasPreviousPage: Scalars['Boolean']['output'];
  startCursor?: Maybe<Scalars['String']['output']>;
};

export type Query = {
  __typename?: 'Query';
  game_events: Array<Game_Events>;
  game_events_aggregate: Game_Events_Aggregate;
  leaderboard: Array<Leaderboard>;
  leaderboard_aggregate: Leaderboard_Aggregate;
  leaderboard_by_pk?: Maybe<Leaderboard>;
  /** Pages through "leaderboard" by cursor. */
  leaderboard_connection: Leaderboard_Connection;
  players: Array<Players>;
  players_aggregate: Players_Aggregate;
  players_by_pk?: Maybe<Players>;
  /** Pages through "players" by cursor. */
  players_connection: Players_Connection;
  /** The rows of "players" that are nearest to a vector, nearest first. */
  players_nearest: Array<Players_Neighbor>;
};


export type QueryGame_EventsArgs = {
  distinct_on?: InputMaybe<Array<Game_Events_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Game_Events_Order_By>>;
  where?: InputMaybe<Game_Events_Bool_Exp>;
};


export type QueryGame_Events_AggregateArgs = {
  distinct_on?: InputMaybe<Array<Game_Events_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Game_Events_Order_By>>;
  where?: InputMaybe<Game_Events_Bool_Exp>;
};


export type QueryLeaderboardArgs = {
  distinct_on?: InputMaybe<Array<Leaderboard_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Leaderboard_Order_By>>;
  where?: InputMaybe<Leaderboard_Bool_Exp>;
};


export type QueryLeaderboard_AggregateArgs = {
  distinct_on?: InputMaybe<Array<Leaderboard_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Leaderboard_Order_By>>;
  where?: InputMaybe<Leaderboard_Bool_Exp>;
};


export type QueryLeaderboard_By_PkArgs = {
  player_id: Scalars['String']['input'];
};


export type QueryLeaderboard_ConnectionArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  before?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  last?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Leaderboard_Order_By>>;
  where?: InputMaybe<Leaderboard_Bool_Exp>;
};


export type QueryPlayersArgs = {
  distinct_on?: InputMaybe<Array<Players_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Players_Order_By>>;
  where?: InputMaybe<Players_Bool_Exp>;
};


export type QueryPlayers_AggregateArgs = {
  distinct_on?: InputMaybe<Array<Players_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Players_Order_By>>;
  where?: InputMaybe<Players_Bool_Exp>;
};


export type QueryPlayers_By_PkArgs = {
  id: Scalars['String']['input'];
};


export type QueryPlayers_ConnectionArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  before?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  last?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Players_Order_By>>;
  where?: InputMaybe<Players_Bool_Exp>;
};


export type QueryPlayers_NearestArgs = {
  column?: InputMaybe<Players_Vector_Column>;
  hint?: InputMaybe<Vector_Hint>;
  like?: InputMaybe<Players_Pk_Columns_Input>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  max_distance?: InputMaybe<Scalars['Float']['input']>;
  metric?: InputMaybe<Vector_Metric>;
  vector?: InputMaybe<Scalars['vector']['input']>;
  where?: InputMaybe<Players_Bool_Exp>;
};

/** Every condition given must hold. */
export type String_Comparison_Exp = {
  _eq?: InputMaybe<Scalars['String']['input']>;
  _gt?: InputMaybe<Scalars['String']['input']>;
  _gte?: InputMaybe<Scalars['String']['input']>;
  _ilike?: InputMaybe<Scalars['String']['input']>;
  _in?: InputMaybe<Array<Scalars['String']['input']>>;
  _iregex?: InputMaybe<Scalars['String']['input']>;
  _is_null?: InputMaybe<Scalars['Boolean']['input']>;
  _like?: InputMaybe<Scalars['String']['input']>;
  _lt?: InputMaybe<Scalars['String']['input']>;
  _lte?: InputMaybe<Scalars['String']['input']>;
  _neq?: InputMaybe<Scalars['String']['input']>;
  _nilike?: InputMaybe<Scalars['String']['input']>;
  _nin?: InputMaybe<Array<Scalars['String']['input']>>;
  _nlike?: InputMaybe<Scalars['String']['input']>;
  _regex?: InputMaybe<Scalars['String']['input']>;
};

export type Subscription = {
  __typename?: 'Subscription';
  game_events: Array<Game_Events>;
  game_events_aggregate: Game_Events_Aggregate;
  /** Streams the changes to "game_events". */
  game_events_changes: Game_Events_Changes_Batch;
  leaderboard: Array<Leaderboard>;
  leaderboard_aggregate: Leaderboard_Aggregate;
  leaderboard_by_pk?: Maybe<Leaderboard>;
  /** Streams the changes to "leaderboard". */
  leaderboard_changes: Leaderboard_Changes_Batch;
  players: Array<Players>;
  players_aggregate: Players_Aggregate;
  players_by_pk?: Maybe<Players>;
  /** Streams the changes to "players". */
  players_changes: Players_Changes_Batch;
  /** The rows of "players" that are nearest to a vector, nearest first. */
  players_nearest: Array<Players_Neighbor>;
};


export type SubscriptionGame_EventsArgs = {
  distinct_on?: InputMaybe<Array<Game_Events_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Game_Events_Order_By>>;
  where?: InputMaybe<Game_Events_Bool_Exp>;
};


export type SubscriptionGame_Events_AggregateArgs = {
  distinct_on?: InputMaybe<Array<Game_Events_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Game_Events_Order_By>>;
  where?: InputMaybe<Game_Events_Bool_Exp>;
};


export type SubscriptionGame_Events_ChangesArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  snapshot?: InputMaybe<Scalars['Boolean']['input']>;
  where?: InputMaybe<Game_Events_Bool_Exp>;
};


export type SubscriptionLeaderboardArgs = {
  distinct_on?: InputMaybe<Array<Leaderboard_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Leaderboard_Order_By>>;
  where?: InputMaybe<Leaderboard_Bool_Exp>;
};


export type SubscriptionLeaderboard_AggregateArgs = {
  distinct_on?: InputMaybe<Array<Leaderboard_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Leaderboard_Order_By>>;
  where?: InputMaybe<Leaderboard_Bool_Exp>;
};


export type SubscriptionLeaderboard_By_PkArgs = {
  player_id: Scalars['String']['input'];
};


export type SubscriptionLeaderboard_ChangesArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  snapshot?: InputMaybe<Scalars['Boolean']['input']>;
  where?: InputMaybe<Leaderboard_Bool_Exp>;
};


export type SubscriptionPlayersArgs = {
  distinct_on?: InputMaybe<Array<Players_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Players_Order_By>>;
  where?: InputMaybe<Players_Bool_Exp>;
};


export type SubscriptionPlayers_AggregateArgs = {
  distinct_on?: InputMaybe<Array<Players_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Players_Order_By>>;
  where?: InputMaybe<Players_Bool_Exp>;
};


export type SubscriptionPlayers_By_PkArgs = {
  id: Scalars['String']['input'];
};


export type SubscriptionPlayers_ChangesArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  snapshot?: InputMaybe<Scalars['Boolean']['input']>;
  where?: InputMaybe<Players_Bool_Exp>;
};


export type SubscriptionPlayers_NearestArgs = {
  column?: InputMaybe<Players_Vector_Column>;
  hint?: InputMaybe<Vector_Hint>;
  like?: InputMaybe<Players_Pk_Columns_Input>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  max_distance?: InputMaybe<Scalars['Float']['input']>;
  metric?: InputMaybe<Vector_Metric>;
  vector?: InputMaybe<Scalars['vector']['input']>;
  where?: InputMaybe<Players_Bool_Exp>;
};

/** Every condition given must hold. */
export type Bigint_Comparison_Exp = {
  _eq?: InputMaybe<Scalars['bigint']['input']>;
  _gt?: InputMaybe<Scalars['bigint']['input']>;
  _gte?: InputMaybe<Scalars['bigint']['input']>;
  _in?: InputMaybe<Array<Scalars['bigint']['input']>>;
  _is_null?: InputMaybe<Scalars['Boolean']['input']>;
  _lt?: InputMaybe<Scalars['bigint']['input']>;
  _lte?: InputMaybe<Scalars['bigint']['input']>;
  _neq?: InputMaybe<Scalars['bigint']['input']>;
  _nin?: InputMaybe<Array<Scalars['bigint']['input']>>;
};

export type Game_Events = {
  __typename?: 'game_events';
  at: Scalars['timestamptz']['output'];
  player?: Maybe<Players>;
  player_id: Scalars['String']['output'];
  score: Scalars['Int']['output'];
};

export type Game_Events_Aggregate = {
  __typename?: 'game_events_aggregate';
  aggregate?: Maybe<Game_Events_Aggregate_Fields>;
  nodes: Array<Game_Events>;
};

export type Game_Events_Aggregate_Fields = {
  __typename?: 'game_events_aggregate_fields';
  avg?: Maybe<Game_Events_Avg_Fields>;
  count: Scalars['Int']['output'];
  max?: Maybe<Game_Events_Max_Fields>;
  min?: Maybe<Game_Events_Min_Fields>;
  stddev?: Maybe<Game_Events_Stddev_Fields>;
  sum?: Maybe<Game_Events_Sum_Fields>;
  variance?: Maybe<Game_Events_Variance_Fields>;
};


export type Game_Events_Aggregate_FieldsCountArgs = {
  columns?: InputMaybe<Array<Game_Events_Select_Column>>;
  distinct?: InputMaybe<Scalars['Boolean']['input']>;
};

export type Game_Events_Avg_Fields = {
  __typename?: 'game_events_avg_fields';
  score?: Maybe<Scalars['Float']['output']>;
};

/** A filter on "game_events". Every condition given must hold. */
export type Game_Events_Bool_Exp = {
  _and?: InputMaybe<Array<Game_Events_Bool_Exp>>;
  _not?: InputMaybe<Game_Events_Bool_Exp>;
  _or?: InputMaybe<Array<Game_Events_Bool_Exp>>;
  at?: InputMaybe<Timestamptz_Comparison_Exp>;
  player?: InputMaybe<Players_Bool_Exp>;
  player_id?: InputMaybe<String_Comparison_Exp>;
  score?: InputMaybe<Int_Comparison_Exp>;
};

export type Game_Events_Changes_Batch = {
  __typename?: 'game_events_changes_batch';
  /** Ends a consistent point, from which `after` resumes. Null while more follows. */
  cursor?: Maybe<Scalars['String']['output']>;
  /** The old rows. */
  deleted: Array<Game_Events>;
  inserted: Array<Game_Events>;
  /** Drop what you hold: a snapshot follows as `inserted`. */
  reset: Scalars['Boolean']['output'];
  /** The new rows. */
  updated: Array<Game_Events>;
};

/** A column that is left out takes its default. */
export type Game_Events_Insert_Input = {
  at?: InputMaybe<Scalars['timestamptz']['input']>;
  player?: InputMaybe<Players_Obj_Rel_Insert_Input>;
  player_id?: InputMaybe<Scalars['String']['input']>;
  score?: InputMaybe<Scalars['Int']['input']>;
};

export type Game_Events_Max_Fields = {
  __typename?: 'game_events_max_fields';
  at?: Maybe<Scalars['timestamptz']['output']>;
  player_id?: Maybe<Scalars['String']['output']>;
  score?: Maybe<Scalars['Int']['output']>;
};

export type Game_Events_Min_Fields = {
  __typename?: 'game_events_min_fields';
  at?: Maybe<Scalars['timestamptz']['output']>;
  player_id?: Maybe<Scalars['String']['output']>;
  score?: Maybe<Scalars['Int']['output']>;
};

export type Game_Events_Mutation_Response = {
  __typename?: 'game_events_mutation_response';
  /** Rows written, nested ones included. */
  affected_rows: Scalars['Int']['output'];
  /** The written rows that the caller may select. */
  returning: Array<Game_Events>;
};

export type Game_Events_Order_By = {
  at?: InputMaybe<Order_By>;
  player?: InputMaybe<Players_Order_By>;
  player_id?: InputMaybe<Order_By>;
  score?: InputMaybe<Order_By>;
};

export type Game_Events_Select_Column =
  | 'at'
  | 'player_id'
  | 'score';

export type Game_Events_Stddev_Fields = {
  __typename?: 'game_events_stddev_fields';
  score?: Maybe<Scalars['Float']['output']>;
};

export type Game_Events_Sum_Fields = {
  __typename?: 'game_events_sum_fields';
  score?: Maybe<Scalars['Float']['output']>;
};

export type Game_Events_Variance_Fields = {
  __typename?: 'game_events_variance_fields';
  score?: Maybe<Scalars['Float']['output']>;
};

export type Leaderboard = {
  __typename?: 'leaderboard';
  games?: Maybe<Scalars['bigint']['output']>;
  player?: Maybe<Players>;
  player_id?: Maybe<Scalars['String']['output']>;
  total?: Maybe<Scalars['bigint']['output']>;
};

export type Leaderboard_Aggregate = {
  __typename?: 'leaderboard_aggregate';
  aggregate?: Maybe<Leaderboard_Aggregate_Fields>;
  nodes: Array<Leaderboard>;
};

export type Leaderboard_Aggregate_Fields = {
  __typename?: 'leaderboard_aggregate_fields';
  avg?: Maybe<Leaderboard_Avg_Fields>;
  count: Scalars['Int']['output'];
  max?: Maybe<Leaderboard_Max_Fields>;
  min?: Maybe<Leaderboard_Min_Fields>;
  stddev?: Maybe<Leaderboard_Stddev_Fields>;
  sum?: Maybe<Leaderboard_Sum_Fields>;
  variance?: Maybe<Leaderboard_Variance_Fields>;
};


export type Leaderboard_Aggregate_FieldsCountArgs = {
  columns?: InputMaybe<Array<Leaderboard_Select_Column>>;
  distinct?: InputMaybe<Scalars['Boolean']['input']>;
};

export type Leaderboard_Avg_Fields = {
  __typename?: 'leaderboard_avg_fields';
  games?: Maybe<Scalars['numeric']['output']>;
  total?: Maybe<Scalars['numeric']['output']>;
};

/** A filter on "leaderboard". Every condition given must hold. */
export type Leaderboard_Bool_Exp = {
  _and?: InputMaybe<Array<Leaderboard_Bool_Exp>>;
  _not?: InputMaybe<Leaderboard_Bool_Exp>;
  _or?: InputMaybe<Array<Leaderboard_Bool_Exp>>;
  games?: InputMaybe<Bigint_Comparison_Exp>;
  player?: InputMaybe<Players_Bool_Exp>;
  player_id?: InputMaybe<String_Comparison_Exp>;
  total?: InputMaybe<Bigint_Comparison_Exp>;
};

export type Leaderboard_Changes_Batch = {
  __typename?: 'leaderboard_changes_batch';
  /** Ends a consistent point, from which `after` resumes. Null while more follows. */
  cursor?: Maybe<Scalars['String']['output']>;
  /** The old rows. */
  deleted: Array<Leaderboard>;
  inserted: Array<Leaderboard>;
  /** Drop what you hold: a snapshot follows as `inserted`. */
  reset: Scalars['Boolean']['output'];
  /** The new rows. */
  updated: Array<Leaderboard>;
};

export type Leaderboard_Connection = {
  __typename?: 'leaderboard_connection';
  edges: Array<Leaderboard_Edge>;
  pageInfo: PageInfo;
  /** The rows of all pages. */
  totalCount: Scalars['Int']['output'];
};

export type Leaderboard_Edge = {
  __typename?: 'leaderboard_edge';
  cursor: Scalars['String']['output'];
  node: Leaderboard;
};

export type Leaderboard_Max_Fields = {
  __typename?: 'leaderboard_max_fields';
  games?: Maybe<Scalars['bigint']['output']>;
  player_id?: Maybe<Scalars['String']['output']>;
  total?: Maybe<Scalars['bigint']['output']>;
};

export type Leaderboard_Min_Fields = {
  __typename?: 'leaderboard_min_fields';
  games?: Maybe<Scalars['bigint']['output']>;
  player_id?: Maybe<Scalars['String']['output']>;
  total?: Maybe<Scalars['bigint']['output']>;
};

export type Leaderboard_Order_By = {
  games?: InputMaybe<Order_By>;
  player?: InputMaybe<Players_Order_By>;
  player_id?: InputMaybe<Order_By>;
  total?: InputMaybe<Order_By>;
};

export type Leaderboard_Select_Column =
  | 'games'
  | 'player_id'
  | 'total';

export type Leaderboard_Stddev_Fields = {
  __typename?: 'leaderboard_stddev_fields';
  games?: Maybe<Scalars['numeric']['output']>;
  total?: Maybe<Scalars['numeric']['output']>;
};

export type Leaderboard_Sum_Fields = {
  __typename?: 'leaderboard_sum_fields';
  games?: Maybe<Scalars['bigint']['output']>;
  total?: Maybe<Scalars['bigint']['output']>;
};

export type Leaderboard_Variance_Fields = {
  __typename?: 'leaderboard_variance_fields';
  games?: Maybe<Scalars['numeric']['output']>;
  total?: Maybe<Scalars['numeric']['output']>;
};

/** A direction to sort in. Nulls count as greatest unless it says otherwise. */
export type Order_By =
  | 'asc'
  | 'asc_nulls_first'
  | 'asc_nulls_last'
  | 'desc'
  | 'desc_nulls_first'
  | 'desc_nulls_last';

export type Players = {
  __typename?: 'players';
  id: Scalars['String']['output'];
  name: Scalars['String']['output'];
  style: Scalars['vector']['output'];
};

export type Players_Aggregate = {
  __typename?: 'players_aggregate';
  aggregate?: Maybe<Players_Aggregate_Fields>;
  nodes: Array<Players>;
};

export type Players_Aggregate_Fields = {
  __typename?: 'players_aggregate_fields';
  count: Scalars['Int']['output'];
  max?: Maybe<Players_Max_Fields>;
  min?: Maybe<Players_Min_Fields>;
};


export type Players_Aggregate_FieldsCountArgs = {
  columns?: InputMaybe<Array<Players_Select_Column>>;
  distinct?: InputMaybe<Scalars['Boolean']['input']>;
};

/** A filter on "players". Every condition given must hold. */
export type Players_Bool_Exp = {
  _and?: InputMaybe<Array<Players_Bool_Exp>>;
  _not?: InputMaybe<Players_Bool_Exp>;
  _or?: InputMaybe<Array<Players_Bool_Exp>>;
  id?: InputMaybe<String_Comparison_Exp>;
  name?: InputMaybe<String_Comparison_Exp>;
  style?: InputMaybe<Vector_Comparison_Exp>;
};

export type Players_Changes_Batch = {
  __typename?: 'players_changes_batch';
  /** Ends a consistent point, from which `after` resumes. Null while more follows. */
  cursor?: Maybe<Scalars['String']['output']>;
  /** The old rows. */
  deleted: Array<Players>;
  inserted: Array<Players>;
  /** Drop what you hold: a snapshot follows as `inserted`. */
  reset: Scalars['Boolean']['output'];
  /** The new rows. */
  updated: Array<Players>;
};

export type Players_Connection = {
  __typename?: 'players_connection';
  edges: Array<Players_Edge>;
  pageInfo: PageInfo;
  /** The rows of all pages. */
  totalCount: Scalars['Int']['output'];
};

export type Players_Constraint =
  | 'players_pkey';

export type Players_Edge = {
  __typename?: 'players_edge';
  cursor: Scalars['String']['output'];
  node: Players;
};

/** A column that is left out takes its default. */
export type Players_Insert_Input = {
  id?: InputMaybe<Scalars['String']['input']>;
  name?: InputMaybe<Scalars['String']['input']>;
  style?: InputMaybe<Scalars['vector']['input']>;
};

export type Players_Max_Fields = {
  __typename?: 'players_max_fields';
  id?: Maybe<Scalars['String']['output']>;
  name?: Maybe<Scalars['String']['output']>;
};

export type Players_Min_Fields = {
  __typename?: 'players_min_fields';
  id?: Maybe<Scalars['String']['output']>;
  name?: Maybe<Scalars['String']['output']>;
};

export type Players_Mutation_Response = {
  __typename?: 'players_mutation_response';
  /** Rows written, nested ones included. */
  affected_rows: Scalars['Int']['output'];
  /** The written rows that the caller may select. */
  returning: Array<Players>;
};

export type Players_Neighbor = {
  __typename?: 'players_neighbor';
  distance: Scalars['Float']['output'];
  /** The index that served the search; null for a scan. */
  index?: Maybe<Scalars['String']['output']>;
  node: Players;
};

export type Players_Obj_Rel_Insert_Input = {
  data: Players_Insert_Input;
  on_conflict?: InputMaybe<Players_On_Conflict>;
};

export type Players_On_Conflict = {
  constraint: Players_Constraint;
  /** Taken from the new row. With none, the stored row is left alone. */
  update_columns?: Array<Players_Update_Column>;
  /** The stored row is updated only where this holds. */
  where?: InputMaybe<Players_Bool_Exp>;
};

export type Players_Order_By = {
  id?: InputMaybe<Order_By>;
  name?: InputMaybe<Order_By>;
  style?: InputMaybe<Order_By>;
};

export type Players_Pk_Columns_Input = {
  id: Scalars['String']['input'];
};

export type Players_Select_Column =
  | 'id'
  | 'name'
  | 'style';

export type Players_Set_Input = {
  id?: InputMaybe<Scalars['String']['input']>;
  name?: InputMaybe<Scalars['String']['input']>;
  style?: InputMaybe<Scalars['vector']['input']>;
};

export type Players_Update_Column =
  | 'id'
  | 'name'
  | 'style';

export type Players_Updates = {
  _set?: InputMaybe<Players_Set_Input>;
  where: Players_Bool_Exp;
};

export type Players_Vector_Column =
  | 'style';

/** Every condition given must hold. */
export type Timestamptz_Comparison_Exp = {
  _eq?: InputMaybe<Scalars['timestamptz']['input']>;
  _gt?: InputMaybe<Scalars['timestamptz']['input']>;
  _gte?: InputMaybe<Scalars['timestamptz']['input']>;
  _in?: InputMaybe<Array<Scalars['timestamptz']['input']>>;
  _is_null?: InputMaybe<Scalars['Boolean']['input']>;
  _lt?: InputMaybe<Scalars['timestamptz']['input']>;
  _lte?: InputMaybe<Scalars['timestamptz']['input']>;
  _neq?: InputMaybe<Scalars['timestamptz']['input']>;
  _nin?: InputMaybe<Array<Scalars['timestamptz']['input']>>;
};

/** Every condition given must hold. */
export type Vector_Comparison_Exp = {
  _eq?: InputMaybe<Scalars['vector']['input']>;
  _gt?: InputMaybe<Scalars['vector']['input']>;
  _gte?: InputMaybe<Scalars['vector']['input']>;
  _in?: InputMaybe<Array<Scalars['vector']['input']>>;
  _is_null?: InputMaybe<Scalars['Boolean']['input']>;
  _lt?: InputMaybe<Scalars['vector']['input']>;
  _lte?: InputMaybe<Scalars['vector']['input']>;
  _neq?: InputMaybe<Scalars['vector']['input']>;
  _nin?: InputMaybe<Array<Scalars['vector']['input']>>;
};

export type Vector_Hint = {
  /** Candidates that an HNSW search keeps. */
  ef_search?: InputMaybe<Scalars['Int']['input']>;
  index?: InputMaybe<Vector_Index_Hint>;
  /** Lists that an IVFFlat search visits. */
  probes?: InputMaybe<Scalars['Int']['input']>;
};

export type Vector_Index_Hint =
  /** Use an index where one fits. */
  | 'AUTO'
  /** Never use an approximate index. */
  | 'EXACT'
  /** Fail with INDEX_UNAVAILABLE where no index can serve the search. */
  | 'REQUIRE';

/** How distance is measured. */
export type Vector_Metric =
  /** Cosine distance, <=>. */
  | 'COSINE'
  /** The inner product, negated, <#>. */
  | 'INNER_PRODUCT'
  /** Taxicab distance, <+>. */
  | 'L1'
  /** Euclidean distance, <->. */
  | 'L2';

export type StandingFragment = { __typename?: 'leaderboard', player_id?: string | null, total?: string | null, games?: string | null, player?: { __typename?: 'players', name: string } | null };

export type StandingsSubscriptionVariables = Exact<{
  after?: InputMaybe<Scalars['String']['input']>;
}>;


export type StandingsSubscription = { __typename?: 'Subscription', leaderboard_changes: { __typename?: 'leaderboard_changes_batch', reset: boolean, cursor?: string | null, inserted: Array<{ __typename?: 'leaderboard', player_id?: string | null, total?: string | null, games?: string | null, player?: { __typename?: 'players', name: string } | null }>, updated: Array<{ __typename?: 'leaderboard', player_id?: string | null, total?: string | null, games?: string | null, player?: { __typename?: 'players', name: string } | null }>, deleted: Array<{ __typename?: 'leaderboard', player_id?: string | null }> } };

export type PlayerSubscriptionVariables = Exact<{
  id: Scalars['String']['input'];
}>;


export type PlayerSubscription = { __typename?: 'Subscription', player?: { __typename?: 'players', id: string, name: string, style: number[] } | null };

export type SimilarPlayersSubscriptionVariables = Exact<{
  id: Scalars['String']['input'];
}>;


export type SimilarPlayersSubscription = { __typename?: 'Subscription', similar: Array<{ __typename?: 'players_neighbor', distance: number, node: { __typename?: 'players', id: string, name: string } }> };

export type ScoreMutationVariables = Exact<{
  id: Scalars['String']['input'];
  score: Scalars['Int']['input'];
}>;


export type ScoreMutation = { __typename?: 'Mutation', insert_game_events_one?: { __typename?: 'game_events', score: number } | null };

export const StandingFragmentDoc = {"kind":"Document","definitions":[{"kind":"FragmentDefinition","name":{"kind":"Name","value":"Standing"},"typeCondition":{"kind":"NamedType","name":{"kind":"Name","value":"leaderboard"}},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"player_id"}},{"kind":"Field","name":{"kind":"Name","value":"total"}},{"kind":"Field","name":{"kind":"Name","value":"games"}},{"kind":"Field","name":{"kind":"Name","value":"player"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"name"}}]}}]}}]} as unknown as DocumentNode<StandingFragment, unknown>;
export const StandingsDocument = {"kind":"Document","definitions":[{"kind":"OperationDefinition","operation":"subscription","name":{"kind":"Name","value":"Standings"},"variableDefinitions":[{"kind":"VariableDefinition","variable":{"kind":"Variable","name":{"kind":"Name","value":"after"}},"type":{"kind":"NamedType","name":{"kind":"Name","value":"String"}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"leaderboard_changes"},"arguments":[{"kind":"Argument","name":{"kind":"Name","value":"after"},"value":{"kind":"Variable","name":{"kind":"Name","value":"after"}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"reset"}},{"kind":"Field","name":{"kind":"Name","value":"cursor"}},{"kind":"Field","name":{"kind":"Name","value":"inserted"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"FragmentSpread","name":{"kind":"Name","value":"Standing"}}]}},{"kind":"Field","name":{"kind":"Name","value":"updated"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"FragmentSpread","name":{"kind":"Name","value":"Standing"}}]}},{"kind":"Field","name":{"kind":"Name","value":"deleted"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"player_id"}}]}}]}}]}},{"kind":"FragmentDefinition","name":{"kind":"Name","value":"Standing"},"typeCondition":{"kind":"NamedType","name":{"kind":"Name","value":"leaderboard"}},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"player_id"}},{"kind":"Field","name":{"kind":"Name","value":"total"}},{"kind":"Field","name":{"kind":"Name","value":"games"}},{"kind":"Field","name":{"kind":"Name","value":"player"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"name"}}]}}]}}]} as unknown as DocumentNode<StandingsSubscription, StandingsSubscriptionVariables>;
export const PlayerDocument = {"kind":"Document","definitions":[{"kind":"OperationDefinition","operation":"subscription","name":{"kind":"Name","value":"Player"},"variableDefinitions":[{"kind":"VariableDefinition","variable":{"kind":"Variable","name":{"kind":"Name","value":"id"}},"type":{"kind":"NonNullType","type":{"kind":"NamedType","name":{"kind":"Name","value":"String"}}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","alias":{"kind":"Name","value":"player"},"name":{"kind":"Name","value":"players_by_pk"},"arguments":[{"kind":"Argument","name":{"kind":"Name","value":"id"},"value":{"kind":"Variable","name":{"kind":"Name","value":"id"}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"id"}},{"kind":"Field","name":{"kind":"Name","value":"name"}},{"kind":"Field","name":{"kind":"Name","value":"style"}}]}}]}}]} as unknown as DocumentNode<PlayerSubscription, PlayerSubscriptionVariables>;
export const SimilarPlayersDocument = {"kind":"Document","definitions":[{"kind":"OperationDefinition","operation":"subscription","name":{"kind":"Name","value":"SimilarPlayers"},"variableDefinitions":[{"kind":"VariableDefinition","variable":{"kind":"Variable","name":{"kind":"Name","value":"id"}},"type":{"kind":"NonNullType","type":{"kind":"NamedType","name":{"kind":"Name","value":"String"}}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","alias":{"kind":"Name","value":"similar"},"name":{"kind":"Name","value":"players_nearest"},"arguments":[{"kind":"Argument","name":{"kind":"Name","value":"like"},"value":{"kind":"ObjectValue","fields":[{"kind":"ObjectField","name":{"kind":"Name","value":"id"},"value":{"kind":"Variable","name":{"kind":"Name","value":"id"}}}]}},{"kind":"Argument","name":{"kind":"Name","value":"metric"},"value":{"kind":"EnumValue","value":"COSINE"}},{"kind":"Argument","name":{"kind":"Name","value":"limit"},"value":{"kind":"IntValue","value":"4"}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"distance"}},{"kind":"Field","name":{"kind":"Name","value":"node"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"id"}},{"kind":"Field","name":{"kind":"Name","value":"name"}}]}}]}}]}}]} as unknown as DocumentNode<SimilarPlayersSubscription, SimilarPlayersSubscriptionVariables>;
export const ScoreDocument = {"kind":"Document","definitions":[{"kind":"OperationDefinition","operation":"mutation","name":{"kind":"Name","value":"Score"},"variableDefinitions":[{"kind":"VariableDefinition","variable":{"kind":"Variable","name":{"kind":"Name","value":"id"}},"type":{"kind":"NonNullType","type":{"kind":"NamedType","name":{"kind":"Name","value":"String"}}}},{"kind":"VariableDefinition","variable":{"kind":"Variable","name":{"kind":"Name","value":"score"}},"type":{"kind":"NonNullType","type":{"kind":"NamedType","name":{"kind":"Name","value":"Int"}}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"insert_game_events_one"},"arguments":[{"kind":"Argument","name":{"kind":"Name","value":"object"},"value":{"kind":"ObjectValue","fields":[{"kind":"ObjectField","name":{"kind":"Name","value":"player_id"},"value":{"kind":"Variable","name":{"kind":"Name","value":"id"}}},{"kind":"ObjectField","name":{"kind":"Name","value":"score"},"value":{"kind":"Variable","name":{"kind":"Name","value":"score"}}}]}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"score"}}]}}]}}]} as unknown as DocumentNode<ScoreMutation, ScoreMutationVariables>;