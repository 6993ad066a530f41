import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { everything } from '../../src/plan/filter.js';
import { openSessions } from './harness.js';

/** A type, a low and a high value, and another spelling of the low one. */
const samples = {
  small: ['smallint', '-2', '10', '-02'],
  big: ['bigint', '9007199254740992', '9007199254740993'],
  exact: ['numeric(30,9)', '1.5', '12345678901234567890.123456789', '1.50'],
  single: ['real', '0.1', 'NaN'],
  flag: ['boolean', 'f', 't', 'false'],
  words: ['text', 'NULL', 'a"b\\c,{}'],
  padded: ['char(4)', 'ab', 'abc', 'ab  '],
  bounded: ['varchar(3)', 'ab', 'abc'],
  caseless: ['ext.citext', 'apple', 'Banana', 'APPLE'],
  caseless_domain: ['email', 'apple', 'Banana', 'APPLE'],
  caseless_list: ['ext.citext[]', '{apple}', '{Banana}', '{APPLE}'],
  collated: ['text collate ext.folded', 'apple', 'Banana', 'APPLE'],
  path: ['ext.ltree', 'a.b', 'a.c'],
  pairs: ['ext.hstore', '"a"=>"1"', '"b"=>"2"', 'a=>1'],
  mood: ['mood', 'sad', 'happy'],
  mood_domain: ['feeling', 'sad', 'happy'],
  moods: ['feeling[]', '{sad}', '{happy,NULL}'],
  counts: ['positive[]', '{1,2}', '{10}'],
  names: ['varchar(5)[]', '{a}', '{b}'],
  pair: ['pair', '(1,)', '(,)'],
  id_text: ['uuid', '0a000000-0000-0000-0000-000000000000', 'a0000000-0000-0000-0000-000000000000'],
  bytes: ['bytea', '\\x00', '\\xff'],
  bits: ['bit(3)', '001', '100'],
  at: ['timestamptz', '2026-03-08 02:30:00.000001+00', 'infinity', '2026-03-08T03:30:00.000001+01'],
  span: ['interval', 'P1D', 'P1M', 'PT24H'],
  address: ['inet', '9.0.0.1', '10.0.0.1'],
  range: ['int4range', '[1,3)', '[2,4)', '[1,2]'],
  binary_json: ['jsonb', '{"a": 2}', '{"a": 10}', '{"a":2.0}'],
  plain_json: ['json', '{"a": 2}', '{"a": 10}', '{ "a" : 2 }'],
  json_list: ['json[]', '{2}', '{10}'],
  spot: ['point', '(1,1)', '(2,2)', '( 1.0, 1 )'],
  frame: ['box', '(1,1),(0,0)', '(2,2),(1,1)'],
  txn: ['xid', '1', '2'],
};
const names = Object.keys(samples);

let db, t;
beforeAll(async () => {
  db = await openSessions(
    'postgres',
    `create schema ext;
     create extension citext schema ext; create extension ltree schema ext; create extension hstore schema ext;
     create collation ext.folded (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
     create type mood as enum ('sad', 'happy'); create type pair as (a int, b text);
     create domain feeling as mood; create domain positive as int check (value > 0); create domain email as ext.citext;
     create table t (id int primary key, ${names.map((name) => `${name} ${samples[name][0]}`).join()})`,
  );
  t = db.table('t');
  const row = (id, place) => ({
    id,
    ...Object.fromEntries(names.map((name) => [name, samples[name][place]])),
  });
  await db.write(async (writer) => {
    await writer.insert(t.insert([row('1', 1), row('2', 2)]));
    await writer.insert(t.insert([{ id: '3' }]));
  });
});
afterAll(() => db.close());

const ids = async (where, rest = {}) =>
  (await db.reader.select(t.select(['id'], { where, orderBy: [t.by('id')], ...rest }))).flat().map(Number);
const not = (filter) => ({ kind: 'not', filter });

