import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { claim } from '../../src/config/define.js';
import { startApp } from '../support/app.js';
import { callerOf, ids, secret } from './support.js';

const sql = `
  CREATE TABLE project (id int PRIMARY KEY, org text NOT NULL, name text);
  CREATE TABLE task (id int PRIMARY KEY, project_id int NOT NULL REFERENCES project, title text, hours int);
  CREATE TABLE note (id int PRIMARY KEY, owner text NOT NULL, body text, pinned boolean, edited_at timestamptz,
    deleted boolean NOT NULL DEFAULT false);
  CREATE TABLE feedback (id int PRIMARY KEY, body text);`;
const seed = `
  DELETE FROM task; DELETE FROM project; DELETE FROM note; DELETE FROM feedback;
  INSERT INTO project VALUES (1, 'acme', 'anvil'), (2, 'globex', 'secret');
  INSERT INTO task VALUES (10, 1, 'forge', 1), (20, 2, 'hammock', 1);`;

const own = { org: { _eq: claim('org') } };
const always = (rule) => ({ select: rule, insert: rule, update: rule, delete: rule });
const mine = { owner: { _eq: claim('sub') } };
const relations = {
  project: { access: always({ where: own }) },
  task: { access: always({ where: { project: own } }) },
  // The recipes of docs/security.md.
  note: {
    access: {
      select: { where: { ...mine, deleted: { _eq: false } } },
      insert: { columns: ['id', 'body'], set: { owner: claim('sub') } },
      update: { columns: ['body', 'deleted'], where: mine, set: { edited_at: 'now()' } },
    },
  },
  feedback: { access: { insert: 'public', update: true, delete: true } },
};

let app, acme;
beforeAll(async () => {
  app = await startApp('postgres', { sql, config: { jwt: { secret }, relations } });
  acme = callerOf(app, { org: 'acme', sub: 'ada' });
});
beforeEach(() => app.sql(seed));
afterAll(() => app.stop());

const stored = () =>
  app.sql(
    'SELECT p::text FROM project p UNION ALL SELECT t::text FROM task t UNION ALL SELECT n::text FROM note n ORDER BY 1',
  );
const mutate = (field, caller = acme) => caller.field(`mutation { ${field} }`);
const count = '{ affected_rows returning { id } }';
const none = { affected_rows: 0, returning: [] };
const upsert = (table, column) => `on_conflict: { constraint: ${table}_pkey, update_columns: [${column}] }`;

describe("another tenant's row is as if not there for", () => {
  test.each([
    [`update_task(where: { id: { _eq: 20 } }, _set: { title: "x" }) ${count}`, none],
    [`update_task(where: { id: { _eq: 20 } }, _set: { project_id: 1 }) ${count}`, none],
    ['update_task_by_pk(pk_columns: { id: 20 }, _inc: { hours: 2147483647 }) { id }', null],
    [`update_task_many(updates: [{ where: { id: { _eq: 20 } }, _set: { title: "x" } }]) ${count}`, [none]],
    [`delete_task(where: { project: { name: { _eq: "secret" } } }) ${count}`, none],
    ['delete_task_by_pk(id: 20) { id }', null],
    [`insert_project(objects: [{ id: 2, org: "acme" }], ${upsert('project', 'org')}) ${count}`, none],
    [`insert_task_one(object: { id: 20, project_id: 1 }, ${upsert('task', 'project_id')}) { title }`, null],
  ])('%s', async (field, expected) => {
    const before = await stored();
    expect(await mutate(field)).toEqual(expected);
    expect(await stored()).toEqual(before);
  });
});

test("a write to all rows counts, returns and changes only the caller's", async () => {
  const one = { affected_rows: 1, returning: [{ id: 10 }] };
  expect(await mutate(`update_task(where: {}, _inc: { hours: 1 }) ${count}`)).toEqual(one);
  expect(await mutate(`delete_task(where: {}) ${count}`)).toEqual(one);
  expect(await app.sql('SELECT id, hours FROM task')).toEqual([{ id: '20', hours: '1' }]);
});

describe('nothing is stored where a row would end up outside the rule, by', () => {
  test.each([
    `insert_project(objects: [{ id: 3, org: "acme" }, { id: 4, org: "globex" }]) ${count}`,
    'insert_task_one(object: { id: 11, project_id: 2 }) { id }',
    `update_project(where: {}, _set: { org: "globex" }) ${count}`,
    'update_task_by_pk(pk_columns: { id: 10 }, _set: { project_id: 2 }) { id }',
    'update_task_by_pk(pk_columns: { id: 10 }, _inc: { project_id: 1 }) { id }',
    `update_task_many(updates: [{ where: {}, _set: { title: "x" } }, { where: {}, _set: { project_id: 2 } }]) ${count}`,
    `insert_project_one(object: { id: 1, org: "globex" }, ${upsert('project', 'org')}) { id }`,
    `insert_task_one(object: { id: 10, project_id: 2 }, ${upsert('task', 'project_id')}) { id }`,
    'insert_task_one(object: { id: 11, project: { data: { id: 3, org: "globex" } } }) { id }',
    'insert_project_one(object: { id: 3, org: "globex", task: { data: [{ id: 11 }] } }) { id }',
    'a: delete_task_by_pk(id: 10) { id } b: insert_project_one(object: { id: 3, org: "globex" }) { id }',
  ])('%s', async (field) => {
    const before = await stored();
    expect(await acme.refusal(`mutation { ${field} }`)).toMatch(/^FORBIDDEN: A written row would break the/);
    expect(await stored()).toEqual(before);
  });
});

