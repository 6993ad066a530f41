import { afterAll, beforeAll, expect, test } from 'vitest';
import { DatabaseError } from '../../src/engine/driver.js';
import { toRequestError } from '../../src/engine/postgres/session/errors.js';
import { openSessions } from './harness.js';

let db, account;
beforeAll(async () => {
  db = await openSessions(
    'postgres',
    `create table account (id int primary key, email text not null unique default 'new', age int check (age >= 0),
       boss_id int references account, note text);
     insert into account values (1, 'secret@example.com'), (2, 'other@example.com');
     create function refuse() returns trigger language plpgsql as $$ begin
       if new.note = 'plain' then raise 'The account is frozen' using hint = 'Thaw it first.', detail = 'secret'; end if;
       if new.note = 'coded' then raise 'Not on Sundays' using errcode = 'U0001'; end if;
       if new.note = 'check' then raise check_violation using message = 'Too young!'; end if;
       return new; end $$;
     create trigger refuse before insert on account for each row execute function refuse();
     create view numbers as select email::int as number from account;
     create materialized view later as select 1 as one with no data;
     create table doomed (id int, extra int);
     create table guarded (id int); alter table guarded enable row level security;
     grant insert, select on guarded to pg_monitor`,
  );
  account = db.table('account');
});
afterAll(() => db.close());

const failure = (promise) =>
  promise.then(
    () => null,
    ({ message, extensions }) => ({ message, ...extensions }),
  );
const insert = (row) => failure(db.write((writer) => writer.insert(account.insert([{ id: '9', ...row }]))));
const select = (name, columns, rest?) => failure(db.reader.select(db.table(name).select(columns, rest)));

test.each([
  [{ email: 'secret@example.com' }, 'unique', 'account_email_key'],
  [{ age: '-1' }, 'check', 'account_age_check'],
  [{ boss_id: '77' }, 'foreign key', 'account_boss_id_fkey'],
])('%j names the %s constraint and no value', async (row, kind, constraint) => {
  const error = await insert(row);
  expect(error).toEqual({
    code: 'CONSTRAINT_VIOLATION',
    constraint,
    message: expect.stringContaining(`${kind} constraint "${constraint}" of "account"`),
  });
  expect(error.message).not.toMatch(/secret|77/);
});

test('a null in a required column names the column', async () => {
  expect(await insert({ email: null })).toMatchObject({
    code: 'CONSTRAINT_VIOLATION',
    message: 'The column "email" of "account" has a not-null constraint. Give it a value.',
  });
});

test.each([
  ['plain', 'The account is frozen. Thaw it first.'],
  ['coded', 'Not on Sundays.'],
  ['check', 'Too young!'],
])('a %s RAISE in a trigger reaches the client', async (note, text) => {
  expect(await insert({ note })).toEqual({
    code: 'CONSTRAINT_VIOLATION',
    message: `The database refused: ${text}`,
  });
});

test('a bad value is quoted only if the caller sent it', async () => {
  expect(await insert({ age: '99999999999' })).toEqual({
    code: 'BAD_USER_INPUT',
    message: expect.stringContaining('value "99999999999" is out of range for type integer'),
  });
  const { message } = await select('numbers', ['number']);
  expect(message).toContain('invalid input syntax for type integer');
  expect(message).not.toContain('example.com');
});

test('a bad regular expression says what is wrong with it', async () => {
  expect(await select('account', ['id'], { where: account.is('email', 'regex', '(') })).toEqual({
    code: 'BAD_USER_INPUT',
    message: expect.stringContaining('parentheses () not balanced'),
  });
});

test('a materialized view with no data says to refresh it', async () => {
  expect(await select('later', ['one'])).toEqual({
    code: 'UNAVAILABLE',
    message: expect.stringMatching(/"later".*Run REFRESH MATERIALIZED VIEW/),
  });
});

test('a dropped column or table is a schema change', async () => {
  await db.sql('alter table doomed drop extra');
  expect(await select('doomed', ['extra'])).toMatchObject({ code: 'SCHEMA_CHANGED' });
  await db.sql('drop table doomed');
  expect(await select('doomed', ['id'])).toMatchObject({ code: 'SCHEMA_CHANGED' });
});

test.each([
  ['account', 'permission denied'],
  ['guarded', 'row-level security policy'],
])('a write to %s that the role may not make is forbidden', async (name, cause) => {
  const attempt = db.write(async (writer, transaction) => {
    await transaction.query('set local role pg_monitor');
    await writer.insert(db.table(name).insert([{ id: '9' }]));
  });
  expect(await failure(attempt)).toEqual({ code: 'FORBIDDEN', message: expect.stringContaining(cause) });
});

test('the loser of a deadlock is told to try again', async () => {
  let arrived = 0;
  let release;
  const bothHoldALock = new Promise((resolve) => (release = resolve));
  const lock = (first, second) =>
    db.write(async (writer, transaction) => {
      const touch = (id) =>
        writer.update(account.update({ age: '1' }, { where: account.is('id', 'eq', id) }));
      await transaction.query(`set local deadlock_timeout = '20ms'`);
      await touch(first);
      if (++arrived === 2) release();
      await bothHoldALock;
      await touch(second);
    });
  const outcomes = await Promise.all([failure(lock('1', '2')), failure(lock('2', '1'))]);
  expect(outcomes.filter(Boolean)).toEqual([
    { code: 'UNAVAILABLE', message: expect.stringContaining('Try again') },
  ]);
});

test('more separate values than a statement holds exceed a limit', async () => {
  const filters = Array.from({ length: 40_000 }, (_, index) => account.is('id', 'eq', String(index)));
  expect(await select('account', ['id'], { where: { kind: 'or', filters } })).toMatchObject({
    code: 'LIMIT_EXCEEDED',
  });
});

test('a shutdown is unavailable, and a fault of the database is left to be masked', () => {
  expect(toRequestError(new DatabaseError('terminating connection', '57P01'))).toMatchObject({
    code: 'UNAVAILABLE',
  });
  const fault = new DatabaseError('could not read block 0', 'XX001');
  expect(toRequestError(fault)).toBe(fault);
});
