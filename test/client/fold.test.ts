import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createFold } from '../../src/client/fold.js';

const table = fc.uniqueArray(
  fc.record({ org: fc.constantFrom('a', 'a,1', '1'), id: fc.nat(3), n: fc.nat(2) }),
  {
    selector: ({ org, id }) => `${org} ${id}`,
  },
);
const texts = (rows) => rows.map((row) => JSON.stringify(row)).sort();

test('holds each state in turn, and only a changed row is a new object', () => {
  const property = fc.property(fc.array(fc.tuple(table, fc.boolean())), (steps) => {
    const fold = createFold(['org', 'id']);
    let held = [];
    for (const [rows, reset] of steps) {
      const twinIn = (others, row) => others.find(({ org, id }) => org === row.org && id === row.id);
      const changes = {
        inserted: rows.filter((row) => reset || !twinIn(held, row)),
        updated: rows.filter((row) => !reset && (twinIn(held, row) ?? row).n !== row.n),
        deleted: held.filter((row) => !reset && !twinIn(rows, row)),
      };
      const next = fold({ ...structuredClone(changes), reset, cursor: '' });
      expect(texts(next)).toEqual(texts(rows));
      for (const row of next) expect(held.includes(row)).toBe(twinIn(held, row)?.n === row.n);
      held = next;
    }
  });
  fc.assert(property, { seed: 1 });
});

test('a reset to the same rows gives the same list', () => {
  const fold = createFold(null);
  const snapshot = () => ({
    reset: true,
    inserted: [{ n: 1 }, { n: 1 }],
    updated: [],
    deleted: [],
    cursor: '',
  });
  expect(fold(snapshot())).toBe(fold(snapshot()));
});