describe('a nested insert', () => {
  test('is judged with the rows that it has just made', async () => {
    expect(
      await mutate(
        'insert_project_one(object: { id: 3, org: "acme", task: { data: [{ id: 11 }] } }) { task { id } }',
      ),
    ).toEqual({ task: [{ id: 11 }] });
    expect(
      await mutate(
        'insert_task_one(object: { id: 12, project: { data: { id: 4, org: "acme" } } }) { project { id } }',
      ),
    ).toEqual({ project: { id: 4 } });
  });

  test("cannot reach another tenant's rows by on_conflict", async () => {
    const parent = `project: { data: { id: 2, org: "acme" }, ${upsert('project', 'org')} }`;
    expect(await acme.refusal(`mutation { insert_task_one(object: { id: 11, ${parent} }) { id } }`)).toMatch(
      /^BAD_USER_INPUT/,
    );
    const child = `task: { data: [{ id: 20 }], ${upsert('task', 'project_id')} }`;
    expect(
      await mutate(`insert_project_one(object: { id: 3, org: "acme", ${child} }) { task { id } }`),
    ).toEqual({ task: [] });
    expect(
      await app.sql('SELECT t.id, p.org FROM task t JOIN project p ON p.id = project_id ORDER BY 1'),
    ).toEqual([
      { id: '10', org: 'acme' },
      { id: '20', org: 'globex' },
    ]);
  });
});

describe('owner defaults', () => {
  test('come from the token', async () => {
    expect(await mutate('insert_note_one(object: { id: 1, body: "hi" }) { owner edited_at }')).toEqual({
      owner: 'ada',
      edited_at: null,
    });
    const edit = `insert_note_one(object: { id: 1, body: "ho" }, ${upsert('note', 'body')}) { body edited_at }`;
    expect(await mutate(edit)).toEqual({ body: 'ho', edited_at: expect.stringMatching(/Z$/) });
  });

  test.each([
    ['insert_note_one(object: { id: 1, owner: "bob" })', 'insert "owner" of'],
    ['insert_note_one(object: { id: 1, pinned: true })', 'insert "pinned" of'],
    ['update_note_by_pk(pk_columns: { id: 1 }, _set: { owner: "bob" })', 'update "owner" of'],
    ['update_note_by_pk(pk_columns: { id: 1 }, _set: { edited_at: null })', 'update "edited_at" of'],
    ['update_note_by_pk(pk_columns: { id: 1 }, _inc: { id: 1 })', 'update "id" of'],
    [`insert_note_one(object: { id: 1 }, ${upsert('note', 'pinned')})`, 'update "pinned" of'],
    ['delete_note_by_pk(id: 1)', 'delete rows of'],
  ])('refuse %s', async (field, deed) => {
    expect(await acme.refusal(`mutation { ${field} { id } }`)).toBe(
      `FORBIDDEN: No access rule lets this token ${deed} "note".`,
    );
  });

  test.each([{}, { sub: null }, { sub: ['ada'] }])('refuse a token with %j', async (claims) => {
    expect(
      await callerOf(app, claims).refusal('mutation { insert_note_one(object: { id: 1 }) { id } }'),
    ).toMatch(/^FORBIDDEN/);
  });
});

test('a soft delete hides the row at once, keeps it stored, and cannot be undone by its owner', async () => {
  await mutate('insert_note(objects: [{ id: 1 }, { id: 2 }]) { affected_rows }');
  const mark = (deleted) =>
    mutate(`update_note(where: { id: { _eq: 1 } }, _set: { deleted: ${deleted} }) ${count}`);
  expect(await mark(true)).toEqual({ affected_rows: 1, returning: [] });
  expect(await mark(false)).toEqual(none);
  expect(ids(await acme.field('{ note { id } }'))).toEqual([2]);
  expect(await app.sql('SELECT id FROM note WHERE deleted')).toEqual([{ id: '1' }]);
});

test('with no select rule, a row can be left but not read back, changed or removed', async () => {
  expect(await mutate(`insert_feedback(objects: [{ id: 1 }]) ${count}`, callerOf(app))).toEqual({
    affected_rows: 1,
    returning: [],
  });
  for (const field of ['update_feedback(where: {}, _set: { body: "x" })', 'delete_feedback(where: {})']) {
    expect(await acme.refusal(`mutation { ${field} ${count} }`)).toBe(
      'FORBIDDEN: No access rule lets this token read "feedback".',
    );
  }
});
