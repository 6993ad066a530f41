import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { push } from '../../src/sync/push.js';
import { engines, startApp, type TestApp } from '../support/app.js';

const config = {
  tables: {
    events: { columns: { player: 'text', score: 'int' } },
    pings: { columns: { until: 'timestamptz' } },
    sales: { columns: { shop: 'text', amount: 'int' } },
  },
  views: {
    totals: 'SELECT player, sum(score)::int AS total FROM events GROUP BY player',
    board: 'SELECT player FROM totals ORDER BY total DESC LIMIT 2',
    current: { query: 'SELECT count(*)::int AS n FROM pings WHERE until > now()', refresh: '200ms' },
    shops: 'SELECT shop, sum(amount)::int AS amount FROM sales GROUP BY shop',
    shares: 'SELECT 12 / amount AS share FROM sales',
  },
};

describe.each(engines)('declared views through GraphQL on %s', (engine) => {
  let app: TestApp;
  beforeAll(async () => void (app = await startApp(engine, { config })));
  afterAll(() => app.stop());

  const score = (player: string, points: number) =>
    app.data(`mutation { insert_events_one(object: { player: "${player}", score: ${points} }) { score } }`);

  it('shows a mutation to the next query, in a view over a view and in its own order', async () => {
    for (const [player, points, board] of [
      ['a', 1, 'a'],
      ['b', 2, 'ba'],
      ['c', 3, 'cb'],
      ['a', 9, 'ac'],
    ] as const) {
      await score(player, points);
      expect(await app.data('{ board { player } }')).toEqual({
        board: [...board].map((each) => ({ player: each })),
      });
    }
  });

  it('has a key, no mutations and no hidden column', async () => {
    await score('keyed', 0);
    expect(await app.data('{ totals_by_pk(player: "keyed") { total } }')).toEqual({
      totals_by_pk: { total: 0 },
    });
    expect(await app.data('{ __type(name: "board") { fields { name } } }')).toEqual({
      __type: { fields: [{ name: 'player' }] },
    });
    expect(Object.keys(app.inner.schema.getMutationType()!.getFields()).join()).not.toMatch(/totals|board/);
  });

  it('streams a changed group as updated, also where its key is null', async () => {
    const changes = app.subscribe(
      'subscription { totals_changes(where: { total: { _lt: 0 } }) { inserted { player total } updated { player total } deleted { player total } } }',
    );
    const none = { inserted: [], updated: [], deleted: [] };
    const after = async (sql: string) => {
      await app.sql(sql);
      return (await changes.next()).data.totals_changes;
    };
    await changes.next();
    expect(await after('INSERT INTO events VALUES (NULL, -1)')).toEqual({
      ...none,
      inserted: [{ player: null, total: -1 }],
    });
    expect(await after('INSERT INTO events VALUES (NULL, -2)')).toEqual({
      ...none,
      updated: [{ player: null, total: -3 }],
    });
    expect(await after('DELETE FROM events WHERE player IS NULL')).toEqual({
      ...none,
      deleted: [{ player: null, total: -3 }],
    });
  });

  it('lets rows age out with no write', async () => {
    const live = app.subscribe('subscription { current { n } }');
    await live.next();
    // On a loaded machine a row may be too old before any refresh has seen it.
    await expect
      .poll(async () => {
        if (live.items.length === 0) await app.sql(`INSERT INTO pings VALUES (now() + interval '1 s')`);
        return live.items.length;
      })
      .toBeGreaterThan(0);
    expect((await live.next()).data.current[0].n).toBeGreaterThan(0);
    await live.until(({ data }) => data.current[0].n === 0);
  });

  it('takes mutations while a view fails, and names it in the catalog', async () => {
    const detail = async () =>
      (await app.inner.engine.introspect()).relations.find(({ name }) => name === 'shares')!.liveness.detail;
    await app.data('mutation { insert_sales_one(object: { shop: "x", amount: 0 }) { shop } }');
    expect(await app.data('{ shops { shop } }')).toEqual({ shops: [{ shop: 'x' }] });
    expect(await detail()).toMatch(/FAILING.*division by zero/);
    await app.data('mutation { update_sales(where: {}, _set: { amount: 4 }) { affected_rows } }');
    expect(await app.data('{ shares { share } }')).toEqual({ shares: [{ share: 3 }] });
    expect(await detail()).not.toMatch(/FAILING/);
  });

  it.each([
    ['the same columns', 'SELECT shop, 100 + sum(amount)::int AS amount FROM sales GROUP BY shop', 100],
    [
      'another column',
      'SELECT shop, count(*), 200 + sum(amount)::int AS amount FROM sales GROUP BY shop',
      200,
    ],
  ])('carries subscribers over to a replacement with %s', async (_, query, bonus) => {
    await app.data(
      'mutation { delete_sales(where: {}) { affected_rows } insert_sales_one(object: { shop: "x", amount: 4 }) { shop } }',
    );
    const live = app.subscribe('subscription { shops { amount } }');
    const changes = app.subscribe(
      'subscription { shops_changes { reset inserted { amount } updated { amount } deleted { amount } } }',
    );
    await Promise.all([live.next(), changes.next()]);
    const { views } = app.settings;
    await push(app.inner.engine, { ...app.settings, views: { ...views, shops: { ...views.shops!, query } } });

    for (const amount of [bonus + 4, bonus + 5]) {
      expect(await live.next()).toEqual({ data: { shops: [{ amount }] } });
      const { reset, inserted, updated, deleted } = (await changes.next()).data.shops_changes;
      expect([reset ? inserted : updated, deleted]).toEqual([[{ amount }], []]);
      await app.sql(`INSERT INTO sales VALUES ('x', 1)`);
    }
  });
});
