import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import type { Config } from '../../src/config/config.js';
import { callerOf, secret } from '../access/support.js';
import { serveDatabase, type TestApp } from '../support/app.js';
import type { Json } from '../support/clients.js';
import type { StandIn } from './stand-in/stand-in.js';
import { onStandIn } from './target.js';

const own = { where: { org: { _eq: { claim: 'org' } } } };
const byOrg = { access: { select: own, insert: own, update: own, delete: own } };
const open = { access: { select: true, insert: true, update: true, delete: true } };

const config: Config = {
  jwt: { secret },
  tables: {
    note: {
      columns: { id: 'int', org: "text default 'acme'", body: 'text', likes: 'int' },
      primaryKey: ['id'],
    },
    event: {
      columns: {
        kind: "text not null default 'click'",
        at: 'timestamptz default now()',
        lasts: 'interval',
        n: 'int not null',
      },
      appendOnly: true,
    },
    t0: { columns: { id: 'numeric', note_id: 'int' }, primaryKey: ['id'] },
  },
  relations: {
    note: byOrg,
    legacy: byOrg,
    keyed: byOrg,
    event: open,
    area: open,
    t0: { ...open, links: { note: { to: 'note', on: { note_id: 'id' } } } },
  },
};

let app: TestApp;
let standIn: StandIn;
let [acme, bolt]: ReturnType<typeof callerOf>[] = [];

beforeAll(async () => {
  const database = await onStandIn();
  standIn = database.standIn;
  await database.sql(`CREATE TABLE legacy (id int PRIMARY KEY, org text);
    CREATE TABLE keyed (org text, id int, body text, PRIMARY KEY (org, id));
    CREATE TABLE area (id int PRIMARY KEY, side int, size int AS side * side) ON CONFLICT DO NOTHING`);
  app = await serveDatabase(database, { config });
  [acme, bolt] = [callerOf(app, { org: 'acme' }), callerOf(app, { org: 'bolt' })];
});
afterEach(() => void (standIn.controls.intercept = undefined));
afterAll(() => app.stop().then(app.database.drop));

const insertNotes = (...objects: string[]) =>
  `mutation { insert_note(objects: [${objects}]) { returning { id org } } }`;
const notes = (from: number) =>
  app.sql(`SELECT id, org FROM note WHERE id BETWEEN ${from} AND ${from + 9} ORDER BY id`);

describe("another tenant's row", () => {
  it('is not overwritten by an insert, and the rest of that insert is not stored', async () => {
    await acme.data(insertNotes('{ id: 10 }'));
    expect(await bolt.refusal(insertNotes('{ id: 11, org: "bolt" }', '{ id: 10, org: "bolt" }'))).toMatch(
      /^CONSTRAINT_VIOLATION: .*nothing was stored/,
    );
    expect(await notes(10)).toEqual([{ id: '10', org: 'acme' }]);
  });

  it('is not overwritten when it arrives between the look and the write', async () => {
    standIn.controls.intercept = (sql) => {
      if (!sql.startsWith('INSERT')) return undefined;
      standIn.controls.intercept = undefined;
      return app.sql(`INSERT INTO note (id, org) VALUES (20, 'acme')`);
    };
    expect(await bolt.refusal(insertNotes('{ id: 20, org: "bolt" }'))).toMatch(
      /^CONSTRAINT_VIOLATION: .*another writer/,
    );
    expect(await notes(20)).toEqual([{ id: '20', org: 'acme' }]);
  });

  it('keeps an insert out of a table that overwrites, unless the tenant is part of the key', async () => {
    expect(
      await bolt.refusal('mutation { insert_legacy_one(object: { id: 1, org: "bolt" }) { id } }'),
    ).toMatch(/^UNSUPPORTED: .*ON CONFLICT DO NOTHING/);
    expect(await app.sql('SELECT id FROM legacy')).toEqual([]);

    const insert = (org: string, body: string) =>
      `mutation { insert_keyed_one(object: { id: 1, org: "${org}", body: "${body}" }) { body } }`;
    await acme.data(insert('acme', 'first'));
    expect(await bolt.field(insert('bolt', 'own'))).toEqual({ body: 'own' });
    expect(await bolt.refusal(insert('acme', 'taken'))).toMatch(/^FORBIDDEN/);
    expect(await acme.refusal(insert('acme', 'second'))).toMatch(/^CONSTRAINT_VIOLATION/);
    expect(await acme.field('{ keyed { body } }')).toEqual([{ body: 'first' }]);
  });

  it('is neither updated nor deleted', async () => {
    await acme.data(insertNotes('{ id: 30 }'));
    expect(
      await bolt.field(
        'mutation { update_note_by_pk(pk_columns: { id: 30 }, _set: { org: "bolt" }) { id } }',
      ),
    ).toBeNull();
    expect(await bolt.field('mutation { delete_note_by_pk(id: 30) { id } }')).toBeNull();
    expect(await notes(30)).toEqual([{ id: '30', org: 'acme' }]);
  });
});

