import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { createAuthenticator } from '../../src/access/tokens.js';
import { claim } from '../../src/config/define.js';
import { startApp } from '../support/app.js';
import { Queue } from '../support/clients.js';
import { batch, callerOf, changesOf, ids, secret, sign, streamTransports } from './support.js';

const sql = `
  CREATE TABLE usage (id int PRIMARY KEY, org text NOT NULL, n int);
  CREATE TABLE team (id int PRIMARY KEY);
  CREATE TABLE member (team_id int REFERENCES team, user_id text, valid_from timestamptz, valid_to timestamptz);
  CREATE TABLE doc (id int PRIMARY KEY, team_id int REFERENCES team);
  INSERT INTO team VALUES (1), (2);
  INSERT INTO doc VALUES (1, 1), (2, 2);`;
const seed = `
  DELETE FROM usage; DELETE FROM member;
  INSERT INTO usage VALUES (1, 'acme'), (2, 'globex');
  INSERT INTO member VALUES (1, 'ada', '-infinity', NULL), (1, 'bob', '-infinity', NULL);`;

const member = {
  user_id: { _eq: claim('sub') },
  valid_from: { _lte: 'now()' },
  _or: [{ valid_to: { _is_null: true } }, { valid_to: { _gt: 'now()' } }],
};
const relations = {
  usage: { filterBy: 'org' },
  team: { access: { select: true } },
  doc: { access: { select: { where: { team: { member } } } } },
  member: false,
};

let app;
beforeAll(
  async () => void (app = await startApp('postgres', { sql, config: { jwt: { secret }, relations } })),
);
beforeEach(() => app.sql(seed));
afterAll(() => app.stop());

const usageChanges = `subscription ($after: String, $snapshot: Boolean = true) { usage_changes(after: $after, snapshot: $snapshot) ${batch} }`;
const next = async (feed) => changesOf(await feed.next());

describe.each(streamTransports)('two tenants with one document, on %s', (transport) => {
  async function subscribeBoth(query) {
    const feeds = await Promise.all(
      ['acme', 'globex'].map((org) => callerOf(app, { org }).subscribe(query, {}, transport)),
    );
    return [...feeds, await Promise.all(feeds.map((feed) => feed.next()))];
  }

  test("hear nothing of each other's inserts, updates and deletes, not even the key", async () => {
    const [acme, globex, first] = await subscribeBoth(usageChanges);
    expect(first.map(changesOf)).toEqual([1, 2].map((id) => ({ reset: true, inserted: [id] })));
    for (const [statement, change] of [
      ["INSERT INTO usage VALUES (3, 'globex')", { inserted: [3] }],
      ['UPDATE usage SET n = 1 WHERE id = 3', { updated: [3] }],
      ['DELETE FROM usage WHERE id = 2', { deleted: [2] }],
    ]) {
      await app.sql(statement);
      expect(await next(globex)).toEqual(change);
    }
    await app.sql("INSERT INTO usage VALUES (4, 'acme')");
    expect(await next(acme)).toEqual({ inserted: [4] });
  });

  test('each see their own side of a row that moves between them', async () => {
    const [acme, globex] = await subscribeBoth(
      'subscription { usage_changes { inserted { org n } updated { org n } deleted { org n } } }',
    );
    await app.sql("UPDATE usage SET org = 'globex', n = 9 WHERE id = 1");
    const nothing = { inserted: [], updated: [], deleted: [] };
    expect((await acme.next()).data.usage_changes).toEqual({
      ...nothing,
      deleted: [{ org: 'acme', n: null }],
    });
    expect((await globex.next()).data.usage_changes).toEqual({
      ...nothing,
      inserted: [{ org: 'globex', n: 9 }],
    });
  });
});

describe('a resume', () => {
  async function cursorOf(claims) {
    const feed = await callerOf(app, claims).subscribe(usageChanges);
    return (await feed.next()).data.usage_changes.cursor;
  }

  test("replays only the tenant's own changes, for any of its tokens", async () => {
    const after = await cursorOf({ org: 'acme', sub: 'ada' });
    await app.sql("INSERT INTO usage VALUES (3, 'globex'), (4, 'acme'); DELETE FROM usage WHERE id = 2");
    const feed = await callerOf(app, { org: 'acme', sub: 'bob' }).subscribe(usageChanges, { after });
    expect(changesOf(await feed.until((result) => changesOf(result).inserted))).toEqual({ inserted: [4] });
  });

  test("from another tenant's cursor grants nothing", async () => {
    const after = await cursorOf({ org: 'globex' });
    await app.sql("INSERT INTO usage VALUES (3, 'globex')");
    const acme = callerOf(app, { org: 'acme' });
    expect(await next(await acme.subscribe(usageChanges, { after }))).toEqual({ reset: true, inserted: [1] });
    expect(await next(await acme.subscribe(usageChanges, { after, snapshot: false }))).toBe('CURSOR_EXPIRED');
  });
});