describe.each(names)('a column of %s', (name) => {
  const [, low, high, alike = low] = samples[name];

  test('is filtered in three-valued logic', async () => {
    const column = t.column(name);
    const among = { kind: 'in', column, values: [alike, alike] };
    expect({
      eq: await ids(t.is(name, 'eq', alike)),
      neq: await ids(t.is(name, 'neq', alike)),
      gt: await ids(t.is(name, 'gt', alike)),
      lte: await ids(t.is(name, 'lte', high)),
      in: await ids(among),
      notIn: await ids(not(among)),
      notInNothing: await ids(not({ ...among, values: [] })),
      null: await ids({ kind: 'null', column }),
    }).toEqual({
      eq: [1],
      neq: [2],
      gt: [2],
      lte: [1, 2],
      in: [1],
      notIn: [2],
      notInNothing: [1, 2, 3],
      null: [3],
    });
  });

  test('is sorted, paged and aggregated', async () => {
    const column = t.column(name);
    expect(await ids(everything, { orderBy: [t.by(name, true)], distinctOn: [column] })).toEqual([3, 2, 1]);

    const plan = { ...t.select(['id']), orderBy: [t.by(name), t.by('id', true)], before: null, limit: 1 };
    const walked = [];
    for (let after = null; walked.length < 5;) {
      const [edge] = await db.reader.page({ ...plan, after });
      if (!edge) break;
      walked.push(edge.row[0]);
      after = edge.bound;
    }
    expect(walked).toEqual(['1', '2', '3']);

    const aggregates = [
      { kind: 'min', column },
      { kind: 'max', column },
      { kind: 'count', columns: [column], distinct: true },
    ];
    const stored = await db.sql(`select ${name} from t where id < 3 order by id`);
    expect(await db.reader.aggregate({ ...t.select([]), aggregates })).toEqual([...stored.flat(), '2']);
  });

  test('links rows, and judges rows that are not stored', async () => {
    const column = t.column(name);
    const on = [{ outer: column, inner: column }];
    const lists = await db.reader.selectEach(t.select(['id']), { on, keys: [[high], [alike]] }, 10);
    expect(lists).toEqual([[['2']], [['1']]]);
    expect(
      await ids({ kind: 'exists', join: { relation: t.relation, on, where: t.is('id', 'eq', '2') } }),
    ).toEqual([2]);
    const rows = [[high], [low], [null]];
    expect(await db.reader.matches(t.relation, t.is(name, 'eq', alike), [column], rows)).toEqual([
      false,
      true,
      false,
    ]);
    expect(await db.reader.matches(t.relation, t.is(name, 'gt', low), [column], rows)).toEqual([
      true,
      false,
      false,
    ]);
  });

  test('is compared alike in a shared statement', async () => {
    const answers = await db.read((snapshot) =>
      Promise.all(
        [high, alike].map((value) => snapshot.select(t.select(['id'], { where: t.is(name, 'eq', value) }))),
      ),
    );
    expect(answers).toEqual([[['2']], [['1']]]);
  });
});

test('a compared value is neither cut nor rounded', async () => {
  expect(await ids(t.is('bounded', 'eq', 'abcd'))).toEqual([]);
  expect(await ids(t.is('padded', 'eq', 'abc d'))).toEqual([]);
  expect(await ids(t.is('exact', 'eq', '1.5000000001'))).toEqual([]);
  expect(await ids(t.is('bits', 'eq', '0010'))).toEqual([]);
  expect(await ids(t.is('counts', 'eq', '{-1}'))).toEqual([]);
});

test('patterns follow the type, also off the search path', async () => {
  expect(await ids(t.is('caseless', 'like', 'b%'))).toEqual([2]);
  expect(await ids(t.is('caseless_domain', 'regex', '^b'))).toEqual([2]);
  expect(await ids(t.is('bounded', 'like', 'AB_'))).toEqual([]);
  expect(await ids(t.is('bounded', 'ilike', 'AB_'))).toEqual([2]);
  expect(await ids(t.is('words', 'iregex', '^null$'))).toEqual([1]);
});

test('containment and keys work on json, arrays and extension types', async () => {
  const keys = (name, need, list) => ids({ kind: 'keys', column: t.column(name), need, keys: list });
  expect(await ids(t.is('plain_json', 'contains', '{"a":10}'))).toEqual([2]);
  expect(await ids(t.is('binary_json', 'containedIn', '{"a":2,"b":1}'))).toEqual([1]);
  expect(await ids(t.is('counts', 'contains', '{2}'))).toEqual([1]);
  expect(await ids(t.is('names', 'containedIn', '{b,c}'))).toEqual([2]);
  expect(await ids(t.is('json_list', 'contains', '{10}'))).toEqual([2]);
  expect(await keys('plain_json', 'any', ['a', 'z'])).toEqual([1, 2]);
  expect(await keys('binary_json', 'all', ['a', 'z'])).toEqual([]);
  expect(await keys('pairs', 'any', ['b'])).toEqual([2]);
});

test('unknown matches nothing, also under not', async () => {
  expect(await ids(not({ kind: 'constant', value: null }))).toEqual([]);
});

test('a list of 100,000 values is one parameter', async () => {
  const values = Array.from({ length: 100_000 }, (_, index) => String(index + 2));
  expect(await ids({ kind: 'in', column: t.column('id'), values })).toEqual([2, 3]);
  expect(db.sent.at(-1)).toMatchObject({ values: { length: 1 }, recurring: false });
});

test('the present time is that of the statement, not of its transaction', async () => {
  const verdicts = await db.write(async (writer, transaction) => {
    const { rows } = await transaction.query('select clock_timestamp() from pg_sleep(0.001)');
    const past = { kind: 'now', column: t.column('at'), operator: 'lte' };
    return writer.matches(t.relation, past, [t.column('at')], [rows[0], ['infinity']]);
  });
  expect(verdicts).toEqual([true, false]);
});