describe('access rules, with no rollback', () => {
  it('judges an insert before it is stored, defaults included', async () => {
    expect(await bolt.refusal(insertNotes('{ id: 40, org: "bolt" }', '{ id: 41 }'))).toMatch(/^FORBIDDEN/);
    expect(await notes(40)).toEqual([]);
  });

  it('changes no row of an update that would hand one to another tenant', async () => {
    await acme.data(insertNotes('{ id: 50 }', '{ id: 51 }'));
    const move = (org: string) =>
      `mutation { update_note(where: { id: { _in: [50, 51] } }, _set: { org: ${org} }) { affected_rows } }`;
    expect(await acme.refusal(move('"bolt"'))).toMatch(/^FORBIDDEN/);
    expect(await acme.refusal(move('null'))).toMatch(/^FORBIDDEN/);
    expect((await notes(50)).map(({ org }) => org)).toEqual(['acme', 'acme']);
    expect(await acme.field(move('"acme"'))).toEqual({ affected_rows: 2 });
  });
});

describe('writes through one server', () => {
  it('lets one of several inserts of a key succeed', async () => {
    const answers = await Promise.all([1, 2, 3].map(() => acme.refusal(insertNotes('{ id: 60 }'))));
    expect(answers.map((answer) => answer.split(/[: ]/)[0]).sort()).toEqual([
      'CONSTRAINT_VIOLATION',
      'CONSTRAINT_VIOLATION',
      'answered',
    ]);
  });

  it('loses no increment', async () => {
    await acme.data(insertNotes('{ id: 70, likes: 0 }'));
    const like = 'mutation { update_note_by_pk(pk_columns: { id: 70 }, _inc: { likes: 1 }) { likes } }';
    const answers = await Promise.all([1, 2, 3, 4].map(() => acme.field(like)));
    expect(answers.map(({ likes }: Json) => likes).sort()).toEqual([1, 2, 3, 4]);
  });

  it('returns rows in the order given, and refuses a key that is given twice in any spelling', async () => {
    const insert = (ids: string[]) =>
      `mutation { insert_t0(objects: [${ids.map((id) => `{ id: "${id}" }`)}]) { returning { id } } }`;
    expect(await acme.refusal(insert(['1.0', '1.00']))).toMatch(/^CONSTRAINT_VIOLATION/);
    expect(await acme.field(insert(['3', '1', '2']))).toEqual({
      returning: [{ id: '3' }, { id: '1' }, { id: '2' }],
    });
  });

  it('filters a write through a link, in a table that is named like an alias', async () => {
    await acme.data(insertNotes('{ id: 80, body: "linked" }'));
    await app.sql('INSERT INTO t0 VALUES (80, 80), (81, 81)');
    const remove =
      'mutation { delete_t0(where: { note: { body: { _iregex: "^LINK" } } }) { returning { id } } }';
    expect(await acme.field(remove)).toEqual({ returning: [{ id: '80' }] });
  });

  it('gives each row its own defaults in one statement, and respells intervals', async () => {
    const before = standIn.controls.statements.length;
    const { returning }: Json = await acme.field(`mutation {
      insert_event(objects: [{ n: 1, lasts: "P1W2DT-3H0.5S" }, { n: 2, kind: "key", at: "2026-03-08T02:30:00.12-06:00" }]) {
        returning { kind at lasts }
      }
    }`);
    expect(returning).toEqual([
      { kind: 'click', at: expect.stringMatching(/^20.*Z$/), lasts: 'P9DT-2H-59M-59.5S' },
      { kind: 'key', at: '2026-03-08T08:30:00.12Z', lasts: null },
    ]);
    expect(standIn.controls.statements.slice(before).filter((sql) => sql.startsWith('INSERT'))).toHaveLength(
      1,
    );
  });

  it('says so when it cannot tell whether a write was saved', async () => {
    standIn.controls.intercept = (sql) => sql.startsWith('INSERT') && standIn.cut();
    expect(await acme.refusal('mutation { insert_event_one(object: { n: 3 }) { n } }')).toMatch(
      /^UNAVAILABLE: .*unknown whether/,
    );
  });
});

