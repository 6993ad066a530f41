import type { Send } from '../serve-example.js';

const names =
  'Albatross Barracuda Coral Dolphin Eel Flounder Gannet Herring Jellyfish Kraken Lobster Manta Narwhal Orca Puffin Urchin'.split(
    ' ',
  );
const ids = names.map((name) => name.toLowerCase());

const between = (low: number, high: number): number => low + Math.random() * (high - low);
const gameOf = (player_id: string) => ({ player_id, score: Math.round(between(5, 60)) });
const trait = (value: number): number => Number(Math.min(1, Math.max(0.05, value)).toFixed(2));

export async function seed(send: Send): Promise<void> {
  const { players } = await send<{ players: unknown[] }>('{ players(limit: 1) { id } }');
  if (players.length > 0) return;
  await send(
    `mutation ($players: [players_insert_input!]!, $games: [game_events_insert_input!]!) {
      insert_players(objects: $players) { affected_rows }
      insert_game_events(objects: $games) { affected_rows }
    }`,
    {
      players: names.map((name, index) => ({
        id: ids[index],
        name,
        style: Array.from({ length: 4 }, () => trait(Math.random())),
      })),
      games: ids.flatMap((id) => Array.from({ length: between(4, 12) }, () => gameOf(id))),
    },
  );
}

/** One game by one player, which shifts their style a little. */
export async function play(send: Send): Promise<void> {
  const id = ids[Math.floor(between(0, ids.length))]!;
  const { player } = await send<{ player: { style: number[] } | null }>(
    'query ($id: String!) { player: players_by_pk(id: $id) { style } }',
    { id },
  );
  if (!player) return;
  await send(
    `mutation ($id: String!, $style: vector!, $game: game_events_insert_input!) {
      insert_game_events_one(object: $game) { score }
      update_players_by_pk(pk_columns: { id: $id }, _set: { style: $style }) { id }
    }`,
    { id, game: gameOf(id), style: player.style.map((value) => trait(value + between(-0.12, 0.12))) },
  );
}
