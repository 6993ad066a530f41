import { graphql } from './gql';

export const Standing = graphql(`
  fragment Standing on leaderboard {
    player_id
    total
    games
    player {
      name
    }
  }
`);

export const Standings = graphql(`
  subscription Standings($after: String) {
    leaderboard_changes(after: $after) {
      reset
      cursor
      inserted {
        ...Standing
      }
      updated {
        ...Standing
      }
      deleted {
        player_id
      }
    }
  }
`);

export const Player = graphql(`
  subscription Player($id: String!) {
    player: players_by_pk(id: $id) {
      id
      name
      style
    }
  }
`);

export const SimilarPlayers = graphql(`
  subscription SimilarPlayers($id: String!) {
    similar: players_nearest(like: { id: $id }, metric: COSINE, limit: 4) {
      distance
      node {
        id
        name
      }
    }
  }
`);

export const Score = graphql(`
  mutation Score($id: String!, $score: Int!) {
    insert_game_events_one(object: { player_id: $id, score: $score }) {
      score
    }
  }
`);
