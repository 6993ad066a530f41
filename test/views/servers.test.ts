import { afterEach, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { serveDatabase } from '../support/app.js';
import { openWorkbench, type Workbench } from './workbench.js';

describe('views on a database that several share', () => {
  let bench: Workbench;
  const views = {
    totals: 'SELECT g, count(*) AS rows, sum(n) AS total FROM t GROUP BY g',
    best: 'SELECT g, max(n) AS best FROM t GROUP BY g ORDER BY g LIMIT 3',
    overall: 'SELECT sum(total) AS total FROM totals',
  };
  const stops: (() => Promise<void>)[] = [];
  beforeEach(async () => {
    bench = await openWorkbench('postgres', 'CREATE TABLE t (id serial PRIMARY KEY, g int, n int)');
    await bench.push({ views });
  });
  afterEach(async () => {
    await Promise.all(stops.splice(0).map((stop) => stop()));
    await bench.close();
  });

  async function serve() {
    const app = await serveDatabase(bench.database, { config: { views }, push: false });
    stops.push(app.stop);
    return app;
  }

  it('are taken over from a server that dies in mid-round', async () => {
    const backends: string[] = [];
    const death = new AbortController();
    onTestFinished(() => death.abort());
    bench.hooks.beforeCommit = async (transaction) => {
      backends.push((await transaction.query('SELECT pg_backend_pid()')).rows[0]![0]!);
      if (!death.signal.aborted)
        await new Promise((resolve) => death.signal.addEventListener('abort', resolve));
      throw new Error('This server is dead.');
    };
    await bench.sql('INSERT INTO t (g, n) VALUES (1, 5)');
    const dying = bench.catchUp();
    await expect.poll(() => backends.length).toBe(2);

    const live = (await serve()).subscribe('subscription { totals { rows total } }');
    expect((await live.next()).data.totals).toEqual([]);
    await bench.sql(`SELECT pg_terminate_backend(pid) FROM unnest(ARRAY[${backends}]) pid`);
    expect((await live.next()).data.totals).toEqual([{ rows: '1', total: '5' }]);
    death.abort();
    await dying;
    await bench.sql('INSERT INTO t (g, n) VALUES (1, 2)');
    expect((await live.next()).data.totals).toEqual([{ rows: '2', total: '7' }]);
  });

  it('count a transaction that commits after a later one, once', async () => {
    const slow = await bench.database.connect();
    await slow.query('BEGIN; INSERT INTO t (g, n) VALUES (1, 1)');
    await bench.sql('INSERT INTO t (g, n) VALUES (1, 10)').then(bench.catchUp);
    expect(await bench.images('TABLE overall')).toEqual(['(10)']);
    await slow.query('COMMIT').then(bench.catchUp);
    await bench.sql('INSERT INTO t (g, n) VALUES (1, 100)').then(bench.catchUp);
    expect(await bench.images('TABLE overall')).toEqual(['(111)']);
  });

  it('show whole transactions under concurrent writers and two servers, and each mutation at once', async () => {
    const apps = [await serve(), await serve()];
    const sums = new Set<string | null>();
    // Every transaction adds zero to the whole.
    const write = async (writer: number) => {
      const client = await bench.database.connect();
      for (let n = 1; n <= 25; n++) {
        await client.query(`BEGIN; INSERT INTO t (g, n) VALUES (${n % 5}, ${n})`);
        await client.query(
          `INSERT INTO t (g, n) VALUES (${writer}, ${-n}); ${n % 7 ? 'COMMIT' : 'ROLLBACK'}`,
        );
        sums.add((await client.query('SELECT coalesce(sum(total), 0) AS sum FROM totals')).rows[0].sum);
      }
    };
    const mutate = async ({ data }: (typeof apps)[number], index: number) => {
      for (let count = 1; count <= 8; count++) {
        await data(`mutation { insert_t_one(object: { g: ${100 + index}, n: 0 }) { id } }`);
        expect(await data(`{ totals_by_pk(g: ${100 + index}) { rows } }`)).toEqual({
          totals_by_pk: { rows: `${count}` },
        });
      }
    };
    await Promise.all([...[0, 1, 2, 3].map(write), ...apps.map(mutate)]);
    expect([...sums]).toEqual(['0']);
    for (const [name, query] of Object.entries(views)) {
      await expect
        .poll(async () => [await bench.images(`TABLE ${name}`), await bench.images(query)])
        .toSatisfy(([stored, afresh]) => stored.join() === afresh.join());
    }
  });

  it('do not hold up a mutation of a table that they do not read', async () => {
    await bench.sql('CREATE TABLE other (n int)');
    await bench.push({ views });
    const { data } = await serve();
    const round = await bench.database.connect();
    await round.query('BEGIN; SELECT FROM viewtide.declared_views FOR UPDATE');
    const finished: string[] = [];
    const insert = (table: string) =>
      data(`mutation { insert_${table}_one(object: { n: 1 }) { n } }`).then(() => finished.push(table));
    const related = insert('t');
    await expect.poll(() => bench.sql('TABLE t')).toHaveLength(1);
    await insert('other');
    expect(finished).toEqual(['other']);
    await round.query('COMMIT');
    await related;
    expect(await bench.images('TABLE overall')).toEqual(['(1)']);
  });

  it('are rebuilt by the next server after capture has lapsed', async () => {
    await bench.sql(`SELECT setval('viewtide.lease', 3), setval('viewtide.quiet_until', 1)`);
    await bench.sql('INSERT INTO t (g, n) VALUES (1, 5)');
    expect(await bench.sql('TABLE viewtide.log')).toEqual([]);
    await serve();
    await expect.poll(() => bench.images('TABLE overall')).toEqual(['(5)']);
  });
});