describe('a rule through a hidden table of memberships', () => {
  const docChanges = `subscription ($after: String) { doc_changes(after: $after) ${batch} }`;

  /** A live query, a live link and a change stream, which must all agree. */
  async function follow(sub) {
    const caller = callerOf(app, { sub });
    const [list, linked, stream] = await Promise.all(
      ['subscription { doc { id } }', 'subscription { team { doc { id } } }', docChanges].map((query) =>
        caller.subscribe(query),
      ),
    );
    return async (visible, change) => {
      expect(ids((await list.next()).data.doc)).toEqual(visible);
      expect(ids((await linked.next()).data.team.flatMap(({ doc }) => doc))).toEqual(visible);
      const result = await stream.next();
      expect(changesOf(result)).toEqual(change);
      return result.data.doc_changes.cursor;
    };
  }

  test('gives rows to open subscriptions when one is granted, and takes them when it is revoked', async () => {
    const [expectAda, expectBob] = await Promise.all([follow('ada'), follow('bob')]);
    for (const expectNext of [expectAda, expectBob]) await expectNext([1], { reset: true, inserted: [1] });
    await app.sql("INSERT INTO member VALUES (2, 'ada', now(), NULL)");
    await expectAda([1, 2], { inserted: [2] });
    await app.sql("DELETE FROM member WHERE team_id = 1 AND user_id = 'ada'");
    await expectAda([2], { deleted: [1] });
    await app.sql("UPDATE member SET user_id = 'eve' WHERE user_id = 'bob'");
    await expectBob([], { deleted: [1] });
  });

  test('takes rows when one runs out, and gives them when one begins, with no write', async () => {
    const expectAda = await follow('ada');
    await expectAda([1], { reset: true, inserted: [1] });
    await app.sql(`UPDATE member SET valid_to = now() + '1.5 s';
      INSERT INTO member VALUES (2, 'ada', now() + '1.5 s', NULL)`);
    await expectAda([2], { inserted: [2], deleted: [1] });
  });

  test('replays nothing to one who resumes after losing theirs', async () => {
    const after = await (await follow('ada'))([1], { reset: true, inserted: [1] });
    await app.sql("DELETE FROM member WHERE user_id = 'ada'");
    expect(await next(await callerOf(app, { sub: 'ada' }).subscribe(docChanges, { after }))).toEqual({
      reset: true,
    });
  });
});

describe('cohorts', () => {
  const stats = () => app.inner.gateway.stats();
  beforeEach(() => expect.poll(stats).toMatchObject({ subscribers: 0, cohorts: 0 }));

  test.each(['subscription { usage { id } }', usageChanges])(
    '5,000 tokens of one tenant are one: %s',
    async (query) => {
      const { gateway } = app.inner;
      const authenticate = createAuthenticator({ secret });
      const received = new Queue();
      const subscriber = {
        send: (bytes) => received.push(JSON.parse(bytes)),
        congested: false,
        onDrain: () => () => {},
        end: (errors) => received.fail(errors),
      };
      const callers = await Promise.all(
        Array.from({ length: 5000 }, async (_, user) =>
          authenticate(await sign({ org: 'acme', sub: `user ${user}`, exp: 4e9 + user })),
        ),
      );
      const stops = callers.map((caller) =>
        gateway.subscribe(gateway.prepare({ query }, caller).operation, subscriber),
      );
      onTestFinished(() => stops.forEach((stop) => stop()));
      expect(stats()).toMatchObject({ subscribers: 5000, cohorts: 1 });
      await app.sql("INSERT INTO usage VALUES (777777, 'acme')");
      for (const _ of callers)
        await received.until(({ data }) => JSON.stringify(data).includes('"id":777777'));
    },
  );

  test.each([
    ['usage { id }', 2],
    ['team { id }', 1],
    ['doc { id }', 3],
    ['team { doc { id } }', 3],
    ['team(where: { doc: {} }) { id }', 3],
    ['team(order_by: { doc_aggregate: { count: asc } }) { id }', 3],
    ['team { doc_aggregate { aggregate { count } } }', 3],
  ])('three users of two tenants who follow %s form %i', async (selection, cohorts) => {
    for (const [index, org] of ['acme', 'acme', 'globex'].entries()) {
      const caller = callerOf(app, { org, sub: `user ${index}` });
      await (await caller.subscribe(`subscription { ${selection} }`, {}, streamTransports[index % 2])).next();
    }
    expect(stats()).toMatchObject({ subscribers: 3, cohorts });
  });

  test('part where only a variable reaches a relation on which access differs', async () => {
    const query = 'subscription ($w: team_bool_exp) { team(where: $w) { id } }';
    const teamsOf = async (sub) =>
      (await (await callerOf(app, { sub }).subscribe(query, { w: { doc: {} } })).next()).data.team;
    expect([await teamsOf('ada'), await teamsOf('eve')]).toEqual([[{ id: 1 }], []]);
  });
});
