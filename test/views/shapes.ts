export const shapesSchema = `
  CREATE TYPE mood AS ENUM ('calm', 'keen');
  CREATE TABLE teams (id int PRIMARY KEY, region varchar(10));
  CREATE TABLE players (id int PRIMARY KEY, team_id int, name text, mood mood);
  CREATE TABLE events (
    id int PRIMARY KEY, player_id int, kind text, score int, amount numeric, ratio float8, at timestamptz, data jsonb
  );
  CREATE TABLE notes (player_id int, body text, extra json);
  CREATE TABLE readings (zone int, player_id int, value bigint) PARTITION BY LIST (zone);
  CREATE TABLE readings_1 PARTITION OF readings FOR VALUES IN (1);
  CREATE TABLE readings_rest (value bigint, player_id int, zone int);
  ALTER TABLE readings ATTACH PARTITION readings_rest DEFAULT;
  CREATE VIEW high_events AS SELECT * FROM events WHERE score > 2;
  CREATE FUNCTION double_it(int) RETURNS int IMMUTABLE LANGUAGE sql AS 'SELECT $1 * 2';`;

type Shape = [method: 'delta' | 'keyed' | 'full', key: string | null, query: string];

const withPlayers = 'events e JOIN players p ON p.id = e.player_id';

/** Every ORDER BY before a LIMIT is total, and every float is a sum of quarters, so each result is certain. */
// prettier-ignore
export const shapes: Record<string, Shape> = {
  filtered: ['delta', 'id', `SELECT id, score * 2 AS twice, upper(kind) AS kind FROM events WHERE score > 1 OR kind IS NULL`],
  repeats: ['delta', null, `SELECT player_id, body, extra FROM notes`],
  everything: ['delta', 'id', `SELECT * FROM events ORDER BY at DESC, score + 1`],
  totals: ['delta', 'player_id', `SELECT player_id, sum(score) AS total, count(*) AS n, count(score) AS scored, avg(score) AS mean FROM events GROUP BY player_id`],
  overall: ['delta', null, `SELECT count(*) AS n, sum(score) AS total, avg(amount) AS mean FROM events`],
  only_count: ['delta', null, `SELECT count(*) FROM notes`],
  decimals: ['delta', 'kind', `SELECT kind, sum(amount) AS total, avg(amount) AS mean FROM events GROUP BY 1`],
  by_decimal: ['delta', null, `SELECT trim_scale(amount) AS amount, count(*) AS n FROM events GROUP BY events.amount`],
  filters: ['delta', 'player_id', `SELECT player_id, count(*) FILTER (WHERE kind = 'a') AS a, sum(score) FILTER (WHERE kind <> 'a') AS rest FROM events GROUP BY player_id`],
  having: ['delta', 'player_id,kind', `SELECT player_id, kind, round(sum(score)::numeric / count(*), 2) AS mean, CASE WHEN sum(score) > 3 THEN 'high' ELSE 'low' END AS level FROM events GROUP BY player_id, kind HAVING count(*) > 1`],
  daily: ['delta', 'day', `SELECT date_trunc('day', at) AS day, count(*) AS n FROM events GROUP BY 1 ORDER BY 1`],
  hourly: ['delta', 'hour,day', `SELECT extract(hour FROM at) AS hour, (at AT TIME ZONE 'Asia/Tokyo')::date AS day, count(*) AS n FROM events WHERE score BETWEEN -1 AND 4 AND kind IN ('a', 'b') GROUP BY 1, 2`],
  by_field: ['delta', 'tag', `SELECT data ->> 'tag' AS tag, sum((data -> 'inner' ->> 'n')::int) AS total FROM events GROUP BY 1`],
  unselected_group: ['delta', null, `SELECT count(*) AS n FROM events GROUP BY kind`],
  distinct_rows: ['delta', 'kind,player_id', `SELECT DISTINCT kind, player_id FROM events`],
  partitioned: ['delta', 'player_id', `SELECT player_id, sum(value) AS total FROM readings GROUP BY player_id`],
  joined: ['delta', 'id', `SELECT e.id, p.name, p.mood, e.score FROM ${withPlayers}`],
  left_joined: ['delta', 'id', `SELECT e.id, coalesce(p.name, '?') AS name, t.region FROM events e LEFT JOIN players p ON p.id = e.player_id LEFT JOIN teams t ON t.id = p.team_id`],
  unmatched: ['delta', null, `SELECT p.id FROM players p LEFT JOIN notes n ON n.player_id = p.id AND n.body <> 'a' WHERE n.body IS NULL`],
  by_region: ['delta', 'region', `SELECT t.region, sum(e.score) AS total FROM ${withPlayers} JOIN teams t ON t.id = p.team_id GROUP BY t.region`],
  per_player: ['delta', 'id', `SELECT p.id, p.name, count(e.id) AS n, coalesce(sum(e.score), 0) AS total FROM players p LEFT JOIN events e ON e.player_id = p.id GROUP BY p.id`],
  using_join: ['delta', 'player_id', `SELECT player_id, count(*) AS n FROM events JOIN notes USING (player_id) GROUP BY player_id`],
  self_joined: ['delta', 'a,b', `SELECT a.id AS a, b.id AS b FROM players a, players b WHERE a.team_id = b.team_id AND a.id < b.id`],
  ranked: ['delta', 'player_id', `SELECT player_id, rank() OVER (ORDER BY sum(score) DESC) AS place FROM events GROUP BY player_id`],
  top: ['delta', 'player_id', `SELECT player_id, sum(score) AS total FROM events GROUP BY player_id ORDER BY total DESC NULLS LAST, player_id LIMIT 2`],
  top_unselected: ['delta', 'name', `SELECT p.name FROM ${withPlayers} GROUP BY p.name ORDER BY count(*) DESC, p.name LIMIT 2 OFFSET 1`],
  top_ties: ['delta', 'id', `SELECT id, score FROM events ORDER BY score DESC FETCH FIRST 2 ROWS WITH TIES`],
  over_view: ['delta', 'n', `SELECT n, count(*) AS players FROM totals GROUP BY n`],
  over_two: ['delta', null, `SELECT o.players, t.total FROM over_view o JOIN totals t ON t.n = o.n`],
  star_over_hidden: ['delta', 'name', `SELECT * FROM top_unselected`],
  extremes: ['keyed', 'player_id', `SELECT player_id, min(score) AS low, max(at) AS latest, sum(score) AS total FROM events GROUP BY player_id`],
  distincts: ['keyed', 'kind', `SELECT kind, count(DISTINCT player_id) AS players, sum(DISTINCT score) FILTER (WHERE score > 0) AS scores, bool_or(score > 3) AS high FROM events GROUP BY kind HAVING max(score) > 0`],
  joined_extremes: ['keyed', 'mood', `SELECT p.mood, max(e.score) AS best FROM events e LEFT JOIN players p ON p.id = e.player_id GROUP BY p.mood`],
  floats: ['keyed', 'kind', `SELECT kind, sum(ratio) AS total, avg(ratio) AS mean FROM events GROUP BY kind`],
  hourly_floats: ['keyed', 'hour', `SELECT date_trunc('hour', at) AS hour, avg(ratio) AS mean FROM events GROUP BY 1`],
  daily_floats: ['keyed', 'kind,day', `SELECT kind, date_trunc('day', at, 'America/Havana') AS day, sum(ratio) AS total FROM events GROUP BY 1, 2`],
  lists: ['keyed', 'region,mood', `SELECT t.region, p.mood, string_agg(p.name, ',' ORDER BY p.name) AS names, percentile_disc(0.5) WITHIN GROUP (ORDER BY p.id) AS middle FROM players p LEFT JOIN teams t ON t.id = p.team_id GROUP BY t.region, p.mood`],
  running: ['keyed', 'id', `SELECT id, sum(score) OVER w AS so_far, lag(id) OVER (PARTITION BY kind, player_id ORDER BY id) AS before FROM events WINDOW w AS (PARTITION BY player_id ORDER BY id ROWS BETWEEN 2 PRECEDING AND CURRENT ROW)`],
  latest: ['keyed', 'id', `SELECT DISTINCT ON (player_id) player_id, id FROM events ORDER BY player_id, at DESC, id`],
  top_per_group: ['keyed', 'id', `SELECT id, place FROM (SELECT id, row_number() OVER (PARTITION BY kind ORDER BY score DESC, id) AS place FROM events) r WHERE place <= 2`],
  first_per_group: ['keyed', 'id', `WITH events AS (SELECT id, rank() OVER (PARTITION BY player_id ORDER BY id) AS place FROM events) SELECT id FROM events WHERE place = 1 ORDER BY -id`],
  distinct_pairs: ['keyed', 'kind', `SELECT kind, count(DISTINCT (player_id, score)) AS pairs FROM events GROUP BY kind`],
  top_window: ['keyed', 'id', `SELECT e.id, count(*) OVER (PARTITION BY p.team_id) AS peers FROM ${withPlayers} ORDER BY peers DESC, e.id LIMIT 3`],
  top_extremes: ['keyed', 'player_id', `SELECT player_id, max(score) AS best FROM events GROUP BY player_id ORDER BY best, player_id LIMIT 2`],
  greatest: ['full', null, `SELECT max(score) AS best FROM events`],
  one_window: ['full', 'id', `SELECT id, rank() OVER (ORDER BY score) AS place FROM events`],
  subquery: ['full', 'id', `SELECT id FROM players WHERE id IN (SELECT player_id FROM events)`],
  with_clause: ['full', null, `WITH events AS (SELECT kind FROM events WHERE score > 0) SELECT kind FROM events JOIN notes ON body = kind`],
  united: ['full', null, `SELECT kind AS word FROM events UNION SELECT body FROM notes ORDER BY 1`],
  rolled_up: ['full', null, `SELECT kind, count(*) AS n FROM events GROUP BY ROLLUP (kind)`],
  outer_joined: ['full', null, `SELECT p.id, t.region FROM players p FULL JOIN teams t ON t.id = p.team_id`],
  own_function: ['full', 'id', `SELECT id, double_it(score) AS twice FROM events`],
  over_plain_view: ['full', 'kind', `SELECT kind, count(*) AS n FROM high_events GROUP BY kind`],
  multiplied: ['full', null, `SELECT id, generate_series(1, score) AS step FROM events`],
  whole_rows: ['full', 'id', `SELECT id, to_jsonb(p) AS player FROM players p`],
};
