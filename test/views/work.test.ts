import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { engines, openWorkbench, type Workbench } from './workbench.js';

const views = {
  top: 'SELECT player_id, sum(score) AS total FROM events GROUP BY player_id ORDER BY total DESC LIMIT 100',
  joined:
    'SELECT p.region, sum(e.score), count(*) FROM events e JOIN players p ON p.id = e.player_id GROUP BY 1',
  left_joined:
    'SELECT p.id, count(e.id) FROM players p LEFT JOIN events e ON e.player_id = p.id GROUP BY p.id',
  ten_groups: 'SELECT kind, sum(score), count(*) FROM events GROUP BY kind',
  extremes: 'SELECT player_id, max(score), count(DISTINCT kind) FROM events GROUP BY player_id',
  places: 'SELECT id, rank() OVER (PARTITION BY player_id ORDER BY score) FROM events WHERE kind = 3',
  hourly: `SELECT date_trunc('hour', at), avg(score::float8) FROM events GROUP BY 1`,
  high: 'SELECT id, score FROM events WHERE score > 80',
};

// Rows read are counted by the database, so this holds on a machine of any speed.
describe.each(engines)('the work for one new row on %s', (engine) => {
  let bench: Workbench;
  beforeAll(async () => {
    bench = await openWorkbench(
      engine,
      `CREATE TABLE players (id int PRIMARY KEY, region int);
       CREATE TABLE events (id serial PRIMARY KEY, player_id int, kind int, score int, at timestamptz DEFAULT now());
       CREATE INDEX ON events (at);
       CREATE INDEX ON events (player_id);
       INSERT INTO players SELECT i, i % 10 FROM generate_series(1, 2000) i`,
    );
    // Capture comes first, so that the log is as large as the table, and all of one transaction.
    await bench.push({});
    await bench.sql(
      `INSERT INTO events (player_id, kind, score, at)
       SELECT 1 + i % 2000, i % 10, i % 97, now() - i * interval '5 minutes' FROM generate_series(1, 20000) i`,
    );
    await bench.push({ views });
    await bench.sql('ANALYZE');
  });
  afterAll(() => bench.close());

  it('reads a few rows of each table, however many it has', async () => {
    const counts = `SELECT relname, seq_tup_read + coalesce(idx_tup_fetch, 0) FROM pg_stat_xact_user_tables`;
    const read: Record<string, number> = {};
    const add = (rows: readonly (readonly (string | null)[])[], sign: number) => {
      for (const [table, count] of rows) read[table!] = (read[table!] ?? 0) + sign * Number(count);
    };
    // A connection's counts include its earlier transactions until it reports them.
    bench.hooks.afterBegin = async (transaction) => add((await transaction.query(counts)).rows, -1);
    bench.hooks.beforeCommit = async (transaction) => add((await transaction.query(counts)).rows, 1);
    await bench.sql('INSERT INTO events (player_id, kind, score) VALUES (4, 3, 5000)');
    await bench.catchUp();

    expect(bench.refused).toEqual([]);
    expect(await bench.sql('SELECT player_id FROM top ORDER BY total DESC LIMIT 1')).toEqual([
      { player_id: '4' },
    ]);
    expect(read.log).toBeGreaterThan(0);
    expect(Object.entries(read).filter(([, rows]) => rows > 150)).toEqual([]);
  });
});
