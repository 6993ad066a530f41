import type { Relation } from '../../catalog/catalog.js';
import type { RowChange } from '../../engine/changes.js';
import type { Reader } from '../../engine/session.js';
import { allOf, columnsOf, type Filter } from '../../plan/filter.js';
import type { TextRow } from '../../values/text-row.js';
import { conjuncts, equalityOf } from '../routing/routes.js';

export type Sieve = (changes: readonly RowChange[], reader: Reader) => Promise<readonly RowChange[]>;

/** SQL's three values: null is unknown. */
type Test = (row: TextRow) => boolean | null;

/** Keeps the changed rows that satisfy `where`. The database judges whatever JavaScript could get wrong. */
export function createSieve(relation: Relation, where: Filter): Sieve {
  const tests: Test[] = [];
  const hard: Filter[] = [];
  for (const condition of conjuncts(where)) {
    const test = testOf(relation, condition);
    if (test) tests.push(test);
    else hard.push(condition);
  }
  const rest = allOf(...hard);
  const columns = columnsOf(rest);
  const positions = columns.map((column) => relation.columns.indexOf(column));

  return async (changes, reader) => {
    const candidates = changes.filter(({ row }) => tests.every((test) => test(row)));
    if (hard.length === 0 || candidates.length === 0) return candidates;
    const rows = candidates.map(({ row }) => project(row, positions));
    const verdicts = await reader.matches(relation, rest, columns, rows);
    return candidates.filter((_, index) => verdicts[index]);
  };
}

export function project(row: TextRow, positions: readonly number[]): TextRow {
  return positions.map((position) => row[position] ?? null);
}

function testOf(relation: Relation, filter: Filter): Test | undefined {
  switch (filter.kind) {
    case 'constant':
      return () => filter.value;
    case 'not': {
      const test = testOf(relation, filter.filter);
      return test && ((row) => negate(test(row)));
    }
    case 'and':
    case 'or': {
      const tests = filter.filters.map((part) => testOf(relation, part));
      if (!tests.every((test) => test !== undefined)) return undefined;
      const decisive = filter.kind === 'or';
      return (row) => {
        const verdicts = tests.map((test) => test(row));
        if (verdicts.includes(decisive)) return decisive;
        return verdicts.includes(null) ? null : !decisive;
      };
    }
    case 'null': {
      // A composite has its own rule for IS NULL.
      if (filter.column.type.kind === 'composite') return undefined;
      const position = relation.columns.indexOf(filter.column);
      return (row) => row[position] == null;
    }
    default: {
      const equality = equalityOf(filter);
      if (!equality) return undefined;
      const position = relation.columns.indexOf(equality.column);
      const values = new Set(equality.values);
      if (values.size === 0) return () => false;
      return (row) => (row[position] == null ? null : values.has(row[position]));
    }
  }
}

function negate(verdict: boolean | null): boolean | null {
  return verdict === null ? null : !verdict;
}
