import fc from 'fast-check';
import { expect, it } from 'vitest';
import { socketClient, subscribeWith } from '../support/clients.js';
import { batchOf, Mirror, valueOf } from '../support/mirror.js';
import { appWith } from './support.js';

const sql = `
  CREATE COLLATION caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
  CREATE TYPE mood AS ENUM ('low', 'high');
  CREATE TABLE thing (
    id int PRIMARY KEY, whole bigint, word text, loose text COLLATE caseless, padded char(3), exact numeric,
    real float8, flag boolean, token uuid, moment timestamptz, span interval, mood mood
  )`;

/** Spellings that the database holds equal and JavaScript does not, and the other way round. */
const values = {
  whole: ['7', '007', '+7', '9007199254740992', '9007199254740993'],
  word: ['', 'a', 'A', 'a ', 'é', 'e\u0301'],
  loose: ['a', 'A', 'b'],
  padded: ['a', 'a ', 'b'],
  exact: ['1', '1.0', '1.00', '10'],
  real: [0, 1.5, 1e21],
  flag: [true, false],
  token: ['a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'],
  moment: ['2026-01-01T00:00:00Z', '2026-01-01T01:00:00+01:00', '2026-01-01T01:00:00Z'],
  span: ['P1D', 'PT24H', 'PT1H'],
  mood: ['low', 'high'],
};

const condition = fc.oneof(
  ...Object.entries(values).map(([column, texts]) => {
    const value = fc.constantFrom<unknown>(...texts);
    return fc
      .oneof(
        { arbitrary: fc.record({ _eq: value }), weight: 4 },
        { arbitrary: fc.record({ _in: fc.array(value, { maxLength: 3 }) }), weight: 2 },
        fc.record({ _nin: fc.array(value, { maxLength: 2 }) }),
        fc.record({ _neq: value }),
        fc.record({ _gt: value }),
        fc.record({ _is_null: fc.boolean() }),
      )
      .map((comparison) => ({ [column]: comparison }));
  }),
);
const { filter } = fc.letrec((tie) => ({
  filter: fc.oneof(
    { maxDepth: 2 },
    { arbitrary: condition, weight: 4 },
    fc.record({ _and: fc.array(tie('filter'), { maxLength: 2 }) }),
    fc.record({ _or: fc.array(tie('filter'), { maxLength: 3 }) }),
    fc.record({ _not: tie('filter') }),
  ),
}));
const row = fc.record(
  Object.fromEntries(
    Object.entries(values).map(([column, texts]) => [column, fc.constantFrom<unknown>(null, ...texts)]),
  ),
);

it('wakes every subscription that a write concerns, and judges rows as the database does', async () => {
  const app = await appWith(sql);
  const writer = await app.database.connect();
  const client = socketClient(app.url);
  const selection = 'thing(where: $where, order_by: { id: asc }) { id }';
  const watchers = fc.sample(filter, { seed: 4, numRuns: 90 }).map((where) => ({
    where,
    mirror: new Mirror(),
    latest: undefined,
    stream: subscribeWith(
      client,
      `subscription ($where: thing_bool_exp) { thing_changes(where: $where) ${batchOf('id')} }`,
      { where },
    ),
    list: subscribeWith(client, `subscription ($where: thing_bool_exp) { ${selection} }`, { where }),
  }));

  let matches = 0;
  const writes = fc.sample(fc.tuple(fc.nat(3), row), { seed: 4, numRuns: 12 });
  for (const [id, content] of writes) {
    await writer.query(`BEGIN; DELETE FROM thing WHERE id = ${id}`);
    await writer.query('INSERT INTO thing SELECT * FROM json_populate_record(NULL::thing, $1)', [
      { ...content, id },
    ]);
    await writer.query('COMMIT');
    for (const watcher of watchers) {
      const { where, mirror, stream, list } = watcher;
      const { thing } = await app.data(`query ($where: thing_bool_exp) { ${selection} }`, { where });
      matches += thing.length;
      const held = () => {
        for (const result of stream.items.splice(0)) mirror.accept(result);
        for (const result of list.items.splice(0)) watcher.latest = valueOf(result);
        return [mirror.rows, watcher.latest];
      };
      await expect.poll(held, { message: JSON.stringify(where) }).toEqual([thing, thing]);
    }
  }
  expect(matches).toBeGreaterThan(500);
  await client.dispose();
});
