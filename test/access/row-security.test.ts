import { randomBytes } from 'node:crypto';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { serveDatabase } from '../support/app.js';
import { createDatabase } from '../support/databases.js';
import { batch, changesOf, ids } from './support.js';

const role = `server_${randomBytes(4).toString('hex')}`;
const tables = ['guarded', 'later'];

let database, app;
beforeAll(async () => {
  database = await createDatabase('postgres', `CREATE ROLE ${role} LOGIN PASSWORD 'pass'`);
  const url = Object.assign(new URL(database.url), { username: role, password: 'pass' });
  await database.sql(`
    GRANT CREATE ON DATABASE ${url.pathname.slice(1)} TO ${role};
    GRANT CREATE ON SCHEMA public TO ${role};
    SET ROLE ${role};
    ${tables.map((table) => `CREATE TABLE ${table} (id int PRIMARY KEY, shown boolean); CREATE POLICY only_shown ON ${table} USING (shown);`).join('')}
    INSERT INTO guarded VALUES (1, true), (2, false);
    ALTER TABLE guarded ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;`);
  const views = { tally: 'SELECT count(*)::int AS n FROM guarded' };
  app = await serveDatabase(database, { config: { database: url.href, views } });
});
afterAll(() => app.stop().then(database.drop));

function subscribe(query, variables?) {
  const feed = app.subscribe(query, variables);
  onTestFinished(feed.close);
  return feed;
}
const changes = (table) => `subscription ($after: String) { ${table}_changes(after: $after) ${batch} }`;

// `database.sql` is a superuser, whom no policy binds.
test('rows that a policy keeps from the role reach no query, stream, resume or declared view', async () => {
  const [stream, live, tally] = [
    changes('guarded'),
    'subscription { guarded { id } }',
    'subscription { tally { n } }',
  ].map((query) => subscribe(query));
  const first = await stream.next();
  expect(changesOf(first)).toEqual({ reset: true, inserted: [1] });
  expect(ids((await live.next()).data.guarded)).toEqual([1]);
  expect((await tally.next()).data.tally).toEqual([{ n: 1 }]);

  await database.sql(
    'INSERT INTO guarded VALUES (3, false), (4, false), (5, true); DELETE FROM guarded WHERE id = 2',
  );
  expect(changesOf(await stream.next())).toEqual({ inserted: [5] });
  expect(ids((await live.next()).data.guarded)).toEqual([1, 5]);
  expect((await tally.next()).data.tally).toEqual([{ n: 2 }]);

  await database.sql('UPDATE guarded SET shown = NOT shown WHERE id IN (1, 3)');
  expect(changesOf(await stream.next())).toEqual({ inserted: [3], deleted: [1] });
  const resumed = subscribe(changes('guarded'), { after: first.data.guarded_changes.cursor });
  expect(changesOf(await resumed.next())).toEqual({ reset: true, inserted: [3, 5] });
});

test('a write that a policy forbids is refused', async () => {
  const { errors } = await app.request(
    'mutation { insert_guarded_one(object: { id: 9, shown: false }) { id } }',
  );
  expect(errors[0].extensions.code).toBe('FORBIDDEN');
});

test('a policy that comes into force under an open stream holds from its own transaction on', async () => {
  const stream = subscribe(changes('later'));
  const { cursor } = (await stream.next()).data.later_changes;
  await database.sql(`ALTER TABLE later ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
    INSERT INTO later VALUES (1, false), (2, true)`);
  const inserts = async (feed) =>
    changesOf(await feed.until((result) => changesOf(result).inserted)).inserted;
  expect(await inserts(stream)).toEqual([2]);
  expect(await inserts(subscribe(changes('later'), { after: cursor }))).toEqual([2]);
});
