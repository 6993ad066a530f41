import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { shapes, shapesSchema } from './shapes.js';
import { engines, openWorkbench, type Workbench } from './workbench.js';

const oneOf = (...values: (string | number)[]) => fc.constantFrom(...values.map(String));
const smallId = oneOf(1, 2, 3, 4);
const reference = oneOf(1, 2, 3, 4, 5, 'NULL');
const word = oneOf(`'a'`, `'b'`, `'c''"(,'`, `''`, 'NULL');

const tables = {
  teams: { id: smallId, region: word },
  players: { id: smallId, team_id: reference, name: word, mood: oneOf(`'calm'`, `'keen'`, 'NULL') },
  events: {
    id: fc.integer({ min: 1, max: 25 }).map(String),
    player_id: reference,
    kind: word,
    score: oneOf(-2, 0, 1, 3, 5, 'NULL'),
    amount: oneOf(1, '1.0', '1.000', '2.5', '-2.5', 7, `'NaN'`, `'Infinity'`, `'-Infinity'`, 'NULL'),
    ratio: oneOf(0.25, 1.5, -4, 'NULL'),
    at: oneOf(`'2026-03-08 01:00Z'`, `'2026-03-08 23:30Z'`, `'2026-03-09 00:00Z'`, 'NULL'),
    data: oneOf(`'{"tag": "x", "inner": {"n": 2}}'`, `'{"tag": "y"}'`, `'{}'`, 'NULL'),
  },
  notes: { player_id: reference, body: word, extra: oneOf(`'{"a": 1}'`, `'{"a":1}'`, 'NULL') },
  readings: { zone: oneOf(1, 2), player_id: reference, value: oneOf(1, '9007199254740993', 'NULL') },
};

const writes = Object.entries(tables).flatMap(([table, columns]) => {
  const row = fc.tuple(...Object.values(columns)).map((values) => `(${values.join(', ')})`);
  const equation = (skip: string) =>
    fc.oneof(
      ...Object.entries(columns)
        .filter(([column]) => column !== skip)
        .map(([column, value]) => value.map((text) => `${column} = ${text}`)),
    );
  const insert = fc
    .array(row, { minLength: 1, maxLength: 5 })
    .map((rows) => `INSERT INTO ${table} VALUES ${rows.join(', ')} ON CONFLICT DO NOTHING`);
  const update = fc
    .tuple(equation('id'), equation('extra'))
    .map(([set, where]) => `UPDATE ${table} SET ${set} WHERE ${where}`);
  const remove = equation('extra').map((where) => `DELETE FROM ${table} WHERE ${where}`);
  const weight = table === 'events' ? 20 : 10;
  return [
    ...[insert, update, remove].map((arbitrary) => ({ arbitrary, weight })),
    { arbitrary: fc.constant(`TRUNCATE ${table}`), weight: 1 },
  ];
});

describe.each(engines)('view shapes on %s', (engine) => {
  let bench: Workbench;
  const views = Object.fromEntries(Object.entries(shapes).map(([name, [, , query]]) => [name, query]));
  const stored: Record<string, string> = {};

  beforeAll(async () => {
    bench = await openWorkbench(engine, shapesSchema);
    await bench.push({ views });
    for (const name of Object.keys(shapes)) {
      const { hidden } = await bench.declared(name);
      const { columns } = await bench.driver.query(`SELECT * FROM "${name}"`);
      stored[name] = `SELECT ${columns.filter((each) => !hidden.includes(each)).join(', ')} FROM "${name}"`;
    }
  }, 120_000);
  afterAll(() => bench.close());

  async function methodsAndKeys() {
    const found: Record<string, unknown> = {};
    for (const name of Object.keys(shapes)) {
      const { status, key } = await bench.declared(name);
      const method = status.split(' ')[0];
      found[name] = [
        method === shapes[name]![0] && !status.includes('FAILING') ? method : status,
        key?.join() ?? null,
      ];
    }
    return found;
  }

  const expectedMethodsAndKeys = Object.fromEntries(
    Object.entries(shapes).map(([name, [method, key]]) => [name, [method, key]]),
  );

  /** In one statement, as the sorted images of each query's rows. */
  async function resultsOf(queries: Record<string, string>) {
    const lists = Object.entries(queries).map(
      ([name, query]) => `ARRAY(SELECT ROW(q.*)::text FROM (${query}) q ORDER BY 1) AS "${name}"`,
    );
    return bench.sql(`SELECT ${lists.join(', ')}`);
  }

  it('chooses the method and infers the key of each', async () => {
    expect(await methodsAndKeys()).toEqual(expectedMethodsAndKeys);
  });

  it('keeps each equal to its query under random writes, by its own method', async () => {
    const afresh = { ...views, star_over_hidden: views.top_unselected! };
    const batches = fc.sample(fc.array(fc.oneof(...writes), { minLength: 1, maxLength: 6 }), {
      seed: Number(process.env.VIEWTIDE_TEST_SEED ?? 20260308),
      numRuns: Number(process.env.VIEWTIDE_TEST_BATCHES ?? 40),
    });
    const refusedBefore = bench.refused.length;
    for (const batch of batches) {
      for (const statement of batch) await bench.sql(statement);
      await bench.catchUp();
      expect(await resultsOf(stored), batch.join(';\n')).toEqual(await resultsOf(afresh));
    }
    // Where a method fails, upkeep falls back on a rebuild, and the result alone would not show it.
    expect(bench.refused.slice(refusedBefore)).toEqual([]);
    expect(await methodsAndKeys()).toEqual(expectedMethodsAndKeys);
  }, 600_000);
});
