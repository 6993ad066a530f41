import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { openWorkbench, type Workbench } from '../views/workbench.js';
import { describeSchema } from './support.js';

describe('pushing to a busy database', () => {
  let bench: Workbench;
  beforeEach(async () => {
    bench = await openWorkbench(
      'postgres',
      `CREATE TABLE t (g text, n int); INSERT INTO t VALUES ('a', 1), ('b', 2)`,
    );
  });
  afterEach(() => bench.close());

  const totals = 'SELECT g, sum(n) AS total FROM t GROUP BY g';
  const isWaiting = async () =>
    (
      await bench.sql(
        `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`,
      )
    ).length > 0;

  it('lets one of several pushes do the work', async () => {
    const config = { tables: { docs: { columns: { id: 'int' } } }, views: { totals } };
    const reports = await Promise.all([1, 2, 3].map(() => bench.push(config)));
    expect(reports.filter(({ steps }) => steps.length > 0)).toHaveLength(1);
    expect(await bench.images('TABLE totals')).toEqual(['(a,1)', '(b,2)']);
  });

  it('gives up on a table that stays locked, and lets its writers through meanwhile', async () => {
    const holder = await bench.database.connect();
    await holder.query(`BEGIN; INSERT INTO t VALUES ('a', 10)`);
    const before = await describeSchema(bench);
    const outcome = bench.push({ views: { totals } }).catch((error) => error);
    await expect.poll(isWaiting).toBe(true);
    // This queues behind the push's request for a lock, and the holder never lets go.
    await bench.sql(`INSERT INTO t VALUES ('b', 10)`);
    expect((await outcome).message).toMatch(
      /^Cannot capture changes to public.t: another transaction holds a lock.*Nothing was changed/,
    );
    expect(await describeSchema(bench)).toEqual(before);
  });

  it('tries again for a lock, and counts the write that held it', async () => {
    const holder = await bench.database.connect();
    await holder.query(`BEGIN; INSERT INTO t VALUES ('a', 10)`);
    let released: Promise<unknown> | undefined;
    const onProgress = (line: string) => {
      if (line.startsWith('Waiting for a lock')) released ??= holder.query('COMMIT');
    };
    await bench.push({ views: { totals } }, { onProgress });
    expect(released).toBeDefined();
    expect(await bench.images('TABLE totals')).toEqual(['(a,11)', '(b,2)']);
  });

  it('waits out a long round of upkeep before it replaces the view', async () => {
    await bench.push({ views: { totals } });
    const round = await bench.database.connect();
    await round.query('BEGIN; SELECT FROM viewtide.declared_views FOR UPDATE');
    const lines: string[] = [];
    const pushed = bench.push(
      { views: { totals: `${totals} HAVING g = 'b'` } },
      { onProgress: (line) => lines.push(line) },
    );
    await expect.poll(() => lines[0]).toMatch(/^Wait for the upkeep of the views/);
    await round.query('COMMIT');
    await pushed;
    expect(await bench.images('TABLE totals')).toEqual(['(b,2)']);
  });

  it('never shows readers a replaced view or its dependant missing or empty', async () => {
    const versions = [
      totals,
      `SELECT count(*), g, max(n) AS total FROM t GROUP BY g ORDER BY min(n) LIMIT 9`,
    ];
    const pushVersion = (index: number) =>
      bench.push({ views: { totals: versions[index % 2]!, above: 'SELECT g FROM totals' } });
    await pushVersion(0);
    const [reader, early] = [await bench.database.connect(), await bench.database.connect()];
    await early.query('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
    const read = async (client: typeof reader) =>
      (await client.query(`SELECT string_agg(g, '' ORDER BY g) AS found FROM totals JOIN above USING (g)`))
        .rows[0].found;

    const seen = new Set<string>();
    const done = new AbortController();
    const reading = (async () => {
      while (!done.signal.aborted) seen.add(await read(reader));
    })();
    for (const index of [1, 2, 3]) await pushVersion(index);
    done.abort();
    await reading;
    expect([...seen, await read(early)]).toEqual(['ab', 'ab']);
  });
});
