import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { decode } from '../../src/values/decode.js';
import { encode } from '../../src/values/encode.js';
import { parseRecord } from '../../src/values/record.js';
import { createDatabase } from '../support/databases.js';
import { openTestDriver } from '../support/drivers.js';
import { arrayOf, composite, createMood, scalar, types, vector } from './types.js';

const pair = composite('pair', { 'a "b"': types.text, moods: arrayOf(types.mood) });
const intList = { ...arrayOf(types.int4), name: 'int_list', sql: 'int_list' };
let database, driver;

beforeAll(async () => {
  process.env.TZ = 'America/Chicago';
  database = await createDatabase(
    'postgres',
    `${createMood}; CREATE TYPE pair AS ("a ""b""" text, moods mood[]); CREATE DOMAIN int_list AS int[]`,
  );
  driver = await openTestDriver(database.config);
});
afterAll(() => driver.close().then(database.drop));

/** What the database makes of a text, decoded, in a session far from UTC. */
function stored(type, text) {
  return driver.transaction({ mode: 'snapshot' }, async (transaction) => {
    await transaction.query("SET LOCAL TimeZone = 'America/Chicago'");
    return decode(type, (await transaction.query(`SELECT $1::${type.sql}`, [text])).rows[0][0]);
  });
}

describe('a stored value is spelled as documented, and can be sent back', () => {
  it.each(
    [
      [types.int8, '9007199254740993', '9007199254740993'],
      [types.numeric, '12345678901234567890.123456789', '12345678901234567890.123456789'],
      [types.numeric, 'NaN', 'NaN'],
      [arrayOf(types.int8), '{9007199254740992,9007199254740993}', ['9007199254740992', '9007199254740993']],
      [
        arrayOf(types.numeric),
        '{12345678901234567890.123456789,NULL}',
        ['12345678901234567890.123456789', null],
      ],
      [arrayOf(types.float8), '{NaN,-Infinity,-0,1e300}', [NaN, -Infinity, -0, 1e300]],
      [types.timestamp, '2026-03-08 02:30', '2026-03-08T02:30:00'],
      [types.timestamp, '0044-03-15 12:00:00.50 BC', '-000043-03-15T12:00:00.5'],
      [types.timestamp, '-infinity', '-infinity'],
      [types.timestamptz, '2025-12-31 23:00:00.000001-06', '2026-01-01T05:00:00.000001Z'],
      [types.timestamptz, '1800-01-01 00:00Z', '1800-01-01T00:00:00Z'],
      [types.timestamptz, '0001-01-01 00:00Z', '0001-01-01T00:00:00Z'],
      [types.timestamptz, '4714-11-24 00:00Z BC', '-004713-11-24T00:00:00Z'],
      [types.timestamptz, '294276-12-31 23:59:59.999999Z', '+294276-12-31T23:59:59.999999Z'],
      [types.timestamptz, 'infinity', 'infinity'],
      [types.date, '2026-03-08', '2026-03-08'],
      [types.date, '0001-02-29 BC', '0000-02-29'],
      [types.date, '5874897-12-31', '+5874897-12-31'],
      [types.time, '24:00', '24:00:00'],
      [scalar('time', 'timetz'), '10:00:00.5+05:30', '10:00:00.5+05:30'],
      [types.interval, '-1 year -2 mons +3 days -04:05:06.5', 'P-1Y-2M3DT-4H-5M-6.5S'],
      [types.interval, '0', 'PT0S'],
      [types.bytea, 'ab', '\\x6162'],
      [types.inet, '10.0.0.1/8', '10.0.0.1/8'],
      [
        types.jsonb,
        '[9007199254740993, -18446744073709551616]',
        ['9007199254740993', '-18446744073709551616'],
      ],
      [types.jsonb, '[1e21, 9007199254740992, 3.3333333333333333]', [1e21, 9007199254740992, 10 / 3]],
      [types.json, '{"\\"9007199254740993\\\\": 1e400}', { '"9007199254740993\\': '1e400' }],
      [arrayOf(types.jsonb), '{"[1]","[]"}', [[1], []]],
      [arrayOf(types.int4), '[0:1][3:3]={{1},{NULL}}', [[1], [null]]],
      [arrayOf(intList), '{"{1,2}","{}"}', [[1, 2], []]],
      [arrayOf(types.box), '{(1,1),(0,0);NULL;(3,3),(2,2)}', ['(1,1),(0,0)', null, '(3,3),(2,2)']],
      [pair, '("","{""NULL"",NULL}")', { 'a "b"': '', moods: ['NULL', null] }],
      [pair, '(,)', { 'a "b"': null, moods: null }],
    ].map(([type, text, value]) => ({ type, text, value })),
  )('$type.name $text', async ({ type, text, value }) => {
    expect(await stored(type, text)).toEqual(value);
    expect(await stored(type, encode(type, value))).toEqual(value);
  });
});