describe('what RisingWave cannot promise', () => {
  it('is left out of the schema', () => {
    const { schema } = app.inner;
    const mutations = schema.getMutationType()!.getFields();
    expect(mutations.insert_note!.args.map(({ name }) => name)).toEqual(['objects']);
    expect(Object.keys((schema.getType('note_set_input') as Json).getFields())).toEqual([
      'org',
      'body',
      'likes',
    ]);
    expect(Object.keys(mutations).filter((name) => name.includes('event'))).toEqual([
      'insert_event',
      'insert_event_one',
    ]);
  });

  it.each([
    [
      'two writes',
      'a: insert_note_one(object: { id: 90 }) { id } b: insert_note_one(object: { id: 91 }) { id }',
      'UNSUPPORTED',
    ],
    [
      'a nested insert',
      'insert_t0_one(object: { id: 90, note: { data: { id: 90 } } }) { id }',
      'UNSUPPORTED',
    ],
    [
      'rows of an update beside a generated column',
      'update_area(where: { id: { _gt: 0 } }, _set: { side: 1 }) { returning { id } }',
      'UNSUPPORTED',
    ],
    ['a null key', 'insert_area_one(object: { side: 1 }) { id }', 'CONSTRAINT_VIOLATION'],
    [
      'a missing value',
      'insert_event(objects: [{ n: 1 }, { kind: "x" }]) { affected_rows }',
      'CONSTRAINT_VIOLATION',
    ],
  ])('refuses %s before any write', async (_, fields, code) => {
    const before = standIn.controls.statements.length;
    expect(await acme.refusal(`mutation { ${fields} }`)).toMatch(new RegExp(`^${code}`));
    expect(standIn.controls.statements.slice(before).filter((sql) => /^(INSERT|UPDATE)/.test(sql))).toEqual(
      [],
    );
  });

  it('refuses more rows than commit together', async () => {
    const { engine } = app.inner;
    const relation = (await engine.introspect()).relations.find(({ name }) => name === 'event')!;
    const row = new Map([[relation.columns.at(-1)!, '1']]);
    const all = { kind: 'constant', value: true } as const;
    const plan = {
      relation,
      rows: Array(8193).fill(row),
      returning: [],
      check: all,
      visible: all,
      onConflict: null,
    };
    await expect(engine.write((writer) => writer.insert(plan))).rejects.toMatchObject({
      code: 'UNSUPPORTED',
    });
  });

  it('still writes beside a generated column, and reads an inserted row back by its key', async () => {
    expect(await acme.field('mutation { insert_area_one(object: { id: 1, side: 3 }) { size } }')).toEqual({
      size: 9,
    });
    expect(
      await acme.field(
        'mutation { update_area(where: { id: { _eq: 1 } }, _inc: { side: 1 }) { affected_rows } }',
      ),
    ).toEqual({
      affected_rows: 1,
    });
    expect(await acme.field('{ area { size } }')).toEqual([{ size: 16 }]);
  });
});

it('writes "now()" by its own clock, and leaves the text "now" alone', async () => {
  const present = new Date();
  vi.setSystemTime(present.setUTCMilliseconds(123));
  onTestFinished(() => void vi.useRealTimers());
  await acme.field(
    'mutation { insert_event(objects: { kind: "now", at: "now()", n: 77 }) { affected_rows } }',
  );
  expect(await acme.field('{ event(where: { n: { _eq: 77 } }) { kind at } }')).toEqual([
    { kind: 'now', at: present.toISOString() },
  ]);
});
