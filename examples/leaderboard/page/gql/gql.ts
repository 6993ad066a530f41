/* eslint-disable */
import * as types from './graphql';
import type { TypedDocumentNode as DocumentNode } from '@graphql-typed-document-node/core';

/**
 * Map of all GraphQL operations in the project.
 *
 * This map has several performance disadvantages:
 * 1. It is not tree-shakeable, so it will include all operations in the project.
 * 2. It is not minifiable, so the string of a GraphQL query will be multiple times inside the bundle.
 * 3. It does not support dead code elimination, so it will add unused operations.
 *
 * Therefore it is highly recommended to use the babel or swc plugin for production.
 * Learn more about it here: https://the-guild.dev/graphql/codegen/plugins/presets/preset-client#reducing-bundle-size
 */
type Documents = {
    "\n  fragment Standing on leaderboard {\n    player_id\n    total\n    games\n    player {\n      name\n    }\n  }\n": typeof types.StandingFragmentDoc,
    "\n  subscription Standings($after: String) {\n    leaderboard_changes(after: $after) {\n      reset\n      cursor\n      inserted {\n        ...Standing\n      }\n      updated {\n        ...Standing\n      }\n      deleted {\n        player_id\n      }\n    }\n  }\n": typeof types.StandingsDocument,
    "\n  subscription Player($id: String!) {\n    player: players_by_pk(id: $id) {\n      id\n      name\n      style\n    }\n  }\n": typeof types.PlayerDocument,
    "\n  subscription SimilarPlayers($id: String!) {\n    similar: players_nearest(like: { id: $id }, metric: COSINE, limit: 4) {\n      distance\n      node {\n        id\n        name\n      }\n    }\n  }\n": typeof types.SimilarPlayersDocument,
    "\n  mutation Score($id: String!, $score: Int!) {\n    insert_game_events_one(object: { player_id: $id, score: $score }) {\n      score\n    }\n  }\n": typeof types.ScoreDocument,
};
const documents: Documents = {
    "\n  fragment Standing on leaderboard {\n    player_id\n    total\n    games\n    player {\n      name\n    }\n  }\n": types.StandingFragmentDoc,
    "\n  subscription Standings($after: String) {\n    leaderboard_changes(after: $after) {\n      reset\n      cursor\n      inserted {\n        ...Standing\n      }\n      updated {\n        ...Standing\n      }\n      deleted {\n        player_id\n      }\n    }\n  }\n": types.StandingsDocument,
    "\n  subscription Player($id: String!) {\n    player: players_by_pk(id: $id) {\n      id\n      name\n      style\n    }\n  }\n": types.PlayerDocument,
    "\n  subscription SimilarPlayers($id: String!) {\n    similar: players_nearest(like: { id: $id }, metric: COSINE, limit: 4) {\n      distance\n      node {\n        id\n        name\n      }\n    }\n  }\n": types.SimilarPlayersDocument,
    "\n  mutation Score($id: String!, $score: Int!) {\n    insert_game_events_one(object: { player_id: $id, score: $score }) {\n      score\n    }\n  }\n": types.ScoreDocument,
};

/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 *
 *
 * @example
 * ```ts
 * const query = graphql(`query GetUser($id: ID!) { user(id: $id) { name } }`);
 * ```
 *
 * The query argument is unknown!
 * Please regenerate the types.
 */
export function graphql(source: string): unknown;

/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  fragment Standing on leaderboard {\n    player_id\n    total\n    games\n    player {\n      name\n    }\n  }\n"): (typeof documents)["\n  fragment Standing on leaderboard {\n    player_id\n    total\n    games\n    player {\n      name\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  subscription Standings($after: String) {\n    leaderboard_changes(after: $after) {\n      reset\n      cursor\n      inserted {\n        ...Standing\n      }\n      updated {\n        ...Standing\n      }\n      deleted {\n        player_id\n      }\n    }\n  }\n"): (typeof documents)["\n  subscription Standings($after: String) {\n    leaderboard_changes(after: $after) {\n      reset\n      cursor\n      inserted {\n        ...Standing\n      }\n      updated {\n        ...Standing\n      }\n      deleted {\n        player_id\n      }\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  subscription Player($id: String!) {\n    player: players_by_pk(id: $id) {\n      id\n      name\n      style\n    }\n  }\n"): (typeof documents)["\n  subscription Player($id: String!) {\n    player: players_by_pk(id: $id) {\n      id\n      name\n      style\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  subscription SimilarPlayers($id: String!) {\n    similar: players_nearest(like: { id: $id }, metric: COSINE, limit: 4) {\n      distance\n      node {\n        id\n        name\n      }\n    }\n  }\n"): (typeof documents)["\n  subscription SimilarPlayers($id: String!) {\n    similar: players_nearest(like: { id: $id }, metric: COSINE, limit: 4) {\n      distance\n      node {\n        id\n        name\n      }\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  mutation Score($id: String!, $score: Int!) {\n    insert_game_events_one(object: { player_id: $id, score: $score }) {\n      score\n    }\n  }\n"): (typeof documents)["\n  mutation Score($id: String!, $score: Int!) {\n    insert_game_events_one(object: { player_id: $id, score: $score }) {\n      score\n    }\n  }\n"];

export function graphql(source: string) {
  return (documents as any)[source] ?? {};
}

export type DocumentType<TDocumentNode extends DocumentNode<any, any>> = TDocumentNode extends DocumentNode<  infer TType,  any>  ? TType  : never;