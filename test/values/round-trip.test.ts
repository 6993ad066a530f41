import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { decode } from '../../src/values/decode.js';
import { encode } from '../../src/values/encode.js';
import { createDatabase } from '../support/databases.js';
import { openTestDriver } from '../support/drivers.js';
import { arrayOf, composite, createMood, types, vector } from './types.js';

const runs = { seed: 20260308, numRuns: 150 };
const zones = fc.constantFrom(
  'UTC',
  'America/Chicago',
  'Asia/Kathmandu',
  'Pacific/Kiritimati',
  'Europe/Amsterdam',
);

const awkward = fc.constantFrom(
  '"',
  '\\',
  ',',
  '(',
  ')',
  '{',
  '}',
  ' ',
  '\n',
  "'",
  'NULL',
  '🌊',
  '9007199254740993',
);
const text = fc.string({
  unit: fc.oneof(awkward, fc.string({ unit: 'grapheme', minLength: 1, maxLength: 1 })),
  maxLength: 6,
});
const fraction = fc.nat(999_999).map((micros) => `.${String(micros).padStart(6, '0')}`.replace(/\.?0*$/, ''));
const moment = fc
  .oneof(
    fc.date({ min: new Date('-004700-01-01T00:00:00Z'), noInvalidDate: true }),
    fc.date({ min: new Date('1850-01-01'), max: new Date('2100-01-01'), noInvalidDate: true }),
  )
  .map((date) => date.toISOString().slice(0, -5));
const timestamp = fc.tuple(moment, fraction).map((parts) => parts.join(''));
const json = fc
  .letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.oneof(text, fc.boolean(), fc.double({ noNaN: true, noDefaultInfinity: true })),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(text, fc.option(tie('value')), { maxKeys: 3 }),
    ),
  }))
  .value.map((value) => JSON.parse(JSON.stringify(value)));

const scalars = {
  int2: fc.integer({ min: -32768, max: 32767 }),
  int4: fc.integer(),
  int8: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String),
  float8: fc.double(),
  numeric: fc.tuple(fc.bigInt(), fraction).map((parts) => parts.join('')),
  bool: fc.boolean(),
  text,
  timestamp,
  timestamptz: timestamp.map((value) => `${value}Z`),
  date: moment.map((value) => value.split('T')[0]),
  time: timestamp.map((value) => value.split('T')[1]),
  uuid: fc.uuid(),
  json,
  jsonb: json,
  bytea: fc.uint8Array().map((bytes) => `\\x${Buffer.from(bytes).toString('hex')}`),
};

function valuesOf(type) {
  const orNull = (inner) => fc.option(valuesOf(inner));
  switch (type.kind) {
    case 'scalar':
      return scalars[type.name];
    case 'enum':
      return fc.constantFrom(...type.labels);
    case 'vector':
      // Eighths are exact even in half precision.
      return fc.array(
        fc.integer({ min: -1000, max: 1000 }).map((n) => n / 8),
        { minLength: 3, maxLength: 3 },
      );
    case 'composite':
      return fc.record(Object.fromEntries(type.fields.map((field) => [field.name, orNull(field.type)])));
    default: {
      const member = orNull(type.element);
      const square = fc.tuple(fc.tuple(member, member), fc.tuple(member, member));
      // Where a null or a list may be an element, a square could be read in two ways.
      const isAmbiguous = type.element.kind === 'vector' || type.element.name.startsWith('json');
      return fc.oneof(fc.array(member, { maxLength: 3 }), ...(isAmbiguous ? [] : [square]));
    }
  }
}

describe.each(['postgres', 'embedded'])('values on %s', (engine) => {
  const leaves = [...Object.keys(scalars).map((name) => types[name]), types.mood];
  if (engine === 'embedded') leaves.push(vector(3), vector(3, 'halfvec'));
  const flat = composite('flat', Object.fromEntries(leaves.map((type) => [type.name, type])));
  const lists = composite('lists', Object.fromEntries(leaves.map((type) => [type.name, arrayOf(type)])));
  const nested = composite('nested', { flats: arrayOf(flat), lists });
  let database, driver;

  beforeAll(async () => {
    database = await createDatabase(engine);
    driver = await openTestDriver(database.config);
    await driver.query(createMood);
    for (const { name, fields } of [flat, lists, nested]) {
      await driver.query(
        `CREATE TYPE ${name} AS (${fields.map((field) => `"${field.name}" ${field.type.sql}`)})`,
      );
    }
  });
  afterAll(() => driver.close().then(database.drop));

  const select = (setting, value, sql, values) =>
    driver.transaction({ mode: 'snapshot' }, async (transaction) => {
      await transaction.query('SELECT set_config($1, $2, true)', [setting, value]);
      return (await transaction.query(`SELECT ${sql}`, values)).rows[0][0];
    });

  it.each([...leaves, lists, arrayOf(nested)])(
    'come back unchanged as $name, in any time zone',
    async (type) => {
      await fc.assert(
        fc.asyncProperty(valuesOf(type), zones, async (value, zone) => {
          expect(
            decode(type, await select('TimeZone', zone, `$1::${type.sql}`, [encode(type, value)])),
          ).toEqual(value);
        }),
        type.kind === 'array' ? { ...runs, numRuns: 40 } : runs,
      );
    },
  );

  it('are the moment that the database means', async () => {
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: -2e11, max: 7e12 }), zones, async (seconds, zone) => {
        const sql =
          "timestamptz 'epoch' + make_interval(hours => ($1::int8 / 3600)::int, secs => $1::int8 % 3600)";
        const spelled = decode(types.timestamptz, await select('TimeZone', zone, sql, [String(seconds)]));
        expect(Date.parse(spelled)).toBe(seconds * 1000);
      }),
      runs,
    );
  });

  it('are the same interval in both styles', async () => {
    const count = fc.oneof(
      fc.constant(0),
      fc.integer({ min: -30, max: 30 }),
      fc.integer({ min: -1e9, max: 1e9 }),
    );
    await fc.assert(
      fc.asyncProperty(count, count, count, count, async (months, days, minutes, micros) => {
        const input = [`${months} months ${days} days ${minutes} minutes ${micros} microseconds`];
        const iso = await select('IntervalStyle', 'iso_8601', '$1::interval', input);
        expect(decode(types.interval, await select('IntervalStyle', 'postgres', '$1::interval', input))).toBe(
          iso,
        );
        expect(await select('IntervalStyle', 'iso_8601', '$1::interval', [encode(types.interval, iso)])).toBe(
          iso,
        );
      }),
      runs,
    );
  });
});
