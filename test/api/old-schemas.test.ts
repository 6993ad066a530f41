import { describe, expect, test } from 'vitest';
import { DatabaseError } from '../../src/engine/driver.js';
import { toRequestError } from '../../src/engine/postgres/session/errors.js';
import { badInput, ids, useApp } from './support.js';

const app = useApp({
  sql: `
    create extension hstore; create extension ltree; create extension intarray;
    create table event (id int primary key, at timestamptz, local timestamp, day date, note text);
    insert into event values (1, '2001-01-01', '2001-01-01', '2001-01-01'), (2, '2999-01-01', '2999-01-01', '2999-01-01');
    create table odd (id int primary key, pairs hstore, path ltree, search tsquery, small smallint[]);
    insert into odd (id, small) values (1, '{1,2}'), (2, '{3}');

    create table region (id numeric(6, 2) primary key, code char(4) unique);
    create table shop (id int primary key, region_id int references region);
    create table depot (id int primary key, code text references region (code));

    create table routed (id int primary key); create table routed_2001 () inherits (routed);
    create table note (id int primary key, routed_id int references routed);
    create function route() returns trigger language plpgsql as $$ begin
      insert into routed_2001 values (new.*); return null; end $$;
    create trigger route before insert on routed for each row execute function route();

    create table audited (id int primary key);
    create function audit() returns trigger language plpgsql as $$ begin
      if new.id = 1 then perform current_setting('hasura.user'); end if;
      if new.id = 2 then insert into long_gone values (1); end if;
      if new.id = 3 then raise no_data_found using message = 'No such order'; end if;
      assert new.id <> 4, 'Four is reserved';
      return new; end $$;
    create trigger audit before insert on audited for each row execute function audit();

    create table kept (id int primary key, gone boolean);
    create rule keep as on delete to kept do instead update kept set gone = true where id = old.id;
    create table published (n int); create publication everything for table published`,
});

describe('"now()"', () => {
  test.each(['at', 'local', 'day'])('is the present in a filter on %s', async (column) => {
    const { past, future } = await app.read(`{
      past: event(where: { id: { _lt: 3 }, ${column}: { _lt: "now()" } }) { id }
      future: event(where: { id: { _lt: 3 }, ${column}: { _gte: "now()" } }) { id } }`);
    expect([ids(past), ids(future)]).toEqual([[1], [2]]);
  });

  test('is one time for all the writes of a request, and plain text in a text column', async () => {
    const now = 'at: "now()", local: "now()", day: "now()", note: "now()"';
    const { errors } = await app.request(`mutation {
      insert_event(objects: [{ id: 3, ${now} }, { id: 4, at: null, local: null, day: null, note: null }]) { affected_rows }
      update_event_by_pk(pk_columns: { id: 4 }, _set: { ${now} }) { id } }`);
    expect(errors).toBeUndefined();
    const stored = await app.sql(`select distinct at, note,
      (at = local and day = at::date and at between (select at from event where id = 1) and now())::text as agree
      from event where id > 2`);
    expect(stored).toEqual([{ at: expect.anything(), note: 'now()', agree: 'true' }]);
  });

  test('equals today in a date column', async () => {
    await app.sql(
      `insert into event (id, day, note) values (5, current_date, 'today'), (6, current_date + 1, 'today')`,
    );
    const { event } = await app.read(
      '{ event(where: { note: { _eq: "today" }, day: { _eq: "now()" } }) { id } }',
    );
    expect(event).toHaveLength(1);
  });
});

describe('a nested insert', () => {
  test('links columns of different types', async () => {
    const { data } = await app.request(`mutation {
      insert_region_one(object: { id: 1, code: "N", shop: { data: { id: 1 } }, depot: { data: { id: 1 } } }) {
        shop { region_id } depot { code } }
      insert_depot_one(object: { id: 2, region_by_code: { data: { id: 2, code: "S" } } }) { code region_by_code { id } } }`);
    expect(data).toEqual({
      insert_region_one: { shop: [{ region_id: 1 }], depot: [{ code: 'N' }] },
      insert_depot_one: { code: 'S', region_by_code: { id: '2.00' } },
    });
  });

  test.each([
    'insert_region_one(object: { id: 9, depot: { data: { id: 9 } } })',
    'insert_depot_one(object: { id: 9, region_by_code: { data: { id: 9 } } })',
  ])('refuses to link by a null: %s', async (field) => {
    expect(await app.refusal(`mutation { ${field} { id } }`)).toEqual(badInput('a column that is null'));
    expect(await app.sql('select id from depot where id = 9')).toEqual([]);
  });
});

test.each([
  ['insert_routed_one(object: { id: 1, note: { data: { id: 1 } } })', 'UNSUPPORTED', 'A trigger of "routed"'],
  ['insert_audited_one(object: { id: 1 })', 'UNSUPPORTED', 'the setting "hasura.user"'],
  ['insert_audited_one(object: { id: 2 })', 'SCHEMA_CHANGED', 'mend the trigger or function'],
  ['insert_audited_one(object: { id: 3 })', 'CONSTRAINT_VIOLATION', 'No such order'],
  ['insert_audited_one(object: { id: 4 })', 'CONSTRAINT_VIOLATION', 'Four is reserved'],
  ['delete_kept(where: {})', 'UNSUPPORTED', 'rule with a trigger'],
  ['delete_published(where: {})', 'UNSUPPORTED', 'a primary key or a replica identity'],
  ['insert_odd_one(object: { id: 9, pairs: "a" })', 'BAD_USER_INPUT', 'not a valid hstore'],
  ['insert_odd_one(object: { id: 9, path: "a..b" })', 'BAD_USER_INPUT', 'not a valid ltree'],
  [
    'insert_odd(objects: [{ id: 8 search: "a" }, { id: 9, search: "a b" }])',
    'BAD_USER_INPUT',
    'not a valid tsquery',
  ],
])('%s is %s', async (field, code, text) => {
  expect(await app.refusal(`mutation { ${field} { __typename } }`)).toEqual({
    code,
    message: expect.stringContaining(text),
  });
});

test('a bad hstore is bad input on PostgreSQL 15 too, and a fault in a statement is not', () => {
  expect(toRequestError(new DatabaseError('Unexpected end of string', 'XX000'))).toMatchObject({
    code: 'BAD_USER_INPUT',
  });
  const fault = new DatabaseError('syntax error at or near "hstore"', '42601', { position: '8' });
  expect(toRequestError(fault)).toBe(fault);
});

test('a smallint array can be searched beside the extension intarray', async () => {
  const { has, within } = await app.read(`{
    has: odd(where: { small: { _contains: [2] } }) { id }
    within: odd(where: { small: { _contained_in: [3, 4] } }) { id } }`);
  expect([ids(has), ids(within)]).toEqual([[1], [2]]);
});

describe('a database with old defaults', () => {
  const old = useApp({
    sql: `create table legacy (id int primary key, code char(4));
      do $$ begin execute format('alter database %I set array_nulls = off', current_database()); end $$`,
  });

  test('stores null as null in a bulk insert', async () => {
    const objects = '[{ id: 1, code: null }, { id: 2, code: "NULL" }]';
    expect(await old.data(`mutation { insert_legacy(objects: ${objects}) { returning { code } } }`)).toEqual({
      insert_legacy: { returning: [{ code: null }, { code: 'NULL' }] },
    });
  });
});