describe('input may take other forms', () => {
  it.each(
    [
      [types.int8, 42, '42'],
      [types.numeric, 1.5e-7, '0.00000015'],
      [types.timestamptz, '2026-03-08T02:30', '2026-03-08T02:30:00Z'],
      [types.timestamptz, '2026-03-08', '2026-03-08T00:00:00Z'],
      [types.timestamptz, '2026-03-08 02:30:00+0530', '2026-03-07T21:00:00Z'],
      [types.timestamp, '2026-03-08T02:30:00.000Z', '2026-03-08T02:30:00'],
      [types.interval, '-P1DT-2H', 'P-1DT2H'],
      [types.interval, '1 week 90 minutes', 'P7DT1H30M'],
      [types.uuid, '123E4567E89B12D3A456426614174000', '123e4567-e89b-12d3-a456-426614174000'],
      [pair, { moods: [] }, { 'a "b"': null, moods: [] }],
    ].map(([type, input, value]) => ({ type, input, value })),
  )('$type.name $input', async ({ type, input, value }) => {
    expect(await stored(type, encode(type, input))).toEqual(value);
  });
});

describe('input that does not fit is refused with its cause and cure', () => {
  it.each(
    [
      [types.int2, 40000, '40000 is not a valid smallint. Send a number from -32768 to 32767.'],
      [types.int4, 1.5, 'Send a whole number.'],
      [types.int8, 2 ** 53, 'may have lost digits: send it as a string.'],
      [types.int8, '9223372036854775808', 'to 9223372036854775807.'],
      [types.int8, ['1'], 'The list is not a valid bigint.'],
      [types.numeric, '1,5', 'Write it like "12.50".'],
      [types.float4, 1e39, 'between 1e-45 and 3.4e38'],
      [types.bool, 'yes', 'Send true or false.'],
      [types.text, 'a\0b', 'cannot store the NUL character'],
      [types.text, 'a\ud83c', 'half of a surrogate pair'],
      [types.text, 5, 'Send a string.'],
      [types.jsonb, { a: ['\0'] }, 'cannot store the NUL character'],
      [types.json, [Infinity], 'Infinity is not a valid JSON number.'],
      [types.date, '2026-02-29', 'The calendar has no such day.'],
      [types.date, '03/08/2026', 'Write it like "2026-03-08".'],
      [types.timestamp, '2026-03-08T02:30:00+02:00', 'the type has no time zone.'],
      [types.timestamptz, 'now()', 'Write it like "2026-03-08T02:30:00Z"'],
      [types.timestamptz, '+300000-01-01T00:00:00Z', 'Use a year from -4713 to 294276'],
      [types.time, '25:00', 'Write it like "14:30:00".'],
      [types.interval, 'soon', 'Write it like "P1DT2H30M"'],
      [types.uuid, '123', '"123" is not a valid uuid.'],
      [types.bytea, '\\x1', 'two hex digits for each byte.'],
      [types.mood, 'in-progress', 'Did you mean "in progress"?'],
      [vector(3), [1, 2], 'The list is not a valid vector(3). It has 2 dimensions: send 3.'],
      [vector(2), [1, NaN], 'Item 2 must be a finite number'],
      [vector(1), [1e39], 'at most 3.4e38'],
      [vector(1, 'halfvec'), [70000], 'at most 65504'],
      [vector(null), [], 'send at least 1.'],
      [arrayOf(types.int4), [[1], [2, 3]], 'Give its inner lists the same length.'],
      [arrayOf(types.int4), 1, 'Send a list.'],
      [pair, { mood: [] }, 'The type has no field "mood". Did you mean "moods"?'],
    ].map(([type, input, message]) => ({ type, input, message })),
  )('$type.name: $message', ({ type, input, message }) => {
    expect(() => encode(type, input)).toThrow(
      expect.objectContaining({ code: 'BAD_USER_INPUT', message: expect.stringContaining(message) }),
    );
  });
});

it("spells RisingWave's text forms as it does PostgreSQL's", () => {
  expect(decode(types.timestamptz, '2024-01-02 03:04:05.120+00:00')).toBe('2024-01-02T03:04:05.12Z');
  expect(decode(types.timestamp, '2024-01-02 03:04:05.120')).toBe('2024-01-02T03:04:05.12');
  expect(decode(types.time, '03:04:50.100')).toBe('03:04:50.1');
  expect(decode(types.interval, '-1 days +01:00:00')).toBe('P-1DT1H');
  expect(decode(arrayOf(arrayOf(types.int4)), '{{1},{2,3}}')).toEqual([[1], [2, 3]]);
});

it('tells empty fields of a row from null ones', () => {
  expect(parseRecord('(1,,"","a ""b"" \\\\,)",)')).toEqual(['1', null, '', 'a "b" \\,)', null]);
  expect(parseRecord('()')).toEqual([null]);
});
